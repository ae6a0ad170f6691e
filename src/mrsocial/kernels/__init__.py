"""Compiled code. A kernel takes flat arrays that its caller has checked, and releases the GIL."""
