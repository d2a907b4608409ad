"""The problems that `blife example` lists and prints."""

from .catalogue import example, names, text

__all__ = ["example", "names", "text"]
