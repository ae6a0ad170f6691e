"""The Hadoop runner."""
