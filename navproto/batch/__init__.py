"""`navproto batch`: routes for a table of trips, in bounded memory."""
