"""Work that takes more than one job."""
