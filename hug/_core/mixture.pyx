# distutils: sources = csrc/mixture/sweep.c
"""Runs the full model's chain (csrc/mixture) on NumPy arrays, without the GIL."""

from libc.stddef cimport size_t
from libc.stdint cimport uint64_t
from libc.string cimport memcpy

import math

import numpy as np

from hug._core.dispatch import kernel_number


cdef extern from "mixture/mixture.h" nogil:
    enum:
        MIXTURE_LANES
        MIXTURE_MAX_SOURCES
        MIXTURE_MAX_TRACERS
        MIXTURE_REGIMES

    ctypedef enum HugKernel:
        pass

    ctypedef struct HugRandom:
        pass

    ctypedef struct MixtureData:
        int samples, padded, tracers, censored_count
        const float *values
        const float *present
        const float *gross_density
        const int *censored
        const double *slope
        const double *floor

    ctypedef struct MixturePrior:
        const double *low
        const double *high
        const unsigned char *source_is_free
        const unsigned char *noise_is_free
        double outlier_share, gross_share, noisy_variance
        int holds_shares_law

    ctypedef struct MixtureParameters:
        int count
        double *sources
        double *log_absolute
        double *log_relative
        double *log_variability
        double *log_shape
        double *log_rate
        double *regime_weights
        double *noisy_share

    ctypedef struct MixtureSteps:
        double *source
        double *stretch
        double *blur
        double *absolute
        double *relative
        double *variability

    ctypedef struct MixtureWork:
        float *weight
        float *has_gross

    ctypedef struct Mixture:
        MixtureData data
        MixturePrior prior
        MixtureParameters now
        MixtureSteps steps
        MixtureWork work
        float *shares
        HugRandom random
        double adaptation
        int trust_cells, shares_only

    size_t mixture_work_rows(int sources, int tracers)
    void mixture_attach_work(Mixture *chain, float *rows)
    void mixture_sweep(Mixture *chain, HugKernel kernel)


LANES = MIXTURE_LANES
MOST_TRACERS = MIXTURE_MAX_TRACERS
REGIMES = MIXTURE_REGIMES


def parameter_shapes(int n, int k):
    return {
        "sources": (n, k),
        "log_absolute": (k,),
        "log_relative": (k,),
        "log_variability": (n,),
        "log_shape": (REGIMES, n),
        "log_rate": (REGIMES, n),
        "regime_weights": (REGIMES,),
        "noisy_share": (1,),
    }


def step_count(int n, int k):
    return n * k + 2 * n * n + 2 * (k + 1) + n + 1


cdef inline double *take(double **rest, int count) noexcept:
    rest[0] += count
    return rest[0] - count


