"""A module per group of measurements, each with `run(bench)`.

A group with `EXTRA = True` runs only on request. With `BY_NAME_ONLY = True` as well, `all` leaves it out.
"""
