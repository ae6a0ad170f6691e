"""The dated pipeline: its config, one night's run, and the results that it keeps."""
