"""What every layer may use: geometry, arrays, limits, options, progress and atomic writes."""
