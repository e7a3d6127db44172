"""Which figures a report shows, and the names of their files."""

import itertools
import re
import unicodedata
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from hug.report.derived.design import courses_of, design_of, groups_with_own
from hug.report.derived.end_members import end_members_of
from hug.report.derived.quantities import gaps_between_chains, residual_rms, scales_of, was_count_weighed
from hug.report.derived.sites import sites_of
from hug.report.derived.tracer_pairs import Pair, is_skewed, telling_pairs
from hug.report.drawing import style
from hug.report.figures import (
    composition,
    design,
    diagnostics,
    end_members,
    means,
    mixing,
    piper,
    planar,
    rival,
    site_map,
    time_series,
)
from hug.report.page.frame import Panel
from hug.results.questions import WHOLE_TABLE
from hug.runs.record import Run
from hug.screening.narrowing import narrowed_run
from hug.tables.chemistry.ions import has_major_ions

_LEAD = (4.4, 3.9)
_MOST_PAIRS = 6
_MOST_FITS = 20
_MOST_WATER_TRACERS = 12
_MOST_OF_DESIGN = 12


def panels_of(whole: Run) -> list[Panel]:
    run = narrowed_run(whole)
    makers = (_mixing_panels, _water_panels, _design_panels, _common_panels, _map_panels, _mean_panels, _planar_panels)
    return [panel for make in makers for panel in make(run)] + list(_piper_panels(whole))


def _piper_panels(run: Run) -> Iterator[Panel]:
    """It needs every major ion, even one that screening set aside."""
    if has_major_ions(run.samples.chemistry):
        yield Panel("piper", "piper", "Piper diagram", piper.SIZE, partial(piper.plot_piper, run))


def _mixing_panels(run: Run) -> Iterator[Panel]:
    n_samples, n_tracers = run.samples.values.shape
    pairs = list(itertools.combinations(range(n_tracers), 2))
    if not pairs:
        return
    if len(pairs) > _MOST_PAIRS:
        lead, *others = telling_pairs(run, _MOST_PAIRS)
    else:
        (lead,) = telling_pairs(run, 1)
        others = [pair for pair in pairs if set(pair) != set(lead)]
    yield _plane_panel(run, "lead", "mixing", "Mixing diagram", mixing.plot_mixing, lead)
    if n_tracers > 3 and n_samples >= mixing.FEWEST_FOR_COMPONENTS:
        description = "Mixing diagram in the first two principal components"
        yield Panel("mixing", "components", description, style.COLUMN, partial(mixing.plot_components, run))
    for pair in others:
        yield _plane_panel(run, "mixing", "mixing", "Mixing diagram", mixing.plot_mixing, pair)
    for pair in (lead, *others):
        if log := "".join(side for side, tracer in zip("xy", pair, strict=True) if is_skewed(run, tracer)):
            plot = partial(mixing.plot_mixing, log=log)
            yield _plane_panel(run, "logarithmic", "mixing-log", "Logarithmic mixing diagram", plot, pair)
    for at, count in enumerate(len(each.names) for each in rival.rivals_of(run)):
        caption = f"The solution with {count} sources over the chosen one"
        draw_rival = partial(rival.plot_rival, run, n_sources=count)
        yield Panel("rival", f"rival-{count}" if at else "rival", caption, style.COLUMN, draw_rival)


def _water_panels(run: Run) -> Iterator[Panel]:
    """With one tracer there is no mixing diagram, and this figure takes its place."""
    given, tracers = end_members_of(run), run.samples.tracers
    is_lead = len(tracers) == 1
    if not given or (all(water.is_exact for water in given) and not is_lead):
        return
    contradicted = {tracer for water in given for tracer in water.contradicted_in}
    n_rows = 1 + len(run.findings.names) + sum(water.source is None for water in given)
    size = (_LEAD[0] if is_lead else style.COLUMN[0], 1.15 + 0.32 * n_rows)
    for k in sorted(sorted(range(len(tracers)), key=lambda k: tracers[k] not in contradicted)[:_MOST_WATER_TRACERS]):
        description, plot = f"The end-members and the fit in {tracers[k]}", partial(end_members.plot_waters, run, k)
        yield Panel("lead" if is_lead else "waters", f"waters-{_slugs(run)[k]}", description, size, plot)


