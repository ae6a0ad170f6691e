"""Work that takes more than one job. An analysis that `needs_loop` has a module here, with a `last_job`."""
