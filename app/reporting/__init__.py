"""The design-review document."""
