"""Records by name: their catalogue, their download, and `load`."""
