"""A run's figures, and the page that gathers them.

Each `plot_` function draws on `ax`, or on a new pyplot figure, and returns the axes.
"""

from hug.report import _backend  # noqa: F401 (it must come before Matplotlib)
from hug.report.derived.reference import reference_distances
from hug.report.figures.composition import plot_profiles, plot_proportions
from hug.report.figures.design import plot_covariate
from hug.report.figures.diagnostics import plot_chains, plot_count, plot_fit
from hug.report.figures.end_members import plot_waters
from hug.report.figures.means import plot_groups, plot_loads
from hug.report.figures.mixing import plot_components, plot_mixing
from hug.report.figures.piper import plot_piper
from hug.report.figures.planar import plot_cumulative_means, plot_dendrogram, plot_level_sets
from hug.report.figures.rival import plot_rival
from hug.report.figures.site_map import plot_map
from hug.report.figures.time_series import plot_hydrograph, plot_through_time
from hug.report.page.report import write_report

__all__ = [
    "plot_chains",
    "plot_components",
    "plot_count",
    "plot_covariate",
    "plot_cumulative_means",
    "plot_dendrogram",
    "plot_fit",
    "plot_groups",
    "plot_hydrograph",
    "plot_level_sets",
    "plot_loads",
    "plot_map",
    "plot_mixing",
    "plot_piper",
    "plot_profiles",
    "plot_proportions",
    "plot_rival",
    "plot_through_time",
    "plot_waters",
    "reference_distances",
    "write_report",
]
