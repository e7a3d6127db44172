"""From a user's file to Samples."""

from hug.tables.frames import as_samples
from hug.tables.names import find_tracer
from hug.tables.reading import read_samples
from hug.tables.samples import Samples
from hug.tables.sources import read_sources

__all__ = ["Samples", "as_samples", "find_tracer", "read_samples", "read_sources"]
