"""Which tracers mix: the rule that sets the others aside, and the classical diagnostics."""

from hug.screening.end_members import EndMembers
from hug.screening.verdicts import Screening, TracerRow, screen_tracers

__all__ = ["EndMembers", "Screening", "TracerRow", "screen_tracers"]
