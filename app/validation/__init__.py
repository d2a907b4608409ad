"""The product's own validation."""
