"""Tokenising, numbering, sorting and writing text."""
