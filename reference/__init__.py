"""Coit & Smith (1998) in plain Python."""
