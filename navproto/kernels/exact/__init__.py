"""The `exact` method."""
