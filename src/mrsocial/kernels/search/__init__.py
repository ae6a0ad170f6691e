"""Traversals: breadth-first search, components and cores."""
