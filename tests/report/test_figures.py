"""What the public figures draw, against the run's numbers and independent calculations."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_hex
from matplotlib.path import Path
from scipy.cluster.hierarchy import fcluster
from sklearn.decomposition import PCA
from sklearn.preprocessing import StandardScaler

from hug import HugError, report
from hug.report.derived.tracer_pairs import telling_pairs
from hug.report.drawing.style import colour_of, marker_of


def points_of(ax, label):
    (line,) = (line for line in ax.lines if line.get_label() == label)
    return line.get_xydata()


def source_markers(ax, n):
    by_colour = {to_hex(line.get_markerfacecolor()): line for line in ax.lines if line.get_marker() != "None"}
    return np.array([by_colour[colour_of(source)].get_xydata() for source in range(n)])


def test_the_mixing_diagram_is_in_the_users_units(invented, ax):
    run = invented(4, 3)
    assert report.plot_mixing(run, ("SOLUTE3 (mg/L)", 0), ax=ax) is ax
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("solute3 (mg/L)", "solute1 (mg/L)")
    sources = run.findings.sources[:, [2, 0]]
    np.testing.assert_array_equal(points_of(ax, "Sample"), run.samples.values[2:, [2, 0]])
    np.testing.assert_array_equal(source_markers(ax, 4)[:, 0], sources)
    assert Path(points_of(ax, "Mixing region")).contains_points(0.99 * sources + 0.01 * sources.mean(axis=0)).all()
    assert [text.get_text() for text in ax.texts][:4] == ["S1", "S2", "S3", "S4"]
    assert {text.get_text() for text in ax.texts[4:]} == {"1", "2"}


def test_censored_cells_lie_at_their_limit_and_missing_ones_are_counted(invented, ax):
    run = invented(gaps=True)
    report.plot_mixing(run, (0, 1), ax=ax)
    assert set(points_of(ax, "Below limit")[:, 0]) == {np.nanmax(run.samples.limits)}
    assert "n = 34 of 40" in [text.get_text() for text in ax.get_legend().get_texts()]


def test_a_wild_sample_or_reference_is_pinned_to_the_frame_and_marked(invented, ax):
    run = invented()
    run.samples.values[0, 0] = 1e6
    report.plot_mixing(run, (0, 1), reference=(["brine"], [[5, 1e7, np.nan]]), ax=ax)
    assert ax.get_xlim()[1] < 30
    assert points_of(ax, "Off scale")[0, 0] == ax.get_xlim()[1]
    assert points_of(ax, "Reference").tolist() == [[5, ax.get_ylim()[1]]]
    assert "brine (off scale)" in [text.get_text() for text in ax.texts]


def test_the_names_of_crowded_sources_do_not_overlap(invented, ax):
    run = invented(12, 2)
    run.findings.sources[:6] = run.findings.sources[0]
    report.plot_mixing(run, ax=ax)
    FigureCanvasAgg(ax.figure).draw()
    boxes = [text.get_window_extent() for text in ax.texts if text.get_visible()]
    assert len(boxes) >= 12
    assert not any(first.overlaps(second) for first, second in itertools.combinations(boxes, 2))


def test_the_most_telling_pair_holds_the_sources_apart(invented):
    run = invented(3, 4)
    run.findings.sources[:] = [[0, 0, 0, 0], [1, 0, 1, 1], [1, 1, 1, 0.1]]
    run.samples.values[:] = run.findings.proportions @ run.findings.sources
    assert telling_pairs(run, 6)[-1] == (0, 2)
    assert 1 in telling_pairs(run, 1)[0]


def test_components_match_scikit_learn(invented, ax):
    run = invented(4, 6)
    report.plot_components(run, ax=ax)
    pca = PCA(2)
    expected = pca.fit_transform(StandardScaler().fit_transform(run.samples.values[2:]))
    np.testing.assert_allclose(points_of(ax, "Sample"), expected, atol=1e-9)
    assert f"{pca.explained_variance_ratio_[1]:.1%}" in ax.get_ylabel()


def test_profiles_are_standard_scores(invented, ax):
    run = invented(3, 5)
    report.plot_profiles(run, ax=ax)
    expected = StandardScaler().fit(run.samples.values).transform(run.findings.sources)
    np.testing.assert_allclose(source_markers(ax, 3)[..., 1], expected)


def test_proportions_are_stacked_in_the_sources_colours_under_the_right_names(invented, ax):
    run = invented()
    report.plot_proportions(run, sort=True, ax=ax)
    rows = [int(label.get_text()) - 1 for label in ax.get_xticklabels()]
    tops = np.transpose([band.get_xy()[1:-2:2, 1] for band in ax.patches])
    np.testing.assert_allclose(np.diff(tops, prepend=0), run.findings.proportions[rows], atol=1e-12)
    assert (np.diff(run.findings.proportions[rows].argmax(axis=1)) >= 0).all()
    assert [to_hex(band.get_facecolor()) for band in ax.patches] == [colour_of(source) for source in range(3)]


@pytest.mark.parametrize(("is_record", "order"), [(True, "the table's order"), (False, "sorted")])
def test_many_samples_keep_their_order_only_if_it_has_a_pattern(invented, ax, is_record, order):
    run = invented(2, 2, 1000)
    if is_record:
        run.findings.proportions[:] = 0.5 + np.outer(np.sin(np.arange(1000) / 30), [0.4, -0.4])
    assert order in report.plot_proportions(run, ax=ax).get_xlabel()


def test_the_fit_has_fitted_across_and_observed_up(invented, ax):
    run = invented()
    report.plot_fit(run, "solute2", ax=ax)
    fitted = (run.findings.proportions @ run.findings.sources)[:, 1]
    np.testing.assert_allclose(points_of(ax, "Sample"), np.column_stack([fitted, run.samples.values[:, 1]])[2:])
    assert "poorly explained" in ax.get_title("right")


@pytest.mark.parametrize(("mixing", "darkest"), [(True, 3), (False, 1)])
def test_the_count_marks_what_is_reported(invented, ax, mixing, darkest):
    run = invented(mixing=mixing)
    bars = report.plot_count(run, ax=ax).patches
    assert [bar.get_height() for bar in bars] == run.findings.diagnostics["count"]["support"]
    assert min(bars, key=lambda bar: sum(bar.get_facecolor())).get_center()[0] == pytest.approx(darkest)


def test_gaps_between_chains_are_those_of_the_verdict(planar_run, ax):
    widths = [bar.get_width() for bar in report.plot_chains(planar_run, ax=ax).patches]
    np.testing.assert_allclose(widths, planar_run.findings.diagnostics["chains"]["distances"])


def test_one_chain_is_not_shown_as_perfect_agreement(invented, ax):
    report.plot_chains(invented(chains=1), ax=ax)
    assert {text.get_text() for text in ax.texts} == {"only one chain ran"}


@pytest.mark.parametrize("pair", [[0, 1], [1, 0]])
def test_level_sets_are_dark_where_the_saved_points_are(planar_run, ax, pair):
    (image,) = report.plot_level_sets(planar_run, pair, ax=ax).images
    visits, extent = image.get_array(), np.reshape(image.get_extent(), (2, 2))
    counts = np.histogram2d(*planar_run.findings.points[:, pair].T, bins=len(visits), range=extent)[0]
    assert image.origin == "lower"
    np.testing.assert_array_equal(visits > 0, counts.T > 0)


def test_cumulative_means_end_at_the_mean_of_their_statistic(planar_run, ax):
    report.plot_cumulative_means(planar_run, "unexplained", ("solute3", "solute1"), ax=ax)
    ends = sorted(line.get_ydata()[-1] for line in ax.lines if len(line.get_ydata()) > 2)
    np.testing.assert_allclose(ends, np.sort(planar_run.findings.details["statistics"][:, :, 1, 1].mean(axis=1)))


def test_the_dendrograms_boxes_are_scipys_clusters(planar_run, ax):
    report.plot_dendrogram(planar_run, ax=ax)
    tree = planar_run.findings.details["linkage"]
    shares = np.bincount(fcluster(tree, 4, "maxclust"))[1:] / (len(tree) + 1)
    np.testing.assert_allclose([box.get_width() for box in ax.patches], 100 * shares, atol=0.41)
    assert tree[-4, 2] < ax.patches[0].get_height() < tree[-3, 2]


def test_without_axes_a_figure_opens_in_pyplot(invented):
    from matplotlib import pyplot

    pyplot.switch_backend("agg")
    ax = report.plot_count(invented())
    assert pyplot.gcf() is ax.figure
    pyplot.close(ax.figure)


def test_every_source_has_its_own_colour_and_the_first_ten_their_own_marker():
    assert len({colour_of(source) for source in range(40)}) == 40
    assert len({marker_of(source) for source in range(10)}) == 10


def test_distances_use_only_the_tracers_that_a_water_has(invented, tmp_path):
    run = invented()
    sources, sd = run.findings.sources, run.samples.values.std(axis=0)
    file = tmp_path / "waters.csv"
    file.write_text(f"source,solute3,solute1\nrain,{sources[1, 2] + 3 * sd[2]},{sources[1, 0] - 4 * sd[0]}\n")
    assert report.reference_distances(run, file).loc["rain", "S2"] == pytest.approx(np.sqrt((9 + 16) / 2))
    own = replace(run, reference=(("same",), sources[2:]))
    assert report.reference_distances(own).loc["same", "S3"] == 0


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda run: report.plot_mixing(run, ("solute1", "solut2")), "solute2"),
        (lambda run: report.plot_mixing(run, "solute1"), "two different tracers"),
        (lambda run: report.plot_mixing(run, (0, 0)), "two different tracers"),
        (lambda run: report.plot_fit(run, 3), "0 to 2"),
        (lambda run: report.plot_mixing(run, reference=(["a"], [[1, 2]])), "a column for each of solute1"),
        (lambda run: report.plot_mixing(run, reference=np.ones((2, 3))), "names, values"),
        (report.reference_distances, "no reference end-members"),
        (report.plot_level_sets, "planar model"),
        (report.plot_dendrogram, "planar model"),
        (report.plot_cumulative_means, "planar model"),
    ],
)
def test_an_impossible_figure_is_refused_with_the_remedy(invented, ask, message):
    with pytest.raises(HugError, match=message):
        ask(invented())
