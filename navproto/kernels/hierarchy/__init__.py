"""Building the hierarchy that `exact` and `alternatives` search."""
