"""OSRM's HTTP API (https://project-osrm.org/docs/v26.4.0/http)."""
