"""Reading GPS traces."""
