"""Reading map files and OSMnx graphs."""
