"""From a user's file to Samples.

Each folder is one step, and imports only those before it: `chemistry`, `files`, `grid`, `table`, `samples`, `waters`.
"""

from hug.tables.samples.frames import as_samples
from hug.tables.samples.lookup import find_tracer
from hug.tables.samples.reading import read_samples
from hug.tables.samples.record import Samples
from hug.tables.waters.reading import read_waters
from hug.tables.waters.sources import read_sources

__all__ = ["Samples", "as_samples", "find_tracer", "read_samples", "read_sources", "read_waters"]
