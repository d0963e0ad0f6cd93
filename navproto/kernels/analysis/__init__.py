"""Searches from one place to all, and from many places to many."""
