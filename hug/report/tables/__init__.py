"""The tables of the report. Its templates reach each module as ``tables.NAME``."""

from hug.report.tables import end_members, means, planar, samples, sources

__all__ = ["end_members", "means", "planar", "samples", "sources"]
