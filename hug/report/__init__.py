"""A run's figures, and the page that gathers them."""

from hug.report.page import write_report

__all__ = ["write_report"]
