"""The best order of many stops, and its schedule."""
