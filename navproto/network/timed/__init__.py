"""Rules that hold only at some hours."""
