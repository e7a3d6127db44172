"""What the report draws and says of sources that are pointed toward, measured, rivalled, or mixed on curves."""

import html
import re
from copy import deepcopy
from dataclasses import replace
from pathlib import Path as File

import numpy as np
import pandas as pd
import pytest
from matplotlib.path import Path

from hug import FullHug, HugError, load_run, report
from hug.report.derived.confidence import footings_of, standing_of
from hug.report.page.panels import panels_of
from hug.report.tables.sources import solutions_table

WATERS = {"rain": [2.0, 1.0, 3.0], "soil": [12.0, 9.0, 40.0], "ground": [30.0, 24.0, 10.0], "brine": [90.0, 2.0, 70.0]}
TRACERS = ("Cl", "SiO2", "Mg")


def lines_of(ax, label):
    return [line.get_xydata() for line in ax.lines if line.get_label() == label]


def words_of(run, folder):
    page = report.write_report(run, folder).read_text(encoding="utf-8")
    return " ".join(html.unescape(re.sub(r"<style>.*?</style>|<[^>]*>", " ", page, flags=re.DOTALL)).split())


def with_standings(run, *standings, points_at=None, is_correlated=False):
    sources = run.findings.sources
    run.findings.diagnostics["sources"] = [
        {"known": False, "standing": standing, "points_at": points_at, "contradicted_in": []} for standing in standings
    ]
    run.findings.diagnostics["scatter"] = {"is_correlated": is_correlated, "design_effect": 1.0}
    run.findings.details["ray_base"] = (sources.sum(axis=0) - sources) / (len(sources) - 1)
    return run


def with_carriers(run, sources, carrier):
    run.findings.sources[:] = sources
    run.findings.details["scaling_carrier"] = np.array(carrier)
    run.samples.values[:] = mixed(run.findings.proportions, sources, carrier)
    return run


def mixed(shares, sources, carrier):
    weights = np.array([[1 if column < 0 else source[column] for column in carrier] for source in sources])
    return shares @ (weights * sources) / (shares @ weights)


@pytest.fixture(scope="module")
def analyses():
    rng = np.random.default_rng(0)
    return {name: np.array(mean) * rng.normal(1, 0.05, (5, 3)) for name, mean in WATERS.items()}


def fit(values, tracers=TRACERS, n_sources=None, **waters):
    model = FullHug(n_sources, iterations=300, n_jobs=1, random_state=0, **waters)
    return model.fit(pd.DataFrame(values, columns=tracers)).run_


def as_rows(values, tracers=TRACERS):
    return [dict(zip(tracers, row, strict=True)) for row in values.tolist()]


@pytest.fixture(scope="module")
def candidates_run(analyses):
    rng = np.random.default_rng(1)
    values = rng.dirichlet([1] * 3, 25) @ np.array(list(WATERS.values()))[:3] * rng.normal(1, 0.02, (25, 3))
    return fit(values, candidates={name: as_rows(rows) for name, rows in analyses.items()})


def test_the_interval_of_a_source_that_is_only_pointed_toward_runs_along_its_ray(invented, ax):
    run = with_standings(invented(), "pointed", "pinned", "pinned", points_at="seawater")
    source, base = run.findings.sources[0], run.findings.details["ray_base"][0]
    steps = np.linspace(-0.1, 0.4, 100)
    run.findings.points[run.findings.point_sources == 0] = source + np.outer(steps, source - base)
    report.plot_mixing(run, (0, 1), ax=ax)
    (thick,), (shaft,) = lines_of(ax, "_along the ray"), lines_of(ax, "Direction")
    np.testing.assert_allclose(thick[[0, -1]], (source + np.outer([-0.075, 0.375], source - base))[:, :2])
    np.testing.assert_allclose(shaft[0], base[:2])
    assert "S1 → seawater?" in [text.get_text() for text in ax.texts]
    assert standing_of(run).headline == "3 sources: 1 poorly constrained"


def test_the_ray_of_a_dilute_source_follows_the_mixing_curve_and_stops_at_zero(invented, ax):
    sources = np.array([[0.1, 0.72], [2, 0.708]])
    run = with_standings(with_carriers(invented(2, 2), sources, [-1, 0]), "pointed", "pinned")
    draws = np.column_stack([np.linspace(0, 0.15, 100), np.linspace(0.73, 0.716, 100)])
    run.findings.points[run.findings.point_sources == 0] = draws
    (shaft,) = lines_of(report.plot_mixing(run, (0, 1), ax=ax), "Direction")
    share = (2 - shaft[shaft[:, 0] > 0.1, 0]) / 1.9
    np.testing.assert_allclose(shaft[: len(share)], mixed(np.column_stack([share, 1 - share]), sources, [-1, 0]))
    assert shaft[:, 0].min() == 0


