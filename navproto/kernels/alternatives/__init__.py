"""The `alternatives` method."""
