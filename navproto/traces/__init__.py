"""Reading GPS traces, matching them to roads, and learning from them."""