@pytest.mark.parametrize(
    ("is_correlated", "is_clear", "words"),
    [(False, True, "well constrained"), (True, True, "samples lie near it"), (False, False, "samples lie near it")],
)
def test_no_source_is_called_well_constrained_while_the_verdict_has_doubts(invented, is_correlated, is_clear, words):
    run = with_standings(invented(2), "pinned", "pointed", is_correlated=is_correlated)
    run.findings.diagnostics["count"]["clear"] = is_clear
    assert footings_of(run) == [words, "poorly constrained"]


@pytest.mark.parametrize("pair", [(0, 2), (2, 0), (1, 2), (2, 3), (0, 1)])
def test_the_hull_holds_every_mixture_by_carriers_and_no_more(invented, ax, pair):
    """Between two ratios of different solutes, the curves of sources that are not neighbours bound the region."""
    sources = np.array([[1, 30, 2, 9], [40, 2, 14, 1], [8, 9, 0, 3], [100, 1, 6, 5.0]])
    run = with_carriers(invented(4, 4), sources, carrier := [-1, -1, 0, 1])
    (hull,) = lines_of(report.plot_mixing(run, pair, ax=ax), "Mixing region")
    cloud = mixed(np.random.default_rng(0).dirichlet([0.15] * 4, 8000), sources, carrier)[:, pair]
    hull, cloud = (each / np.ptp(sources[:, pair], axis=0) for each in (hull, cloud))
    outside = cloud[~Path(hull).contains_points(cloud)]
    dense = np.linspace(hull[:-1], hull[1:], 10).reshape(-1, 2)
    assert np.linalg.norm(outside[:, None] - dense, axis=2).min(axis=1).max(initial=0) < 0.01
    assert np.linalg.norm(hull[:, None] - cloud, axis=2).min(axis=1).max() < 0.02


def test_ratios_are_fitted_by_their_carriers_and_the_page_says_so(invented, ax, tmp_path):
    run = with_carriers(invented(2, 2, tracers=("Sr", "87Sr/86Sr")), np.array([[0.1, 0.72], [2, 0.708]]), [-1, 0])
    (points,) = lines_of(report.plot_fit(run, 1, ax=ax), "Sample")
    np.testing.assert_allclose(points[:, 0], points[:, 1])
    assert "87Sr/86Sr carried by Sr" in words_of(run, tmp_path)


def test_mixtures_by_carriers_lie_inside_the_hull_of_the_components(invented, ax):
    run = with_carriers(invented(3, 4), np.array([[1, 30, 2, 9], [40, 2, 14, 1], [8, 9, 0, 3.0]]), [-1, -1, 0, 1])
    report.plot_components(run, ax=ax)
    assert Path(lines_of(ax, "Mixing region")[0]).contains_points(lines_of(ax, "Sample")[0]).all()


def test_on_logarithmic_axes_the_line_of_two_sources_bends_and_has_no_inside(invented, ax):
    sources = np.array([[1, 20], [1000, 60.0]])
    report.plot_mixing(with_carriers(invented(2, 2), sources, [-1, -1]), (0, 1), log="xy", ax=ax)
    (line,) = lines_of(ax, "Mixing region")
    np.testing.assert_allclose(line[:, 1], np.interp(line[:, 0], *sources.T))
    assert np.abs(np.diff(np.log10(line[:, 0]))).max() < 0.15
    assert 0.3 < ax.get_xlim()[0] < 1
    assert not ax.patches


def test_only_a_table_crowded_into_a_corner_gets_logarithmic_diagrams(invented):
    run = invented(2, 2)
    assert not [panel for panel in panels_of(run) if panel.group == "logarithmic"]
    run.samples.values[:, 0] = np.geomspace(1, 1e4, 40)
    assert [panel.name for panel in panels_of(run) if panel.group == "logarithmic"] == ["mixing-log-solute1-solute2"]


def test_the_rival_is_drawn_over_the_chosen_sources_and_listed(invented, ax, tmp_path):
    run = invented(2, 2)
    rival = np.vstack([run.findings.sources, [3.21, 45.6]])
    run.findings.diagnostics.update(rival={"sources": ["S1", "S2", "S3"], "support": 0.37}, waters=[])
    run.findings.details["rival_sources"] = np.array([rival, rival - 1, rival + 1])
    report.plot_rival(run, (0, 1), ax=ax)
    assert {tuple(source) for source in rival} <= set(map(tuple, lines_of(ax, "3 sources")[0]))
    words = words_of(run, tmp_path)
    assert "Solutions for the likely numbers of sources" in words
    assert "S3\N{PRIME} 3 sources 37% 3.21 2.21 to 4.21 45.6 44.6 to 46.6" in words


