"""Tells a fault of the surroundings from a fault of the input."""

from hug.errors import HugError


class Setback(HugError):
    """The disk or the cluster failed. Once it is mended, the same run can go on."""
