import numpy as np
import pandas as pd
import pytest

import hug
from hug.report import write_report
from hug.report.derived.design import courses_of, run_of_group

DAYS = pd.date_range("2024-01-01", periods=6, freq="30D")
RAIN = np.linspace(-12, -7, 6)


@pytest.fixture(scope="module")
def run():
    """Rain drifts through the months, each site has its own groundwater, and the rain gains 1‰ on its way."""
    rain = pd.DataFrame({"source": "rain", "Date": DAYS, "d18O": RAIN, "Cl": [4, 5, 6, 5, 4, 6]})
    ground = pd.DataFrame({"source": "ground", "Site": [*"AABB"], "d18O": [-2.1, -1.9] * 2, "Cl": [49, 51, 99, 101]})
    table = pd.DataFrame({"Site": np.repeat(["A", "B"], 6), "Date": [*DAYS] * 2, "d18O": np.tile(RAIN + 1 - 2, 2) / 2})
    table["Cl"] = np.repeat([27.5, 52.5], 6) + np.random.default_rng(0).normal(0, 0.5, 12)
    design = {"by": "Site", "time": "Date", "offsets": {"rain": {"d18O": 1}}, "expect": {"rain": "40±10%"}}
    known = pd.concat([rain, ground]).set_index("source")
    return hug.FullHug(2, known=known, n_jobs=1, random_state=0, **design).fit(table).run_


def test_a_course_passes_through_its_analyses_with_their_offset(run):
    (courses,) = courses_of(run, "B")
    times, analyses = courses.analyses[0]
    np.testing.assert_allclose(analyses[:, 0], RAIN + 1)
    np.testing.assert_allclose(np.interp(times, courses.times, courses.figures[0, :, 0, 0]), RAIN + 1, atol=0.2)
    np.testing.assert_allclose(courses.figures[0, :, 1, 1], 100, rtol=0.01)


def test_a_groups_diagram_has_its_own_samples_and_end_members(run):
    own = run_of_group(run, "B")
    np.testing.assert_array_equal(own.samples.values, run.samples.values[6:])
    np.testing.assert_allclose(own.findings.sources[1], [-2, 100], rtol=0.01)


def test_the_page_shows_the_whole_design(run, tmp_path):
    page = write_report(run, tmp_path).read_text(encoding="utf-8")
    for part in ('id="offsets"', 'id="given-by-group"', "24–56%", "mixing-group-2.svg", "course-d18O-2.svg"):
        assert part in page
