"""Named columns as Samples, with their rows and tracers chosen."""

from hug.tables.samples.record import Samples

__all__ = ["Samples"]
