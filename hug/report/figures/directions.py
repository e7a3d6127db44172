"""The direction in which the samples point at a source that they do not pin down."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch

from hug._typing import Floats, Ints
from hug.report.derived.confidence import pointed_sources
from hug.report.derived.mixing_region import ALONG
from hug.report.derived.projections import Plane
from hug.report.derived.quantities import carriers_of, scales_of
from hug.runs.record import Run

_OVERSHOOT = 0.08
"""In steps: room for the arrow's head beyond the interval."""
_STOPS = np.union1d(ALONG, np.linspace(0, 1, 100))


@dataclass(frozen=True, eq=False)
class Ray:
    """The mixing line of a source and the others, continued. A step of -1 is the others, and 0 the source."""

    base: Floats
    source: Floats
    carrier: Ints
    draws: Floats
    steps: Floats
    """How far along the ray each draw of the source lies."""

    @classmethod
    def of(cls, run: Run, place: int) -> Self:
        findings, carrier = run.findings, carriers_of(run)
        source, draws = findings.sources[place], findings.points[findings.point_sources == place]
        base = findings.details["ray_base"][place]
        weights = (carrier < 0) * (source - base) / scales_of(run) ** 2
        return cls(base, source, carrier, draws, (draws - source) @ weights / (weights @ (source - base) or 1))

    def at(self, steps: Floats) -> Floats:
        """Steps x tracers. Beyond the source a tracer stops where its draws do, as a concentration does at zero."""
        along = steps[:, None]
        straight = self.source + along * (self.source - self.base)
        loads = (1 + along) * self.source[self.carrier] / straight[:, self.carrier].clip(1e-100)
        values = np.where(self.carrier >= 0, self.base + loads * (self.source - self.base), straight)
        return np.where(along > 0, values.clip(self.draws.min(axis=0), self.draws.max(axis=0)), values)

    @property
    def ends(self) -> tuple[float, float]:
        """Of the 90% interval, in steps."""
        low, high = np.quantile(self.steps, (0.05, 0.95)).tolist()
        return min(max(low, -1), 0), max(high, 0)

    @property
    def interval(self) -> Floats:
        low, high = self.ends
        return self.at(low + _STOPS * (high - low))

    @property
    def left_over(self) -> Floats:
        """The draws without their part along the ray. A ratio keeps all of its own."""
        return np.where(self.carrier >= 0, self.draws, self.draws - self.at(self.steps) + self.source)


def rays_of(run: Run) -> dict[int, Ray]:
    return {source: Ray.of(run, source) for source in pointed_sources(run)}


def draw_ray(ax: Axes, ray: Ray, plane: Plane, colour: str) -> None:
    """An arrow from the mixture of the other sources, thick along the interval. It ends at the axes' limits."""
    thick = plane.project(ray.interval)
    ax.plot(*thick.T, color=colour, linewidth=3, alpha=0.6, solid_capstyle="butt", zorder=3, label="_along the ray")
    shaft = plane.project(ray.at(_STOPS * (ray.ends[1] + _OVERSHOOT + 1) - 1))
    low, high = np.transpose([ax.get_xlim(), ax.get_ylim()])
    shaft = shaft[((shaft >= low) & (shaft <= high)).all(axis=1)]
    ax.plot(*shaft.T, color=colour, linewidth=0.8, linestyle="--", zorder=3, label="Direction")
    behind = shaft[(np.abs(shaft - shaft[-1:]) > 0.01 * (high - low)).any(axis=1)]
    if len(behind):
        head = FancyArrowPatch(behind[-1], shaft[-1], arrowstyle="-|>", mutation_scale=10, shrinkA=0, shrinkB=0)
        ax.add_artist(head).set(color=colour, linewidth=0.8, zorder=3, in_layout=False)
