"""The bits of a segment's `flags`. They mean the same for every profile."""

# LOCAL roads, which include the PRIVATE ones, serve a trip's ends only.
MOTORWAY, TOLL, FERRY, UNPAVED, TUNNEL, ROUNDABOUT, LINK_ROAD, LOCAL = (1 << bit for bit in range(8))
# An EXPRESSWAY has a motorway's rules. A TOLL road may be free in one direction. A tag may give the side to keep to.
PRIVATE, BRIDGE, EXPRESSWAY, FREE_FORWARD, FREE_BACKWARD, KEEP_LEFT, KEEP_RIGHT = (1 << bit for bit in range(8, 15))
# Bits 16 to 19 are those of network/snap_flags.py.
INDOORS = 1 << 20
# A bicycle may be PUSHED here, and ridden in neither direction.
PUSHED = 1 << 23
# Maps draw a PATH, such as a footway or a platform, apart from the streets. Only a profile that uses paths sets it.
PATH = 1 << 26
# A straight line ACROSS a square is no way of the map, and is not drawn.
ACROSS = 1 << 27
