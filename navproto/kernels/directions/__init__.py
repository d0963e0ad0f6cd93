"""From the edges of a trip's routes to their lines, steps and shares."""
