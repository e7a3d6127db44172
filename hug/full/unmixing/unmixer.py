"""What a finished run keeps in order to unmix any samples, its own or later ones."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from hug._typing import Bools, Floats
from hug.full.fitting.parameters import Parameters
from hug.full.inputs.cells import table_of
from hug.full.inputs.scaling import Scaling
from hug.full.unmixing.shares import Posterior, Shares, Singles
from hug.full.unmixing.tolerance import Tolerance
from hug.inference.mixtures import mixtures_of
from hug.inference.proportions import misfit
from hug.tables.samples import Samples

Details = Mapping[str, NDArray[Any]]


@dataclass(frozen=True, eq=False)
class Unmixed(Shares):
    fitted: Floats
    """Samples x tracers: the mixture of the sources in the mean shares."""
    misfit: Floats
    unexplained: Bools
    is_outside: Bools
    """Whether the given sources cannot make the sample. Never true if some source was found from the samples."""
    excess: Floats
    """Samples x tracers: how far a sample that is outside lies from the nearest mixture, in the user's units."""
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Unmixer:
    guide: Samples
    """The samples of the run, whose tracers all others must have."""
    sources: Floats
    posterior: Posterior
    tolerance: Tolerance | None

    def unmix(self, samples: Samples) -> Unmixed:
        scaling = self.posterior.scaling
        table = table_of(samples, scaling, self.guide)
        shares = self.posterior.shares(table)
        is_outside, misses = np.zeros(len(table.values), dtype=bool), np.zeros(table.values.shape)
        if self.tolerance:
            is_outside, misses = self.tolerance.excess(table, scaling)
        fitted = mixtures_of(shares.mean, self.sources, scaling.carrier)
        # A censored cell is fitted exactly by any mixture below its limit.
        observed = np.where(samples.censored, np.minimum(scaling.to_user(table.values), fitted), samples.values)
        return Unmixed(
            **vars(shares),
            fitted=fitted,
            misfit=misfit(observed, shares.mean, self.sources, scaling.scale, scaling.carrier),
            unexplained=is_outside | (shares.outlier_probability > 0.5),
            is_outside=is_outside,
            excess=misses * scaling.scale * is_outside[:, None],
        )

    def share_draws(self, samples: Samples) -> Iterator[Singles]:
        """See Posterior.share_draws. Each draw goes with the same one of `source_draws`."""
        return self.posterior.share_draws(table_of(samples, self.posterior.scaling, self.guide))

    @property
    def source_draws(self) -> Floats:
        """Draws x sources x tracers, in the user's units."""
        scaling = self.posterior.scaling
        return np.where(scaling.is_weighed, scaling.to_user(self.posterior.widened), self.sources)

    def details(self) -> dict[str, NDArray[Any]]:
        posterior = self.posterior
        arrays = {"draws": posterior.draws.vector, "factors": np.array([posterior.draws.factors])}
        arrays |= {"widened": posterior.widened, "most_share": posterior.most_share}
        for prefix, record in (("scaling", posterior.scaling), ("tolerance", self.tolerance)):
            arrays |= {f"{prefix}_{name}": array for name, array in (vars(record) if record else {}).items()}
        return arrays

    @classmethod
    def from_details(cls, guide: Samples, sources: Floats, details: Details) -> Self:
        draws = Parameters(len(sources), len(guide.tracers), int(details["factors"][0]), details["draws"])
        posterior = Posterior(_record(Scaling, "scaling", details), draws, details["widened"], details["most_share"])
        return cls(
            guide,
            sources,
            posterior,
            _record(Tolerance, "tolerance", details) if "tolerance_sources" in details else None,
        )


def _record(kind: Any, prefix: str, details: Details) -> Any:
    return kind(**{field.name: details[f"{prefix}_{field.name}"] for field in fields(kind)})
