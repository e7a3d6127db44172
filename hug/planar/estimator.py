"""The published model as a scikit-learn transformer."""

from hug._typing import Floats
from hug.planar.model import PlanarModel
from hug.planar.unmixing import findings_for
from hug.runs.estimator import HugEstimator
from hug.tables.samples import Samples


class PlanarHug(PlanarModel, HugEstimator):
    """The Hug model of Reype et al. (2022): anneal a pattern of sources whose hull hugs the samples in every plane.

    It suits two or three tracers with little noise. The paper's symbols are in brackets, and every default is its
    value, except that the run is compressed to a few seconds.

    Parameters
    ----------
    n_sources : the number of clusters that the saved patterns are cut into. By default it is found.
    planes : pairs of tracers, as "Cl:Na", ("Cl", "Na") or column numbers. By default all pairs.
    plane_weights : the prior of each plane [p(v)], uniform by default. It is tempered like the rest, so a cold chain
        draws only the heaviest planes.
    schedule : "quick", or "paper" for all 3.5 million iterations.
    iterations : compress the paper's schedule to this length [N], whatever `schedule` says.
    cooling : "geometric" or "logarithmic".
    cooling_rate : the factor of geometric cooling [c]; by default 0.99999 ^ (3.5e6 / iterations).
    initial_temperature, final_temperature : [T_1, T_min]. Equal values sample at one temperature.
    prior : the mean and variance of each energy weight [theta], as `calibrate_prior` and `read_prior` give them, or
        the name of a prior file.
    margin : room for sources on each side of the samples, in ranges [delta]; one number, or one per named tracer.
    bounds : {tracer: (low, high)} in the tracer's unit. Either side may be None.
    interaction_radius : sources nearer than this in a normalised plane are a close pair [r].
    planes_per_iteration : [G]; by default the number of planes.
    steps_per_plane : Metropolis-Hastings steps each time a plane is drawn [M].
    birth_probability, death_probability, change_probability : [p_b, p_d, p_c].
    change_radius : the reach of a change [r_c].
    initial_sources : the size of the first pattern.
    n_saved, n_kept : patterns are saved at `n_saved` even intervals, and inference uses the last `n_kept` of each
        chain. A run of fewer than `n_saved` iterations keeps the same share.
    cell_size : the side of a level-set cell in the normalised window.
    n_chains, n_jobs, scheduler, random_state : independent chains, threads (all cores by default), the address of a
        Dask scheduler, and the seed.

    Attributes
    ----------
    n_sources_, sources_ : the number of sources and their compositions, sources x tracers, in the user's units.
    run_ : the whole result.
    """

    def _proportions(self, samples: Samples) -> tuple[Floats, tuple[str, ...]]:
        findings = findings_for(self.run_, samples)
        return findings.proportions, findings.warnings
