"""Ordering stops."""
