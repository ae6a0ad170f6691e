"""A reader per graph format."""
