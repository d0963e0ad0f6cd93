"""From a request to routes: preferences, traffic, stops, steps."""
