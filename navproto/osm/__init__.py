"""OpenStreetMap data from any source, and what its tags mean for a car."""
