"""What runs only while a city is built. A query imports none of it."""
