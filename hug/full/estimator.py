"""The full model as a scikit-learn transformer."""

from hug._typing import Floats
from hug.full.model import FullModel
from hug.full.unmixing.saved_runs import unmixed_with_warnings
from hug.runs.estimator import HugEstimator
from hug.tables.samples import Samples


class FullHug(FullModel, HugEstimator):
    """Find the sources in all tracers at once, with a model of the noise, an automatic count and 90% intervals.

    This model is Hug's own, not that of Reype et al. Missing and censored cells are taken as they are.

    Parameters
    ----------
    n_sources : the number of sources, known ones included, from 2 to 10. By default it is found.
    max_sources : the highest number to consider.
    noise : analytical errors as standard deviations, {"Cl": "5%", "d18O": 0.1}. Those not given are estimated.
    known : sources that are known wholly or in some tracers: a DataFrame, or {"seawater": {"Cl": 19350}}. A list of
        such compositions holds replicates, and a value may be written "12 ± 1.5".
    candidates : waters that may or may not contribute, laid out as for `known`.
    at_most : the largest share of a known source or candidate, {"rain": 0.2}.
    carriers : the concentration that carries an isotope ratio where the names do not tell, {"d34S": "SO4"}. None
        makes a ratio mix linearly.
    offsets : what is added to each end-member on its way into the mixture, laid out as for `known`.
    by, time, date_order : the samples' columns of groups and of dates by which the end-members differ, and the order
        of a date's parts, such as "dmy".
    group, covariate : the samples' columns of groups and of a number that the proportions may depend on.
    expect : what is known of an end-member's mean proportion beforehand, {"rain": "30±10%"}.
    refit : whether the end-members may leave their analyses to suit the samples.
    screen, keep : whether to set aside the tracers that do not mix, and a list of some to use whatever they show.
    margin : room for sources on each side of the samples, in ranges; one number, or one per named tracer.
    bounds : {tracer: (low, high)} in the tracer's unit. Either side may be None.
    iterations : the length of the fits, each of which takes 20 to 85% of this many sweeps.
    n_chains, n_jobs, scheduler, random_state : independent chains, threads (all cores by default), the address of a
        Dask scheduler, and the seed.

    Attributes
    ----------
    n_sources_, sources_ : the number of sources and their compositions, sources x tracers, in the user's units.
    run_ : the whole result.
    """

    def _proportions(self, samples: Samples) -> tuple[Floats, tuple[str, ...]]:
        unmixed, warnings = unmixed_with_warnings(self.run_, samples)
        return unmixed.mean, warnings
