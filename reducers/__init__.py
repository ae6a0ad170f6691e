"""The reduce side of each step."""
