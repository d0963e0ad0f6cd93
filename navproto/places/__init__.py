"""Text to a point, from the city's own data."""
