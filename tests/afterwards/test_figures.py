import numpy as np
import pandas as pd
import pytest
from matplotlib import dates
from matplotlib.figure import Figure

from hug import HugError, summarise
from hug.report import write_report
from hug.report.drawing import svg
from hug.report.figures import means, time_series
from hug.report.page.panels import panels_of

pytestmark = pytest.mark.filterwarnings("ignore::hug.HugWarning")


@pytest.fixture
def ax():
    return Figure().add_subplot()


@pytest.fixture(scope="module")
def run(stream):
    return summarise(stream.run, group="Site", flow="Q", time="When", combine="old=deep+soil")


def test_the_hydrograph_stacks_a_sites_flow_on_its_dates(run, stream, ax):
    x, y = time_series.plot_hydrograph(run, "weir", ax=ax).lines[0].get_data()
    np.testing.assert_allclose(y, stream.table["Q (L/s)"][12:])
    np.testing.assert_allclose(x, dates.date2num(pd.to_datetime(stream.table["When"][12:], dayfirst=True)))


def test_lines_stop_at_a_break_in_the_record(stream, ax):
    run = summarise(stream.run, time=[*range(12), *range(500, 512)])
    shares = time_series.plot_through_time(run, ax=ax).lines[1].get_ydata()
    np.testing.assert_allclose(shares, np.insert(run.findings.proportions[:, 1], 12, np.nan))


def test_groups_are_drawn_with_their_intervals(run, ax):
    old = run.groups.xs("old", level="source")
    means.plot_groups(run, ax=ax)
    np.testing.assert_allclose(ax.lines[3].get_xdata(), old["mean"])
    np.testing.assert_allclose(np.array(ax.collections[3].get_segments())[:, :, 0], old[["q05", "q95"]])


def test_loads_are_drawn_under_the_water(run, ax):
    widths = [bar.get_width() for bar in means.plot_loads(run, "upper", ax=ax).containers[0]]
    rain = run.loads.xs(("upper", "rain"), level=["group", "source"])["mean"]
    np.testing.assert_allclose(widths, [run.groups["mean"]["upper", "rain"], *rain])


def test_the_report_holds_the_means_and_their_figures(run, tmp_path):
    page = write_report(run, tmp_path).read_text(encoding="utf-8")
    assert "<h2>Flow-weighted shares</h2>" in page
    assert (
        f"{run.groups['mean']['weir', 'old']:.0%}" in page.partition('<table id="groups"')[2].partition("</table>")[0]
    )
    assert {"groups", "loads", "hydrograph-2", "through-time-2"} <= {path.stem for path in tmp_path.glob("figures/*")}


def test_sites_have_a_series_each_and_seasons_share_one(run, stream):
    assert time_series.series_of(run) == ["upper", "weir"]
    seasons = summarise(stream.run, group=np.tile(np.repeat(list("abcd"), 3), 2), time=range(24))
    assert time_series.series_of(seasons) == ["all"]
    with pytest.raises(HugError, match="--flow"):
        time_series.plot_hydrograph(seasons, ax=Figure().add_subplot())


@pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning", "ignore::hug.HugWarning")
@pytest.mark.parametrize("time", [["2024-05-03"] * 24, [*range(23), np.nan]])
def test_awkward_columns_can_be_drawn(stream, time):
    run = summarise(stream.run, group=["$a^$ <b>", "_dry"] * 12, flow=[1, np.nan] * 12, time=time)
    with svg.report_settings():
        drawings = {p.name: svg.render(p.plot, p.size) for p in panels_of(run) if p.group in ("groups", "timeline")}
    assert "$a^$ &lt;b&gt; (12)" in drawings["groups"]
