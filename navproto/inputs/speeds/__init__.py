"""Reading traffic tables: which roads have which speeds, and when."""
