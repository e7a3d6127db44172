from dataclasses import replace

import numpy as np
import pytest

from hug import HugError, load_run, read_samples, report
from hug.report.page.panels import panels_of
from hug.report.text import shortened, wrapped


@pytest.fixture
def located(invented, tmp_path):
    """A saved run whose table had these further columns."""

    def make(header, rows):
        lines = [f"Sample,{header},Cl,Mg", *(f"W{n},{rows[n % len(rows)]},{n},{n * n}" for n in range(40))]
        (tmp_path / "in.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")
        run, descriptors = invented(), read_samples(tmp_path / "in.csv").descriptors
        replace(run, samples=replace(run.samples, descriptors=descriptors)).save(tmp_path)
        return load_run(tmp_path)

    return make


@pytest.mark.parametrize(
    ("header", "rows", "places"),
    [
        ("Latitude,Longitude", ["60,10", "61,11", "0,0", ","], [[10, 60], [11, 61]]),
        ("lat,long", ["4°30'S,39°15'36''E", "4°S,40°E"], [[39.26, -4.5], [40, -4]]),
        ("lat,lon", ["-17,179", "-18,-179"], [[179, -17], [181, -18]]),
        ("UTM-Y,UTM-X", ["9500100,550000", "9500900,551000"], [[550000, 9500100], [551000, 9500900]]),
        ("x (m),y (m)", ["0,0", "5,7"], [[0, 0], [5, 7]]),
    ],
)
def test_each_site_is_shaded_by_its_mean(located, ax, header, rows, places):
    run = located(header, rows)
    (dots,) = report.plot_map(run, "S2", ax=ax).collections
    order = np.argsort(dots.get_offsets()[:, 0])
    np.testing.assert_allclose(dots.get_offsets()[order], places)
    means = [run.findings.proportions[site :: len(rows), 1].mean() for site in range(2)]
    np.testing.assert_allclose(dots.get_array()[order], means)


def test_a_few_sites_are_named_pies_on_a_true_scale(located, ax):
    run = located("Site,Lat,Lon", ["weir,59.9,10", "tarn,60.1,11"])
    report.plot_map(run, ax=ax)
    angles = [wedge.theta2 - wedge.theta1 for wedge in ax.patches[:3]]
    np.testing.assert_allclose(angles, 360 * run.findings.proportions[::2].mean(axis=0))
    assert [text.get_text() for text in ax.texts] == ["weir", "tarn"]
    assert ax.get_aspect() == pytest.approx(2)
    assert "map" in [panel.name for panel in panels_of(run)]


def test_one_place_has_no_map(located, ax):
    run = located("Lat,Lon", ["60,10"])
    assert "map" not in [panel.group for panel in panels_of(run)]
    with pytest.raises(HugError, match="Latitude and Longitude"):
        report.plot_map(run, ax=ax)


def test_a_long_name_is_wrapped_or_loses_whole_words_at_its_end():
    assert wrapped("Hotspring on the Ramisi River", 18) == "Hotspring on the\nRamisi River"
    assert shortened("Hotspring on the Ramisi River", 20) == "Hotspring on the…"
