"""The SIGMOD 2014 contest's tables and queries."""
