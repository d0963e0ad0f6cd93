"""How likely a street, brand or named house is to be the one meant. build/importance.py rates places on this scale."""

STREET_IMPORTANCE = 4.0
# A path with no houses on it.
PATH_IMPORTANCE = 3.0
BRAND_IMPORTANCE = 5.0
HOUSE_NAME_IMPORTANCE = 1.5
