"""Stored cities: their format, the catalogue, and where their data comes from."""
