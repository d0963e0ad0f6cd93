"""Asking Overpass and Nominatim."""
