"""An MRJob per analysis."""
