"""From a file, a graph or a download to an `Extract`."""
