"""The map side of each step."""
