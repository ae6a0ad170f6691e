"""A module per group of measurements, each with `run(bench)`. With `EXTRA = True`, only on request."""
