"""`navproto bench`: seeded measurements, saved as JSON and plots. docs/performance.md has the methods."""

PEER_LIMIT_S = 120
# What `bench peers --only` chooses from. The first brings the table `exact` with it.
PEER_TABLES = (
    "k_shortest_peers", "alternatives", "whole_answer", "tours", "service", "matrix", "reach",
    "reach_time", "later_hours", "threads", "process", "build",
)  # fmt: skip
