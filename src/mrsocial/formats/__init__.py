"""Detect, read and write file formats."""