def test_each_likely_solution_has_its_figure_and_its_columns(invented, tmp_path):
    run = invented(3, 3)
    same_as = [["S1", None], ["S1", "S2", "S3"], [None, "S1", "S2", None]]
    rows = [
        {"sources": [f"S{at + 1}" for at in range(len(names))], "support": support, "same_as": names}
        for names, support in zip(same_as, (0.17, 0.48, 0.35), strict=True)
    ]
    run.findings.diagnostics.update(solutions=rows, rival=rows[2], waters=[])
    sources = run.findings.sources[[0, 1, 0, 1, 2, 2, 0, 1, 2]] * np.linspace(0.9, 1.1, 9)[:, None]
    run.findings.details["solution_sources"] = np.array([sources, 0.9 * sources, 1.1 * sources])
    words = words_of(run, tmp_path)
    assert "S1\N{PRIME} same as S1 2 sources 17%" in words
    assert "S3\N{PRIME}\N{PRIME} same as S2 4 sources 35%" in words
    assert [panel.name for panel in panels_of(run) if panel.group == "rival"] == ["rival", "rival-2"]


def test_the_headline_says_when_many_samples_are_unexplained(invented):
    run = invented(2, 2)
    run = replace(run, findings=replace(run.findings, outlier_probability=run.findings.misfit * 0))
    run.findings.unexplained[:] = np.arange(len(run.findings.misfit)) % 2
    samples = len(run.findings.misfit)
    assert standing_of(run).headline == f"Perhaps 2 sources: {samples // 2} of {samples} samples unexplained"


def test_each_water_is_drawn_with_its_analyses_mean_and_sd(candidates_run, analyses, ax):
    report.plot_waters(candidates_run, "SiO2", ax=ax)
    rows = [label.get_text() for label in ax.get_yticklabels()]
    assert rows == ["Samples", "rain", "soil", "ground", "(brine)"]
    for dots, bar in zip(lines_of(ax, "Analysis"), lines_of(ax, "Mean ± sd"), strict=True):
        values = analyses[rows[round(dots[0, 1])].strip("()")][:, 1]
        np.testing.assert_allclose(dots[:, 0], values)
        np.testing.assert_allclose(bar[:, 0], values.mean() + values.std(ddof=1) * np.array([0, -1, 1]))


def test_a_diagram_ties_each_mean_to_the_fit_and_shows_dropped_candidates(candidates_run, analyses, ax):
    report.plot_mixing(candidates_run, (0, 1), ax=ax)
    means = np.array([rows.mean(axis=0) for rows in analyses.values()])[:, :2]
    tethers = np.stack([means[:3], candidates_run.findings.sources[:, :2]], axis=1)
    np.testing.assert_allclose(lines_of(ax, "Measured mean"), tethers)
    np.testing.assert_allclose(lines_of(ax, "Dropped candidate"), [means[3:]])


def test_a_distant_end_member_stays_in_the_diagram(candidates_run, ax):
    details = deepcopy(candidates_run.findings.details)
    details["water_means"][[0, 3], 0] = -200, 19_000
    report.plot_mixing(
        replace(candidates_run, findings=replace(candidates_run.findings, details=details)), (0, 1), ax=ax
    )
    assert ax.get_xlim()[0] < -200
    assert lines_of(ax, "Dropped candidate")[0][0, 0] == ax.get_xlim()[1] < 1000
    assert "brine (off scale)" in [text.get_text() for text in ax.texts]


def test_the_page_lists_candidates_twins_and_contradictions(candidates_run, tmp_path):
    diagnostics = deepcopy(candidates_run.findings.diagnostics)
    diagnostics["sources"][1]["contradicted_in"] = ["Mg"]
    diagnostics["candidates"][3]["alike"] = ["ground"]
    run = replace(candidates_run, findings=replace(candidates_run.findings, diagnostics=diagnostics))
    words = words_of(run, tmp_path)
    assert re.search(r"brine <?\d+% dropped – ground", words)
    assert "The samples disagree with the analyses of soil (Mg)" in words
    assert standing_of(run).level == "doubtful"
    assert "Contradicted" in (tmp_path / "figures" / "waters-Mg.svg").read_text(encoding="utf-8")
    assert "Contradicted" not in (tmp_path / "figures" / "waters-Cl.svg").read_text(encoding="utf-8")


