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


def places_along(ax, times):
    return (ax.transData - ax.transAxes).transform([(time, 0) for time in times])[:, 0]


def test_two_storms_a_year_apart_each_get_half_of_the_axis(stream, ax):
    times = pd.to_datetime([f"{year}-05-12 {hour:02}:00" for year in (2023, 2024) for hour in range(12)])
    time_series.plot_through_time(summarise(stream.run, time=times, group=np.repeat(["I", "II"], 12)), ax=ax)
    np.testing.assert_allclose(places_along(ax, dates.date2num(times[[0, 11, 12, 23]])), [0, 0.5, 0.5, 1], atol=0.03)
    assert {"I", "II", "12 May 2023", "12 May 2024"} <= {text.get_text() for text in ax.texts}
    for tick, label in zip(ax.get_xticks(), ax.get_xticklabels(), strict=True):
        assert label.get_text() == f"{dates.num2date(tick):%H:%M}".replace("00:00", "12 May")


def test_a_storm_among_weekly_samples_is_no_sliver(stream, ax):
    hours = [*range(0, 1000, 168), *range(1000, 1012), *range(1100, 2000, 168)]
    time_series.plot_through_time(summarise(stream.run, time=hours), ax=ax)
    assert np.ptp(places_along(ax, [1000, 1011])) > 0.25


def test_many_seasons_take_several_figures_and_lose_no_sample(found):
    run = summarise(found.model, time=[365 * year + day for year in range(10) for day in range(8)])
    drawn = [p.plot(ax=Figure().add_subplot()).lines[0].get_ydata() for p in panels_of(run) if p.group == "timeline"]
    assert len(drawn) == 2
    np.testing.assert_allclose([y for y in np.concatenate(drawn) if not np.isnan(y)], run.findings.proportions[:, 0])


def test_sites_share_the_stretches_of_the_record(stream):
    days = [*range(10), 400, 401, 3, 4, *range(400, 410)]
    run = summarise(stream.run, group="Site", time=days)
    upper, weir = (time_series.plot_through_time(run, site, ax=Figure().add_subplot()) for site in ("upper", "weir"))
    np.testing.assert_allclose(places_along(upper, days), places_along(weir, days))


def test_every_site_is_drawn(found):
    run = summarise(found.model, group=[f"site {row % 26}" for row in range(80)], time=np.arange(80) // 26)
    assert len([panel for panel in panels_of(run) if panel.group == "timeline"]) == 26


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
    assert "<h2>Flow-weighted proportions</h2>" in page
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
        drawings = {p.name: svg.render(p.plot, p.size).svg for p in panels_of(run) if p.group in ("groups", "timeline")}
    assert "$a^$ &lt;b&gt; (12)" in drawings["groups"]
