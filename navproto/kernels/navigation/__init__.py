"""Following a car along a route, a fix at a time."""
