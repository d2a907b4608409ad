"""The command line. Each command is the `command` of the module with its name."""

from .root import main

__all__ = ["main"]
