"""Simulated annealing over weights, planes and patterns: the paper's Algorithm SA."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport exp, log, pow, sqrt
from libc.stdint cimport int64_t

from hug._core.metropolis cimport Walker
from hug._core.native cimport hug_random_normal, hug_random_uniform

from collections import namedtuple

import numpy as np

from hug._core.arrays import as_log_weights, require_fit, saved_array
from hug._core.planes import PreparedPlanes
from hug._core.settings import ChainSettings
from hug.errors import HugError

Saved = namedtuple("Saved", ["iteration", "pattern", "statistics", "weights", "temperature"], module=__name__)

# In the units of Walker.work: about a hundredth of a second, or a tenth on the portable kernel.
cdef int64_t WORK_BETWEEN_REPORTS = 1 << 21


def progress_of(state):
    progress = float(saved_array(state, "chain_progress", np.float64, ()))
    require_fit(0 <= progress <= 1, "chain_progress")
    return progress


@cython.final
@cython.auto_pickle(False)
cdef class Chain:
    cdef Walker walker
    cdef int64_t iterations, sweeps_per_iteration, steps_per_sweep, saves
    cdef double initial_temperature, final_temperature, cooling_rate
    cdef bint logarithmic
    cdef double prior_mean[4]
    cdef double prior_variance[4]
    cdef const double[::1] log_plane_weights
    cdef bint planes_alike

    # How many iterations are done, how many sweeps (visits to a plane) of the next, and how many steps of the next.
    cdef int64_t iteration, sweep, step
    cdef double weights[4]
    cdef double temperature
    cdef double[::1] cumulative_plane_odds
    cdef bint busy

    def __cinit__(self, samples, planes, settings, seed, *, plane_weights=None, kernel=None):
        if not isinstance(settings, ChainSettings):
            raise HugError(f"settings must be a ChainSettings, not {type(settings).__name__}.")
        prepared = planes if isinstance(planes, PreparedPlanes) else PreparedPlanes(samples, planes)
        self.walker = Walker(prepared, settings, seed, kernel)
        self.log_plane_weights = as_log_weights(plane_weights, self.walker.plane_count)
        self.planes_alike = not np.any(self.log_plane_weights)
        self.cumulative_plane_odds = np.empty(self.walker.plane_count)
        self.iterations = settings.iterations
        self.sweeps_per_iteration = settings.planes_per_iteration or self.walker.plane_count
        self.steps_per_sweep = settings.steps_per_plane
        self.saves = min(settings.saves, settings.iterations)
        self.initial_temperature, self.final_temperature = settings.initial_temperature, settings.final_temperature
        self.cooling_rate, self.logarithmic = settings.cooling_rate, settings.cooling == "logarithmic"
        self.prior_mean, self.prior_variance = list(settings.prior_mean), list(settings.prior_variance)

    def run(self, report):
        cdef int64_t next_save
        cdef double[:, ::1] statistics
        self._require_idle()
        while self.iteration < self.iterations:
            next_save = self._next_save()
            statistics = np.empty((self.walker.plane_count, 4))
            self._require_idle()
            self.busy = True
            with nogil:
                self._advance(next_save)
                if self.iteration == next_save:
                    self.walker.measure(statistics)
            self.busy = False
            saved = None
            if self.iteration == next_save:
                weights = np.array(self.weights)
                saved = Saved(self.iteration, self.pattern, np.asarray(statistics), weights, self.temperature)
            if not report(saved):
                return
            PyErr_CheckSignals()

    def get_state(self):
        self._require_idle()
        return {
            **self.walker.get_state(),
            "chain_position": np.array([self.iteration, self.sweep, self.step], dtype=np.int64),
            "chain_weights": np.array(self.weights),
            "chain_progress": np.array(self.progress),
        }

    def set_state(self, state):
        self._require_idle()
        iteration, sweep, step = saved_array(state, "chain_position", np.int64, (3,)).tolist()
        weights = saved_array(state, "chain_weights", np.float64, (4,))
        require_fit(0 <= sweep < self.sweeps_per_iteration and 0 <= step < self.steps_per_sweep, "chain_position")
        require_fit((0, 0, 0) <= (iteration, sweep, step) <= (self.iterations, 0, 0), "chain_position")
        require_fit(((weights >= 0) & (weights < 1e40)).all(), "chain_weights")
        require_fit(progress_of(state) == self._progress_at(iteration, sweep, step), "chain_progress")
        self.walker.set_state(state)
        self.iteration, self.sweep, self.step = iteration, sweep, step
        self.weights = weights.tolist()
        self._cool()

    @property
    def progress(self):
        return self._progress_at(self.iteration, self.sweep, self.step)

    @property
    def pattern(self):
        self._require_idle()
        return self.walker.pattern

    @property
    def crowded(self):
        return self.walker.crowded

    cdef _require_idle(self):
        if self.busy:
            raise RuntimeError("This chain is running in another thread.")

    cdef double _progress_at(self, int64_t iteration, int64_t sweep, int64_t step):
        if iteration == self.iterations:
            return 1
        cdef double part = (sweep + <double>step / self.steps_per_sweep) / self.sweeps_per_iteration
        return min((iteration + part) / self.iterations, 1 - 1e-15)

    cdef _next_save(self):
        # In Python's integers, as the products can exceed 64 bits.
        cdef object done = self.iteration, saves = self.saves, iterations = self.iterations
        return ((done * saves // iterations + 1) * iterations + saves - 1) // saves

    cdef void _advance(self, int64_t last_iteration) noexcept nogil:
        """Run to the end of an iteration, or pause at any step before it once a report is due."""
        cdef Py_ssize_t plane_number
        self.walker.work = 0
        while self.iteration < last_iteration and self.walker.work < WORK_BETWEEN_REPORTS:
            if self.step == 0 and self.sweep == 0:
                self._cool()
                self._draw_weights()
            plane_number = self._draw_plane() if self.step == 0 else self.walker.plane_number
            self.walker.aim(plane_number, self.weights, self.temperature)
            # The limit lies ahead, so that a sweep for which numbers were drawn always gets its first step.
            self.step += self.walker.walk(self.steps_per_sweep - self.step, self.walker.work + WORK_BETWEEN_REPORTS)
            if self.step == self.steps_per_sweep:
                self.step = 0
                self.sweep += 1
            if self.sweep == self.sweeps_per_iteration:
                self.sweep = 0
                self.iteration += 1

    cdef void _cool(self) noexcept nogil:
        """Set the temperature of the coming iteration, and the planes' odds at it."""
        cdef double done = <double>self.iteration, total = 0
        cdef double share = 1 / (1 + log(1 + done)) if self.logarithmic else pow(self.cooling_rate, done)
        cdef Py_ssize_t number
        self.temperature = max(self.initial_temperature * share, self.final_temperature)
        if not self.planes_alike:
            for number in range(self.walker.plane_count):
                total += exp(self.log_plane_weights[number] / self.temperature)
                self.cumulative_plane_odds[number] = total
            self.walker.work += 4 * self.walker.plane_count

    cdef void _draw_weights(self) noexcept nogil:
        """No mean is negative, so at least half of the draws are kept."""
        cdef double spread
        cdef int term
        for term in range(4):
            spread = sqrt(self.prior_variance[term] * self.temperature)
            self.weights[term] = self.prior_mean[term] if spread == 0 else 0
            while spread > 0 and self.weights[term] <= 0:
                self.weights[term] = self.prior_mean[term] + spread * hug_random_normal(&self.walker.random)
        self.walker.work += 40

    cdef Py_ssize_t _draw_plane(self) noexcept nogil:
        cdef double drawn = hug_random_uniform(&self.walker.random)
        cdef Py_ssize_t low = 0, high = self.walker.plane_count - 1, middle
        if self.planes_alike:
            return <Py_ssize_t>(drawn * self.walker.plane_count)
        drawn *= self.cumulative_plane_odds[high]
        while low < high:
            middle = (low + high) // 2
            if drawn < self.cumulative_plane_odds[middle]:
                high = middle
            else:
                low = middle + 1
        return low
