"""A page that works offline: a heading, sections from templates, and figures drawn into it."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import jinja2
from markupsafe import Markup

from hug._wording import counted
from hug.report.drawing import svg
from hug.report.text import printable


@dataclass(frozen=True)
class Panel:
    """A figure that is yet to be drawn."""

    group: str
    """A template shows all figures of a group with ``{{ panels(figures.GROUP) }}``."""
    name: str
    """The stem of its file."""
    description: str
    size: tuple[float, float]
    plot: Callable[..., object]
    """Takes `ax`."""


class Page(NamedTuple):
    html: str
    figures: dict[str, str]
    """Each figure's SVG, by its name."""


def render_page(
    heading: str,
    subject: str,
    sections: Mapping[str, str],
    panels: Iterable[Panel],
    context: Mapping[str, Any],
    *,
    level: str = "plain",
    markers: Sequence[Mapping[str, Any]] = (),
) -> Page:
    """`sections` gives each one's title in the contents, by the name of its template in templates/sections/.

    A template holds one ``<section id="NAME">``, or nothing where it does not apply. It sees `context`, `figures`, and
    the macros of macros.html. `markers` are the sources', for tables.
    """
    with svg.report_settings():
        drawings = {panel: svg.render(panel.plot, panel.size) for panel in panels}
    figures = defaultdict(list)
    for place, (panel, drawing) in enumerate(drawings.items()):
        figures[panel.group].append(vars(panel) | {"svg": Markup(svg.inlined(drawing, f"f{place}"))})
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("hug.report.page"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        lstrip_blocks=True,
        optimized=False,  # a template that is used once does not repay it
    )
    macros: Any = templates.get_template("macros.html").make_module({"markers": markers})
    names = {name: getattr(macros, name) for name in ("table", "panels", "warning_list")}
    names |= {"figures": figures, "counted": counted, **context}
    filled = {name: templates.get_template(f"sections/{name}.html").render(names).strip() for name in sections}
    bodies = {name: Markup(body) for name, body in filled.items() if body}
    frame = templates.get_template("frame.html")
    html = frame.render(heading=heading, subject=subject, level=level, sections=sections, bodies=bodies)
    return Page(printable(html), {panel.name: drawing.svg for panel, drawing in drawings.items()})
