# distutils:sources=[csrc/mixture/mixture.c,csrc/mixture/kernel_portable.c,csrc/mixture/kernel_avx2.c,csrc/mixture/kernel_avx512.c]
"""Runs the full model's chain (csrc/mixture) on NumPy arrays, without the GIL."""

from libc.stddef cimport size_t
from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memcpy

import math

import numpy as np

from hug._core.arrays import aligned_zeros
from hug._core.dispatch import kernel_number


cdef extern from "mixture/mixture.h" nogil:
    enum:
        MIXTURE_LANES
        MIXTURE_MAX_SOURCES
        MIXTURE_MAX_TRACERS
        MIXTURE_MAX_FACTORS
        MIXTURE_REGIMES
        MIXTURE_ENCLOSED
        NOISE_KINDS

    ctypedef enum HugKernel:
        pass

    ctypedef struct HugRandom:
        pass

    ctypedef struct TracerTerms:
        pass

    ctypedef struct TracerWeights:
        pass

    ctypedef struct MixtureData:
        int samples, padded, tracers, censored_count
        const float *values
        const float *present
        const float *gross_density
        const float *scatter_share
        const uint32_t *keys
        const int *censored
        const double *slope
        const double *floor
        const double *zero
        const int *carrier

    ctypedef struct MixturePrior:
        const double *low
        const double *high
        const double *stated_sd
        const double *stated_dof
        const double *most_share
        const double *most_log_shape
        const unsigned char *noise_is_free
        int anchored, has_analyses, has_stated_sd
        double pull, radius
        const float *enclosed

    ctypedef struct MixtureParameters:
        double *sources
        double *log_spread
        double *log_variability
        double *log_noise
        double *log_noise_centre
        double *loadings
        double *log_affinity
        double *log_factor_size
        double *log_dilution
        double *log_averaging
        double *log_dof
        double *log_shape
        double *log_rate
        double *regime_weights

    ctypedef struct MixtureSteps:
        double *nudge
        double *stretch
        double *blur
        double *lean
        double *tilt

    ctypedef struct MixtureWork:
        double *before
        TracerTerms *terms
        TracerWeights *weights

    ctypedef struct Mixture:
        int count, factors, parameter_count
        MixtureData data
        MixturePrior prior
        MixtureParameters now
        MixtureSteps steps
        MixtureWork work
        float *shares
        float *cells
        float *sound
        HugRandom random
        double adaptation
        int trust_cells, shares_only

    ctypedef struct MixtureKernel:
        void (*sweep)(Mixture *chain) noexcept nogil
        void (*measure)(Mixture *chain, float *row) noexcept nogil
        void (*weigh)(Mixture *chain, const double *spread, float *room, float *rows) noexcept nogil

    const MixtureKernel *mixture_kernel(HugKernel kernel)
    size_t mixture_work_rows(const Mixture *chain)
    void mixture_attach_work(Mixture *chain, float *rows)


LANES = MIXTURE_LANES
MOST_TRACERS = MIXTURE_MAX_TRACERS
MOST_FACTORS = MIXTURE_MAX_FACTORS
REGIMES = MIXTURE_REGIMES
ENCLOSED = MIXTURE_ENCLOSED


def parameter_shapes(int n, int k, int factors):
    return {
        "sources": (n, k),
        "log_spread": (n, k),
        "log_variability": (n,),
        "log_noise": (NOISE_KINDS, k),
        "log_noise_centre": (NOISE_KINDS,),
        "loadings": (factors, k),
        "log_affinity": (factors, n),
        "log_factor_size": (factors,),
        "log_dilution": (1,),
        "log_averaging": (1,),
        "log_dof": (1,),
        "log_shape": (REGIMES, n),
        "log_rate": (REGIMES, n),
        "regime_weights": (REGIMES,),
    }


cdef int parameter_count(int n, int k, int factors) except -1:
    return sum([math.prod(shape) for shape in parameter_shapes(n, k, factors).values()])


def step_count(int n, int k, int factors):
    return parameter_count(n, k, factors) + 2 * n * n + n + factors


cdef inline double *take(double **rest, int count) noexcept:
    rest[0] += count
    return rest[0] - count


