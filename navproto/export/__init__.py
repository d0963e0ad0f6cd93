"""A trip, as the dict that `--json` prints, in other forms: table, map and files."""
