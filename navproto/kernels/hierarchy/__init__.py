"""The customisable hierarchy that `exact` and `alternatives` search: its shape, its costs, and climbing it."""
