"""A facility's data, whatever file it came from."""
