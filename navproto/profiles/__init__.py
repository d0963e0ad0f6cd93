"""What a map's tags mean for a vehicle: where it may go, and how fast."""
