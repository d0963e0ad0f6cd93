"""Reading the files and tables that users bring: places, trips, speeds and traces."""
