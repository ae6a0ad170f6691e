"""A module per analysis. The public functions are listed in the top-level package."""
