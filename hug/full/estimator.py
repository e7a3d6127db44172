"""The full model as a scikit-learn transformer."""

from hug._typing import Floats
from hug.full.model import FullModel
from hug.full.parameters import Parameters
from hug.full.problem import table_of
from hug.full.shares import shares_of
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
    known : sources that are known wholly or in some tracers, {"seawater": {"Cl": 19350}}.
    margin : room for sources on each side of the samples, in ranges; one number, or one per named tracer.
    bounds : {tracer: (low, high)} in the tracer's unit. Either side may be None.
    iterations : sweeps in the final fit of each chain. Each trial of a count takes a quarter as many.
    n_chains, n_jobs, scheduler, random_state : independent chains, threads (all cores by default), the address of a
        Dask scheduler, and the seed.

    Attributes
    ----------
    n_sources_, sources_ : the number of sources and their compositions, sources x tracers, in the user's units.
    run_ : the whole result.
    """

    def _proportions(self, samples: Samples) -> Floats:
        # The run's own settings, since set_params may have changed this estimator's after the fit.
        problem, details = FullModel(**self.run_.settings)._problem(self.run_.samples), self.run_.findings.details
        draws = Parameters(self.n_sources_, self.n_features_in_, details["draws"])
        table = table_of(samples, problem.scaling, problem.samples)
        return shares_of(table, problem.prior, draws, details["widened"]).mean