cdef class MixtureChain:
    cdef Mixture chain
    cdef const MixtureKernel *kernel
    cdef uint64_t *random
    cdef list buffers  # keeps alive all that `chain` points to

    def __cinit__(self, cells, prior, state, int factors, kernel=None):
        cdef int n = len(state["shares"]), k = len(cells.values), padded = cells.values.shape[1]
        if not (1 <= n <= MIXTURE_MAX_SOURCES and 1 <= k <= MOST_TRACERS and 0 <= factors <= MOST_FACTORS):
            raise ValueError(
                f"The chain takes 1 to {MIXTURE_MAX_SOURCES} sources, 1 to {MOST_TRACERS} tracers and up to "
                f"{MOST_FACTORS} factors."
            )
        if padded % LANES or not 0 < cells.samples <= padded:
            raise ValueError("The chain's rows are not padded.")
        self.kernel, self.buffers = mixture_kernel(<HugKernel><int>kernel_number(kernel)), []
        self.chain.count, self.chain.factors, self.chain.parameter_count = n, factors, parameter_count(n, k, factors)
        self.attach_cells(cells, k, padded)
        self.attach_prior(prior, n, k)
        self.attach_state(state, n, k, padded)
        self.chain.work.before = <double *>self.scratch(self.chain.parameter_count * sizeof(double))
        self.chain.work.terms = <TracerTerms *>self.scratch(k * sizeof(TracerTerms))
        self.chain.work.weights = <TracerWeights *>self.scratch(k * sizeof(TracerWeights))
        mixture_attach_work(&self.chain, <float *>self.scratch(mixture_work_rows(&self.chain) * padded * sizeof(float)))

    cdef void *share(self, array, dtype, tuple shape) except NULL:
        """The chain writes to this array."""
        if array.shape != shape or array.dtype != dtype or not (array.flags.c_contiguous and array.flags.aligned):
            raise ValueError(f"The chain was given an array of shape {array.shape} in place of {shape}.")
        self.buffers.append(array)
        return <void *><size_t>array.ctypes.data

    cdef const void *hold(self, array, dtype, tuple shape) except NULL:
        return self.share(np.require(array, dtype, "CA"), dtype, shape)

    cdef void *scratch(self, size_t size) except NULL:
        return self.share(aligned_zeros((size,), np.uint8), np.uint8, (size,))

    cdef attach_cells(self, cells, int k, int padded):
        cdef MixtureData *data = &self.chain.data
        if np.any((cells.censored < 0) | (cells.censored >= (k, padded))):
            raise ValueError("A censored cell lies outside the table.")
        data.samples, data.padded, data.tracers = cells.samples, padded, k
        data.values = <const float *>self.hold(cells.values, np.float32, (k, padded))
        data.present = <const float *>self.hold(cells.present, np.float32, (k, padded))
        data.gross_density = <const float *>self.hold(cells.gross_density, np.float32, (k, padded))
        data.scatter_share = <const float *>self.hold(cells.scatter_share, np.float32, (padded,))
        data.keys = <const uint32_t *>self.hold(cells.keys, np.uint32, (padded,))
        data.censored_count = len(cells.censored)
        data.censored = <const int *>self.hold(cells.censored, np.intc, (data.censored_count, 2))
        if np.any(cells.scaling.carrier >= k):
            raise ValueError("A carrier lies outside the table.")
        data.slope = <const double *>self.hold(cells.scaling.slope, np.float64, (k,))
        data.floor = <const double *>self.hold(cells.scaling.floor, np.float64, (k,))
        data.zero = <const double *>self.hold(cells.scaling.zero, np.float64, (k,))
        data.carrier = <const int *>self.hold(cells.scaling.carrier, np.intc, (k,))

    cdef attach_prior(self, given, int n, int k):
        cdef MixturePrior *prior = &self.chain.prior
        prior.low = <const double *>self.hold(given.low, np.float64, (n, k))
        prior.high = <const double *>self.hold(given.high, np.float64, (n, k))
        prior.stated_sd = <const double *>self.hold(given.stated_sd, np.float64, (n, k))
        prior.stated_dof = <const double *>self.hold(given.stated_dof, np.float64, (n, k))
        prior.most_share = <const double *>self.hold(given.most_share, np.float64, (n,))
        prior.most_log_shape = <const double *>self.hold(given.most_log_shape, np.float64, (n,))
        prior.noise_is_free = <const unsigned char *>self.hold(given.noise_is_free, np.uint8, (k,))
        prior.anchored, prior.has_analyses = given.anchored, given.has_analyses
        prior.has_stated_sd, prior.pull, prior.radius = np.any(given.stated_dof), given.pull, given.radius
        prior.enclosed = NULL
        if given.enclosed is not None:
            prior.enclosed = <const float *>self.hold(given.enclosed, np.float32, (k + 1, ENCLOSED))

    cdef attach_state(self, state, int n, int k, int padded):
        cdef int factors = self.chain.factors, size = self.chain.parameter_count
        cdef double *parameters = <double *>self.share(state["parameters"], np.float64, (size,))
        cdef double *steps = <double *>self.share(state["steps"], np.float64, (step_count(n, k, factors),))
        cdef MixtureParameters *now = &self.chain.now
        self.chain.shares = <float *>self.share(state["shares"], np.float32, (n, padded))
        self.chain.cells = <float *>self.share(state["cells"], np.float32, (k, padded))
        self.chain.sound = <float *>self.share(state["sound"], np.float32, (k, padded))
        self.random = <uint64_t *>self.share(state["random"], np.uint64, (4,))
        now.sources = take(&parameters, n * k)
        now.log_spread = take(&parameters, n * k)
        now.log_variability = take(&parameters, n)
        now.log_noise = take(&parameters, NOISE_KINDS * k)
        now.log_noise_centre = take(&parameters, NOISE_KINDS)
        now.loadings = take(&parameters, factors * k)
        now.log_affinity = take(&parameters, factors * n)
        now.log_factor_size = take(&parameters, factors)
        now.log_dilution = take(&parameters, 1)
        now.log_averaging = take(&parameters, 1)
        now.log_dof = take(&parameters, 1)
        now.log_shape = take(&parameters, MIXTURE_REGIMES * n)
        now.log_rate = take(&parameters, MIXTURE_REGIMES * n)
        now.regime_weights = parameters
        self.chain.steps.nudge = take(&steps, size)
        self.chain.steps.stretch = take(&steps, n * n)
        self.chain.steps.blur = take(&steps, n * n)
        self.chain.steps.lean = take(&steps, n)
        self.chain.steps.tilt = steps

    def run(self, int draws, int sweeps_per_draw, *, double adaptation=0, bint trust_cells=False,
            bint shares_only=False):
        cdef Py_ssize_t size = self.chain.parameter_count, draw
        saved = np.empty((draws, size))
        cdef double[:, ::1] rows = saved
        self.chain.adaptation, self.chain.trust_cells, self.chain.shares_only = adaptation, trust_cells, shares_only
        with nogil:
            memcpy(&self.chain.random, self.random, sizeof(HugRandom))
            for draw in range(draws):
                for _ in range(sweeps_per_draw):
                    self.kernel.sweep(&self.chain)
                memcpy(&rows[draw, 0], self.chain.now.sources, size * sizeof(double))
            memcpy(self.random, &self.chain.random, sizeof(HugRandom))
        return saved

    def distances(self):
        row = np.empty(self.chain.data.padded, np.float32)
        cdef float[::1] view = row
        with nogil:
            self.kernel.measure(&self.chain, &view[0])
        return row

    def log_weights(self, mean, precision):
        cdef int n = self.chain.count, padded = self.chain.data.padded
        cdef double[::1] spread = np.append(np.reshape(mean, n), np.reshape(precision, n * n)).astype(np.float64)
        table = aligned_zeros((MIXTURE_LANES, padded), np.float32)
        cdef float[:, ::1] rows = table
        cdef float[:, ::1] room = aligned_zeros((MIXTURE_LANES * n + self.chain.data.tracers, padded), np.float32)
        with nogil:
            memcpy(&self.chain.random, self.random, sizeof(HugRandom))
            self.kernel.weigh(&self.chain, &spread[0], &room[0, 0], &rows[0, 0])
            memcpy(self.random, &self.chain.random, sizeof(HugRandom))
        return table
