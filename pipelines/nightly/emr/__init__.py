"""The nightly run on EMR: its deployment, roles and schedule."""
