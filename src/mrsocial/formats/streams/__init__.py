"""Find files, and turn them into decompressed UTF-8 lines."""
