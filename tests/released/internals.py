"""All that these tests import from outside the supported interface. When a module moves, follow it here."""

from assessment import cli
from assessment.service.storage import analyses

__all__ = ["analyses", "cli"]