@pytest.mark.filterwarnings("error")
def test_one_sample_of_one_tracer_has_a_report_with_its_intervals(ax, tmp_path):
    known = {"event": {"d18O": "-14 ± 1"}, "old": {"d18O": "-8 ± 0.3"}}
    run = fit([[-10.0]], ["d18O"], 2, known=known)
    assert not re.search(r"\b(nan|inf)\b", words_of(run, tmp_path))
    drawn = {path.stem for path in tmp_path.glob("figures/*.svg")}
    assert drawn == {"waters-d18O", "ranges-used", "proportions"}
    (bars,) = lines_of(report.plot_proportions(run, ax=ax), "90% interval")
    np.testing.assert_array_equal(bars[:, 0].reshape(2, 3)[:, :2].T, run.findings.proportion_intervals[:, 0])
    with pytest.raises(HugError, match="plot_waters"):
        report.plot_mixing(run)


@pytest.mark.filterwarnings("ignore:The sources cannot make")
def test_samples_outside_the_given_sources_are_in_the_headline_as_in_the_verdict(tmp_path):
    known = dict(zip("ab", as_rows(np.array([[1, 1], [10, 10.0]]), TRACERS[:2]), strict=True))
    run = fit([[2, 2], [3, 3], [5, 5.1], [8, 8], [2, 9], [3, 12]], TRACERS[:2], 2, known=known)
    assert "missing or wrong" in run.findings.verdict
    words = words_of(run, tmp_path)
    assert "2 sources: 33% of the samples lie outside their mixtures" in words
    assert "2 of 6 samples cannot be mixed from the end-members" in words


def test_the_piper_diagram_puts_pure_salts_in_its_corners(invented, ax):
    run = invented(3, 6, tracers=("Ca", "Mg", "Na", "HCO3", "SO4", "Cl"))
    # 1 meq/L each of Ca(HCO3)2, NaCl and MgSO4.
    run.findings.sources[:] = [[20.04, 0, 0, 61.02, 0, 0], [0, 0, 22.99, 0, 0, 35.45], [0, 12.15, 0, 0, 48.03, 0]]
    run.samples.values[:] = np.outer(np.arange(1, 41), run.findings.sources.sum(axis=0))
    report.plot_piper(run, ax=ax)
    lime, salt, bitter = (line.get_xydata() for line in ax.lines if line.get_zorder() == 5)
    height = np.sqrt(3) / 2
    np.testing.assert_allclose([lime[0], salt[0], bitter[0]], [[0, 0], [1, 0], [0.5, height]])
    np.testing.assert_allclose(np.array([salt[1], bitter[1]]) - lime[1], [[1, 0], [0.5, height]])
    np.testing.assert_allclose(np.array([salt[2], bitter[2]]) - lime[2], [[1, 0], [0.5, height]], atol=1e-12)
    (points,) = lines_of(ax, "Sample")
    np.testing.assert_allclose(points.reshape(3, -1, 2)[:, 0], (lime + salt + bitter) / 3, atol=1e-3)
    assert "piper" in [panel.name for panel in panels_of(run)]


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (report.plot_piper, "needs Ca, Mg, Na"),
        (report.plot_rival, "no rival"),
        (report.plot_waters, "--known"),
        (lambda run: report.plot_mixing(run, log="z"), "'xy'"),
    ],
)
def test_a_figure_of_what_the_run_lacks_is_refused(invented, ask, message):
    with pytest.raises(HugError, match=message):
        ask(invented())


def test_a_run_of_the_first_release_is_drawn_with_no_claims_that_it_did_not_make(tmp_path):
    words = words_of(load_run(File(__file__).parents[1] / "runs" / "fixtures" / "full-0.1.0"), tmp_path)
    assert "Mixing diagrams" in words
    assert "well constrained" not in words


def test_an_end_member_of_every_solution_is_not_listed_again(invented):
    run = invented(2, 2)
    run = replace(run, findings=replace(run.findings, names=("rain", "S1")))
    run.findings.diagnostics.update(rival={"sources": ["rain", "S1", "S2"], "support": 0.37}, waters=["rain"])
    run.findings.details["rival_sources"] = np.ones((3, 3, 2))
    texts = {cell.text for row in solutions_table(run).rows for cell in row}
    assert {"S1", "S1\N{PRIME}", "S2\N{PRIME}", "3 sources"} <= texts
    assert "rain" not in texts
