"""`navproto serve`: a page, a JSON API and OSRM's route API over one city."""
