"""`navproto bench`: seeded measurements, saved as JSON and plots. docs/performance.md has the methods."""
