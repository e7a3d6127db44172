"""An axis of time that is broken between the stretches of a record. Its data coordinates stay true times."""

from collections.abc import Sequence
from datetime import datetime
from functools import partial

import numpy as np
from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from hug.report.derived.stretches import Stretch
from hug.report.drawing.style import INK, LITERAL
from hug.report.text import wrapped

_GAP = 0.035
_SPACINGS = {
    "m": (1, 5, 15, 30),
    "h": (1, 2, 3, 6, 12),
    "D": (1, 2, 4, 7, 14),
    "M": (1, 2, 3, 6),
    "Y": (1, 2, 5, 10, 20, 50, 100, 1000),
}
_INCHES_BESIDE, _INCHES_PER_TICK, _LETTERS_PER_INCH = 1.9, 0.45, 13


def break_axis(ax: Axes, stretches: Sequence[Stretch], names: Sequence[str], *, is_dated: bool) -> None:
    """Give each stretch its width, its ticks, its dates beneath and its name above."""
    widths = np.array([stretch.width for stretch in stretches], float)
    widths /= widths.sum()
    starts = np.cumsum(widths + _GAP) - widths - _GAP
    ends = np.array([(stretch.first, stretch.last) for stretch in stretches])
    room = 0.01 * np.ptp(ends) or 1.0
    ends += np.where(ends[:, :1] == ends[:, 1:], [-1e-5 * room, 1e-5 * room], 0)
    times = np.array([ends[0, 0] - room, *ends.ravel(), ends[-1, 1] + room])
    places = np.array([-0.01, *np.column_stack([starts, starts + widths]).ravel(), starts[-1] + widths[-1] + 0.01])
    if len(stretches) > 1:
        functions = partial(np.interp, xp=times, fp=places), partial(np.interp, xp=places, fp=times)
        ax.set_xscale("function", functions=functions)
    ax.spines["bottom"].set_visible(False)
    ticks: dict[float, str] = {}
    inches = max(ax.bbox.width / ax.figure.dpi / ax.get_position().width - _INCHES_BESIDE, 1) * widths / places[-1]
    along = ax.get_xaxis_transform()
    for stretch, name, limits, length in zip(stretches, names, ends, inches, strict=True):
        most = max(1, int(length / _INCHES_PER_TICK))
        ticks |= (_date_ticks if is_dated else _number_ticks)(stretch.first, stretch.last, most)
        ax.hlines(0, *limits, transform=along, color=INK, linewidth=0.6, clip_on=False)
        texts = [(_period(stretch) if is_dated else "", 0, -17, "top"), (name, 1, 9, "bottom")]
        for text, height, lift, side in filter(lambda entry: entry[0], texts):
            ax.annotate(
                wrapped(text, max(8, int(length * _LETTERS_PER_INCH))),
                (limits.mean(), height),
                xycoords=along,
                xytext=(0, lift),
                textcoords="offset points",
                ha="center",
                va=side,
                **LITERAL,
            )
    apart = np.diff(np.interp(list(ticks), times, places), prepend=-np.inf) * inches.sum() > 0.7 * _INCHES_PER_TICK
    ax.set_xticks(list(ticks), [text if has_room else "" for text, has_room in zip(ticks.values(), apart, strict=True)])
    ax.set_xlim(times[0], times[-1])


def _number_ticks(first: float, last: float, most: int) -> dict[float, str]:
    values = np.asarray(MaxNLocator(most, steps=[1, 2, 5, 10], min_n_ticks=1).tick_values(first, last)).tolist()
    inside = [value for value in values if first <= value <= last and first < last]
    return {value: f"{value:.10g}" for value in inside or [(first + last) / 2]}


def _date_ticks(first: float, last: float, most: int) -> dict[float, str]:
    """The finest round times that fit. Matplotlib's own locator cannot be held to one or two."""
    start, end = (np.datetime64(_moment(each), "s") for each in (first, last))
    for unit, spacings in _SPACINGS.items():
        low, high = (int(each.astype(f"datetime64[{unit}]").astype(np.int64)) for each in (start, end))
        for spacing in (spacing for spacing in spacings if (high - low) // spacing <= most + 1):
            counts = np.arange(low, high + 1)
            round_times = counts[(counts + 1970 * (unit == "Y")) % spacing == 0].astype(f"datetime64[{unit}]")
            inside = round_times[round_times >= start].astype("datetime64[s]").tolist()
            if len(inside) <= most:
                moments, unit = (inside, unit) if inside and first < last else ([_moment((first + last) / 2)], "D")
                return {float(dates.date2num(each)): _spelt(each, unit) for each in moments}  # type: ignore[no-untyped-call]
    return {}


def _spelt(moment: datetime, unit: str) -> str:
    if unit == "Y" or (unit == "M" and moment.month == 1):
        return str(moment.year)
    if unit == "M":
        return f"{moment:%b}"
    return f"{moment.day} {moment:%b}" if unit == "D" or not (moment.hour or moment.minute) else f"{moment:%H:%M}"


def _period(stretch: Stretch) -> str:
    """What the ticks leave unsaid."""
    first, last = _moment(stretch.first), _moment(stretch.last)
    if first.year != last.year:
        return f"{first.year}–{last.year}"
    if stretch.last - stretch.first > 3 or first == last:
        return str(first.year)
    return " to ".join(dict.fromkeys(f"{each.day} {each:%b}" for each in (first, last))) + f" {first.year}"


def _moment(time: float) -> datetime:
    moment: datetime = dates.num2date(time + 0.5 / 86400)  # type: ignore[no-untyped-call]
    return moment.replace(tzinfo=None, microsecond=0)
