"""The commands: options, progress and messages."""
