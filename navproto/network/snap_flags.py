"""The bits that a segment's `snap_flags` has besides those of profiles/flags.py."""

# The segment leads to, or is reached from, the main network; and it does so only by private ground.
CAN_LEAVE, CAN_ARRIVE, PRIVATE_WAY_OUT, PRIVATE_WAY_IN = (1 << bit for bit in range(16, 20))
CONNECTED = CAN_LEAVE | CAN_ARRIVE
