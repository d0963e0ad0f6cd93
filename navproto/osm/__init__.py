"""OpenStreetMap data as navproto holds it, whatever its source."""
