"""An MRJob per analysis. `table` lists them, and `base` is what they share."""
