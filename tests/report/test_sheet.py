"""The report's own ticks, legend and dots, against where Matplotlib puts the data."""

import re
from xml.etree import ElementTree

import numpy as np
import pytest

from hug.report import style, svg

SVG = "{http://www.w3.org/2000/svg}"


def drawn(plot):
    with svg.report_settings():
        return ElementTree.fromstring(svg.render(plot, style.COLUMN))


@pytest.mark.parametrize(("scale", "values"), [("linear", [200, 400, 600]), ("log", [10, 100, 1000])])
def test_each_number_stands_under_the_dots_of_that_value(scale, values):
    def plot(ax):
        ax.set(xscale=scale, xlim=(2, 1100), ylim=(0, 1))
        ax.plot(np.repeat(values, 20), np.full(60, 0.5), "o", markeredgewidth=0, label="a <dot>")
        style.label_axes(ax, "across", "up")
        style.key_below(ax)

    figure = drawn(plot)
    texts = {text.text: float(text.get("x")) for text in figure.iter(f"{SVG}text")}
    (dots,) = (path.get("d") for path in figure.iter(f"{SVG}path") if path.get("d").count("M") == 60)
    centres = np.unique([float(x) for x in re.findall(r"M ([\d.]+)", dots)])
    np.testing.assert_allclose([texts[str(value)] for value in values], centres, atol=0.02)
    assert {"across", "up", "a <dot>"} <= texts.keys()


def test_an_axis_with_more_than_plain_ticks_is_left_to_matplotlib():
    def plot(ax):
        ax.set(xlim=(0, 3e9), ylim=(0, 1))
        ax.set_yticks([0.5], ["two\nlines"])

    assert {"1e9", "two", "lines"} <= {text.text for text in drawn(plot).iter(f"{SVG}text")}
