"""Minimum cuts, and clusters that are split along them."""
