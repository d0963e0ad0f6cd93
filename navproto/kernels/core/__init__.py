"""What all searches share: array layouts, Dijkstra's labels, paths and Lawler's partition."""
