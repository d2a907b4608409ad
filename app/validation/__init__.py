"""The product's own validation: `blife validate`."""

from .result import Validation
from .validating import validate

__all__ = ["Validation", "validate"]
