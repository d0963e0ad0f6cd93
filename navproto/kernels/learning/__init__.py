"""The searches that learning repeats."""
