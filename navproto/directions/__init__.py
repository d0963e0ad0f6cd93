"""What is said about routes: steps, summaries, badges and notes."""