cdef class MixtureChain:
    cdef Mixture chain
    cdef HugKernel kernel
    cdef double[::1] parameters
    cdef uint64_t[::1] random
    cdef list buffers  # keeps alive all that `chain` points to

    def __cinit__(self, cells, prior, double[::1] parameters not None, double[::1] steps not None,
                  float[:, ::1] shares not None, uint64_t[::1] random not None, kernel=None):
        cdef int n = shares.shape[0], padded = shares.shape[1], k = len(cells.values)
        if not (2 <= n <= MIXTURE_MAX_SOURCES and 1 <= k <= MOST_TRACERS):
            raise ValueError(f"The chain takes 2 to {MIXTURE_MAX_SOURCES} sources and 1 to {MOST_TRACERS} tracers.")
        if padded % LANES or not 0 < cells.count <= padded or random.shape[0] != 4:
            raise ValueError("The chain's shares or generator have the wrong shape.")
        size = sum([math.prod(shape) for shape in parameter_shapes(n, k).values()])
        if parameters.shape[0] != size or steps.shape[0] != step_count(n, k):
            raise ValueError("The chain's parameters or steps have the wrong length.")
        self.kernel = <HugKernel><int>kernel_number(kernel)
        self.parameters, self.random, self.buffers = parameters, random, [steps, shares]
        self.chain.shares = &shares[0, 0]
        self.attach_cells(cells, k, padded)
        self.attach_prior(prior, n, k)
        self.attach_state(&parameters[0], &steps[0], n, k)
        # Rows that start on a cache line load faster.
        cdef float[::1] rows = np.zeros(mixture_work_rows(n, k) * padded + LANES, np.float32)
        self.buffers.append(rows)
        mixture_attach_work(&self.chain, &rows[-<size_t>&rows[0] % 64 // sizeof(float)])

    cdef const void *hold(self, array, dtype, tuple shape) except NULL:
        array = np.ascontiguousarray(array, dtype)
        if array.shape != shape:
            raise ValueError(f"The chain was given an array of shape {array.shape} in place of {shape}.")
        self.buffers.append(array)
        return <const void *><size_t>array.ctypes.data

    cdef attach_cells(self, cells, int k, int padded):
        cdef MixtureData *data = &self.chain.data
        if np.any((cells.censored < 0) | (cells.censored >= (k, cells.count))):
            raise ValueError("A censored cell lies outside the table.")
        data.samples, data.padded, data.tracers = cells.count, padded, k
        data.values = <const float *>self.hold(cells.values, np.float32, (k, padded))
        data.present = <const float *>self.hold(cells.present, np.float32, (k, padded))
        data.gross_density = <const float *>self.hold(cells.gross_density, np.float32, (k, padded))
        data.censored_count = len(cells.censored)
        data.censored = <const int *>self.hold(cells.censored, np.intc, (data.censored_count, 2))

    cdef attach_prior(self, given, int n, int k):
        cdef MixturePrior *prior = &self.chain.prior
        self.chain.data.slope = <const double *>self.hold(given.slope, np.float64, (k,))
        self.chain.data.floor = <const double *>self.hold(given.floor, np.float64, (k,))
        prior.low = <const double *>self.hold(given.low, np.float64, (k,))
        prior.high = <const double *>self.hold(given.high, np.float64, (k,))
        prior.source_is_free = <const unsigned char *>self.hold(given.free_cells(n), np.uint8, (n, k))
        prior.noise_is_free = <const unsigned char *>self.hold(given.noise_is_free, np.uint8, (k,))
        prior.outlier_share, prior.gross_share = given.outlier_share, given.gross_share
        prior.noisy_variance, prior.holds_shares_law = given.noisy_variance, given.holds_shares_law

    cdef attach_state(self, double *parameters, double *steps, int n, int k):
        cdef MixtureParameters *now = &self.chain.now
        now.count = n
        now.sources = take(&parameters, n * k)
        now.log_absolute = take(&parameters, k)
        now.log_relative = take(&parameters, k)
        now.log_variability = take(&parameters, n)
        now.log_shape = take(&parameters, MIXTURE_REGIMES * n)
        now.log_rate = take(&parameters, MIXTURE_REGIMES * n)
        now.regime_weights = take(&parameters, MIXTURE_REGIMES)
        now.noisy_share = parameters
        self.chain.steps.source = take(&steps, n * k)
        self.chain.steps.stretch = take(&steps, n * n)
        self.chain.steps.blur = take(&steps, n * n)
        self.chain.steps.absolute = take(&steps, k + 1)
        self.chain.steps.relative = take(&steps, k + 1)
        self.chain.steps.variability = steps

    def run(self, int draws, int sweeps_per_draw, *, double adaptation=0, bint trust_cells=False,
            bint shares_only=False):
        cdef Py_ssize_t size = self.parameters.shape[0], draw
        saved = np.empty((draws, size))
        cdef double[:, ::1] rows = saved
        self.chain.adaptation, self.chain.trust_cells, self.chain.shares_only = adaptation, trust_cells, shares_only
        with nogil:
            memcpy(&self.chain.random, &self.random[0], sizeof(HugRandom))
            for draw in range(draws):
                for _ in range(sweeps_per_draw):
                    mixture_sweep(&self.chain, self.kernel)
                memcpy(&rows[draw, 0], &self.parameters[0], size * sizeof(double))
            memcpy(&self.random[0], &self.chain.random, sizeof(HugRandom))
        return saved

    def cell_weights(self):
        return self.copy_rows(self.chain.work.weight, self.chain.data.tracers)

    def has_gross_cell(self):
        return self.copy_rows(self.chain.work.has_gross, 1)[0] > 0

    cdef copy_rows(self, const float *first, int count):
        table = np.empty((count, self.chain.data.padded), np.float32)
        cdef float[:, ::1] rows = table
        memcpy(&rows[0, 0], first, count * rows.shape[1] * sizeof(float))
        return table[:, :self.chain.data.samples]
