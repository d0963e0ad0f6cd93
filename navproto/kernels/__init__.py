"""Numba searches: arrays in, arrays out. They know nothing of roads and check nothing."""
