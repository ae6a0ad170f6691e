"""Work out a file's format, delimiter, header and columns from its first lines."""
