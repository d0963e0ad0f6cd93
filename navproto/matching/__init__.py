"""Matching GPS traces to legal routes."""
