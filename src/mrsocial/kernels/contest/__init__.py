"""The SIGMOD 2014 contest's queries."""
