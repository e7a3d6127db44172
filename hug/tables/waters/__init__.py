"""The step after the samples: measured waters, lined up with the samples' tracers."""

from hug.tables.waters.record import Water
from hug.tables.waters.setting import as_waters, setting_of
from hug.tables.waters.study import offsets_of

__all__ = ["Water", "as_waters", "offsets_of", "setting_of"]
