"""Each command's arguments. These import nothing heavy, so `--help` is quick."""
