"""Kernels that know of roads: edges, snapping and turn costs."""
