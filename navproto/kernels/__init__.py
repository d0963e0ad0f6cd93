"""Numba code: arrays in, arrays out. It checks nothing, so callers validate first."""
