"""Road segments, the turn graph over them, and points on them."""
