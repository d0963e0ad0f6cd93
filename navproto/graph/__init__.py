"""k paths in any digraph: validation, workspaces, and NetworkX in."""
