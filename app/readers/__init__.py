"""Problem files and parts tables."""