def _design_panels(run: Run) -> Iterator[Panel]:
    """Each group's mixing diagram, and the dated end-members in as many tracers as there is room for."""
    given, groups, tracers = design_of(run), groups_with_own(run)[:_MOST_OF_DESIGN], run.samples.tracers
    for number, group in enumerate(groups if len(tracers) > 1 else (), 1):
        plot = partial(design.plot_group, run, group, telling_pairs(run, 1)[0])
        yield Panel("own", f"mixing-group-{number}", f"Mixing diagram of {group}", style.COLUMN, plot)
    dated = (groups or [""]) if given and given["dated"] else []
    parts = [(group, courses) for group in dated for courses in courses_of(run, group)]
    telling = itertools.chain(*telling_pairs(run, _MOST_PAIRS)) if len(tracers) > 1 and parts else ()
    for k in list(dict.fromkeys([*telling, *range(len(tracers))]))[: max(_MOST_OF_DESIGN // max(len(parts), 1), 1)]:
        for number, (group, courses) in enumerate(parts, 1):
            name, plot = f"course-{_slugs(run)[k]}-{number}", partial(design.plot_courses, run, courses, group, k)
            yield Panel("courses", name, f"The end-members' {tracers[k]} through time", design.COURSE_SIZE, plot)


def _common_panels(run: Run) -> Iterator[Panel]:
    n_samples, n_tracers = run.samples.values.shape
    is_crowded = len(run.findings.names) > 10
    if n_tracers > 1 and n_samples > 1:
        size, plot = style.WIDE if is_crowded or n_tracers > 8 else style.MEDIUM, composition.plot_profiles
        yield Panel("profiles", "profiles", "Each source across all tracers", size, partial(plot, run))
    size = style.WIDE if is_crowded or n_samples > 30 else style.MEDIUM
    description = "Each sample's proportions"
    yield Panel("proportions", "proportions", description, size, partial(composition.plot_proportions, run))
    worst = np.argsort(-residual_rms(run) / scales_of(run), kind="stable")[: _MOST_FITS * (n_samples > 1)]
    for k in sorted(worst.tolist()):
        description = f"Observed against fitted {run.samples.tracers[k]}"
        yield Panel("fit", f"fit-{_slugs(run)[k]}", description, style.SMALL, partial(diagnostics.plot_fit, run, k))
    if was_count_weighed(run):
        description = "Support for each number of sources"
        yield Panel("count", "count", description, style.LOW, partial(diagnostics.plot_count, run))
    if (gaps_between_chains(run) > 0).any():
        size = (style.LOW[0], max(style.LOW[1], 1.1 + 0.16 * len(run.findings.names)))
        yield Panel("chains", "chains", "Gaps between the chains' sources", size, partial(diagnostics.plot_chains, run))


def _mean_panels(run: Run) -> Iterator[Panel]:
    if run.answers is None:
        return
    context = run.answers.context
    if context.groups:
        yield Panel(
            "groups", "groups", "Mean proportions by group", means.groups_size(run), partial(means.plot_groups, run)
        )
    if run.answers.curve:
        description = f"Proportions against {context.labels['covariate']}"
        yield Panel("covariate", "covariate", description, style.MEDIUM, partial(design.plot_covariate, run))
    if run.answers.solutes:
        yield Panel(
            "loads", "loads", "Where each solute comes from", means.loads_size(run), partial(means.plot_loads, run)
        )
    for number, group in enumerate(time_series.series_of(run) if context.times is not None else (), 1):
        stem, of = ("", "") if group == WHOLE_TABLE else (f"-{number}", f": {group}")
        for part in range(1, time_series.count_parts(run, group) + 1):
            suffix = stem + f"-part{part}" * (part > 1)
            if context.flows is not None:
                plot, size = partial(time_series.plot_hydrograph, run, group, part=part), time_series.HYDROGRAPH_SIZE
                yield Panel("timeline", f"hydrograph{suffix}", f"Separated hydrograph{of}", size, plot)
            plot, size = (
                partial(time_series.plot_through_time, run, group, part=part),
                time_series.through_time_size(run),
            )
            yield Panel("timeline", f"through-time{suffix}", f"Proportions through time{of}", size, plot)


def _map_panels(run: Run) -> Iterator[Panel]:
    if (sites := sites_of(run)) is None:
        return
    if site_map.suits_pies(sites):
        yield Panel("map", "map", "Map of the proportions", site_map.PIES_SIZE, partial(site_map.plot_map, run))
        return
    for number, name in enumerate(run.findings.names, 1):
        yield Panel(
            "map", f"map-{number}", f"Map of {name}", site_map.SHADED_SIZE, partial(site_map.plot_map, run, name)
        )


def _planar_panels(run: Run) -> Iterator[Panel]:
    if run.model != "planar":
        return
    n_planes = len(run.findings.details["planes"])
    for pair in sorted(telling_pairs(run, n_planes if n_planes <= planar.MOST_PLANES else _MOST_PAIRS)):
        yield _plane_panel(run, "level_sets", "level-sets", "Level sets", planar.plot_level_sets, pair)
    for statistic, title in planar.STATISTICS.items():
        name, plot = f"cumulative-{statistic.replace('_', '-')}", partial(planar.plot_cumulative_means, run, statistic)
        yield Panel("cumulative", name, f"Cumulative means: {title.lower()}", style.LOW, plot)
    plot = partial(planar.plot_dendrogram, run)
    yield Panel("dendrogram", "dendrogram", "Ward dendrogram of the saved sources", style.MEDIUM, plot)


def _plane_panel(run: Run, group: str, kind: str, title: str, plot: Callable[..., object], pair: Pair) -> Panel:
    (x, y), slugs, names = pair, _slugs(run), run.samples.tracers
    name, description = f"{kind}-{slugs[x]}-{slugs[y]}", f"{title} of {names[y]} against {names[x]}"
    return Panel(group, name, description, _LEAD if group == "lead" else style.COLUMN, partial(plot, run, pair))


def _slugs(run: Run) -> list[str]:
    """The tracers' names as any file system takes them, distinct even where it ignores case."""
    plain = (unicodedata.normalize("NFKD", name).replace("δ", "d") for name in run.samples.tracers)
    slugs = [re.sub("[^A-Za-z0-9]", "", name)[:24] for name in plain]
    folded = [slug.lower() for slug in slugs]
    return [slug if slug and folded.count(slug.lower()) == 1 else f"{slug}_{k + 1}" for k, slug in enumerate(slugs)]
