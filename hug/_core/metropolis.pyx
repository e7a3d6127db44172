# distutils:sources=[csrc/planar/hull.c,csrc/planar/shape.c,csrc/planar/depths.c,csrc/planar/kernel_portable.c,csrc/planar/kernel_neon.c,csrc/planar/kernel_avx2.c,csrc/planar/kernel_avx512.c]
"""Birth, death and change moves in one plane: the paper's Algorithm MH.

With U the energy and T the temperature, a birth that makes n sources is accepted with probability
min(1, (p_d / p_b) exp(-dU / T) / n), a death with the inverse ratio, and a change with min(1, exp(-dU / T)).
The uniform number is drawn first, as an allowance for dU / T, so bounds on dU settle most steps.
"""

cimport cython
from libc.limits cimport INT_MAX
from libc.math cimport fabs, log
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy

from hug._core cimport native
from hug._core.native cimport HUG_BLOCK, HUG_MAX_SOURCES, HUG_MIN_SOURCES, HugPlane, HugPoint
from hug._core.planes cimport PreparedPlanes

import math

import numpy as np

from hug._core.arrays import require_fit, saved_array
from hug._core.dispatch import kernel_number

# Above this share of accepted steps, preparing the screen after each costs more than it saves.
cdef double SCREEN_BELOW = 0.3


@cython.final
@cython.auto_pickle(False)
cdef class Walker:
    def __cinit__(self, PreparedPlanes prepared not None, settings, seed, kernel):
        self.prepared, self.planes, self.axes = prepared, prepared.planes, prepared.axes
        self.plane_count = prepared.count
        self.kernel = native.hug_planar_kernel(<native.HugKernel><int>kernel_number(kernel))
        self.interaction_radius = settings.interaction_radius
        self.now, self.trial = &self.views[0], &self.views[1]
        _share_out_moves(self, settings)

        _set_generator(&self.random, np.random.SFC64(seed).state["state"]["state"])
        self.sources = np.zeros((HUG_MAX_SOURCES, prepared.tracers))
        self.now.shape.count = settings.initial_sources
        for source in range(self.now.shape.count):
            _scatter(self, source)
        native.hug_streams_seed(&self.streams, &self.random)
        _draw_block(self)
        _enter(self, 0)

    cdef void aim(self, Py_ssize_t plane_number, const double *weights, double temperature) noexcept nogil:
        """Choose the law of the next steps."""
        if plane_number != self.plane_number:
            _enter(self, plane_number)
        self.energy.area = weights[0] / temperature
        self.energy.unexplained_sample = weights[1] / temperature / self.plane.count
        self.energy.samples_per_energy = 1 / self.energy.unexplained_sample
        self.energy.source = weights[2] / temperature
        self.energy.close_pair = weights[3] / temperature

    cdef int64_t walk(self, int64_t steps, int64_t work_limit) noexcept nogil:
        """Take steps until there were so many, or `work` reaches its limit. Returns how many were taken."""
        cdef int64_t taken = 0
        cdef int first
        while taken < steps and self.work < work_limit:
            if self.cursor == HUG_BLOCK:
                _draw_block(self)
            first = self.cursor
            _walk_block(self, <int>min(<int64_t>HUG_BLOCK, first + steps - taken), work_limit, taken == 0)
            taken += self.cursor - first
        return taken

    cdef void measure(self, double[:, ::1] statistics) noexcept nogil:
        """The four statistics of the pattern in every plane. Those of the current plane are the cached ones."""
        cdef Py_ssize_t number
        cdef View *view
        for number in range(self.plane_count):
            view = self.now
            if number != self.plane_number:
                view = self.trial
                _project(self, view, number)
            if view.least < view.most:
                _tally(self, view, &self.planes[number], 0, INT_MAX)
            statistics[number, 0] = view.mismatch
            statistics[number, 1] = <double>view.least / self.planes[number].count
            statistics[number, 2] = view.shape.count
            statistics[number, 3] = view.shape.close_pairs

    @property
    def pattern(self):
        return np.array(self.sources[:self.now.shape.count])

    def get_state(self):
        cdef uint64_t[:, ::1] streams = np.empty((4, native.HUG_STREAMS), dtype=np.uint64)
        memcpy(&streams[0, 0], &self.block_start, sizeof(self.block_start))
        return {
            "chain_pattern": self.pattern,
            "chain_generator": np.array([self.random.a, self.random.b, self.random.c, self.random.counter], np.uint64),
            "chain_streams": np.array(streams),
            "chain_cursor": np.array(self.cursor, dtype=np.int64),
            "chain_plane": np.array(self.plane_number, dtype=np.int64),
            "chain_crowded": np.array(self.crowded, dtype=bool),
        }

    def set_state(self, state):
        pattern = saved_array(state, "chain_pattern", np.float64, (None, self.sources.shape[1]))
        generator = saved_array(state, "chain_generator", np.uint64, (4,))
        cdef const uint64_t[:, ::1] streams = saved_array(state, "chain_streams", np.uint64, (4, native.HUG_STREAMS))
        cursor = int(saved_array(state, "chain_cursor", np.int64, ()))
        plane_number = int(saved_array(state, "chain_plane", np.int64, ()))
        crowded = bool(saved_array(state, "chain_crowded", bool, ()))
        require_fit(HUG_MIN_SOURCES <= len(pattern) <= HUG_MAX_SOURCES, "chain_pattern")
        require_fit(((pattern >= 0) & (pattern <= 1)).all(), "chain_pattern")
        require_fit(0 <= cursor <= HUG_BLOCK, "chain_cursor")
        require_fit(0 <= plane_number < self.plane_count, "chain_plane")

        np.asarray(self.sources)[:len(pattern)] = pattern
        self.now.shape.count = len(pattern)
        _set_generator(&self.random, generator)
        memcpy(&self.streams, &streams[0, 0], sizeof(self.streams))
        _draw_block(self)
        self.cursor, self.crowded = cursor, crowded
        _enter(self, plane_number)

    def skip_proposals(self, Py_ssize_t count):
        cdef float[:, ::1] skipped = np.empty((count, 5), dtype=np.float32)
        for row in range(count):
            if self.cursor == HUG_BLOCK:
                _draw_block(self)
            skipped[row, 0] = self.proposals.growth[self.cursor]
            skipped[row, 1] = <float>self.proposals.pick[self.cursor] / (1 << native.HUG_PICK_BITS)
            skipped[row, 2] = self.proposals.x[self.cursor]
            skipped[row, 3] = self.proposals.y[self.cursor]
            skipped[row, 4] = self.proposals.allowance[self.cursor]
            self.cursor += 1
        return np.asarray(skipped)


cdef _share_out_moves(Walker walker, settings):
    birth, death = settings.birth_probability, settings.death_probability
    idle = max(0.0, 1 - birth - death - settings.change_probability)
    tickets = native.HUG_MOVE_TICKETS
    walker.moves.birth_tickets = min(math.ceil(birth * tickets), tickets - 1)
    walker.moves.death_tickets = min(math.ceil(death * tickets), tickets - walker.moves.birth_tickets)
    walker.moves.change_tickets = max(
        0, tickets - walker.moves.birth_tickets - walker.moves.death_tickets - math.ceil(idle * tickets - 0.5)
    )
    walker.moves.change_radius = settings.change_radius
    # The odds are those of the tickets, so that rounding the probabilities leaves the law as it is.
    cdef double odds = <double>walker.moves.death_tickets / walker.moves.birth_tickets if birth else 1
    for count in range(HUG_MAX_SOURCES):
        walker.energy.log_birth_ratio[count] = log(odds / (count + 1))


cdef _set_generator(native.HugRandom *random, words):
    random.a, random.b, random.c, random.counter = words.tolist()


cdef void _draw_block(Walker walker) noexcept nogil:
    walker.block_start = walker.streams
    walker.kernel.draw(&walker.streams, &walker.moves, &walker.proposals)
    walker.cursor = 0


cdef void _scatter(Walker walker, int source) noexcept nogil:
    cdef Py_ssize_t tracer
    for tracer in range(walker.sources.shape[1]):
        walker.sources[source, tracer] = native.hug_random_uniform(&walker.random)


cdef void _enter(Walker walker, Py_ssize_t plane_number) noexcept nogil:
    walker.plane_number = plane_number
    walker.plane = &walker.planes[plane_number]
    _project(walker, walker.now, plane_number)


cdef void _project(Walker walker, View *view, Py_ssize_t plane_number) noexcept nogil:
    cdef int source
    view.shape.count = walker.now.shape.count
    for source in range(view.shape.count):
        view.shape.sources[source].x = walker.sources[source, walker.axes[plane_number, 0]]
        view.shape.sources[source].y = walker.sources[source, walker.axes[plane_number, 1]]
    walker.kernel.measure(&view.shape, walker.interaction_radius)
    _survey(walker, view, &walker.planes[plane_number])


cdef inline void _survey(Walker walker, View *view, const HugPlane *plane) noexcept nogil:
    """Compare a new shape with the samples, as far as that needs no look at them."""
    view.mismatch = fabs(view.shape.area * plane.inverse_area - 1)
    view.least, view.most, view.level = 0, plane.count, plane.top_level
    walker.work += view.shape.count * view.shape.count


cdef inline void _tally(Walker walker, View *view, const HugPlane *plane, int level, int enough) noexcept nogil:
    cdef native.HugTally tally = walker.kernel.tally(plane, &view.shape, level, enough)
    view.least, view.most, view.level = tally.least, tally.most, level
    walker.work += <int64_t>tally.groups_seen * view.shape.count


cdef inline void _narrow(Walker walker, View *view, int enough) noexcept nogil:
    _tally(walker, view, walker.plane, max(view.level - 1, 0), enough)


cdef void _walk_block(Walker walker, int end, int64_t work_limit, bint fresh) noexcept nogil:
    cdef bint worth_screening = walker.acceptance < SCREEN_BELOW
    cdef int first = walker.cursor, step = first, accepted = 0
    if fresh or not (worth_screening and walker.screening):
        walker.screening = worth_screening and _prepare_screen(walker)
    while step < end and walker.work < work_limit:
        if walker.screening:
            step = walker.kernel.screen(&walker.screen, walker.plane, &walker.proposals, step, end)
            if step == end:
                break
        if _step(walker, step):
            accepted += 1
            walker.screening = worth_screening and _prepare_screen(walker)
        step += 1
    walker.cursor = step
    walker.work += 4 * (step - first)
    walker.acceptance += (accepted - walker.acceptance * (step - first)) / (8 * HUG_BLOCK)


cdef bint _prepare_screen(Walker walker) noexcept nogil:
    cdef View *now = walker.now
    # The screen credits every proposal with the whole gap between the bounds.
    while now.most - now.least > walker.plane.count // 512:
        _narrow(walker, now, INT_MAX)
    return walker.kernel.prepare(&walker.screen, walker.plane, &now.shape, now.most, &walker.energy)


cdef inline bint _step(Walker walker, int step) noexcept nogil:
    """Judge one proposal, and make the move if it is accepted."""
    cdef const native.HugShape *shape = &walker.now.shape
    cdef native.HugShape *proposed = &walker.trial.shape
    cdef int count = shape.count, growth
    cdef int source = native.hug_picked_source(&walker.proposals, step, count)
    cdef double room = walker.proposals.allowance[step]
    cdef HugPoint place
    place.x, place.y = walker.proposals.x[step], walker.proposals.y[step]
    if walker.proposals.growth[step] == 0:
        growth = 0
        place.x += shape.sources[source].x
        place.y += shape.sources[source].y
        if max(fabs(place.x - 0.5), fabs(place.y - 0.5)) >= 0.5:
            return False
    elif walker.proposals.growth[step] > 0:
        growth = 1
        if count == HUG_MAX_SOURCES:
            walker.crowded = True
            return False
        source = count
        room += walker.energy.log_birth_ratio[count] - walker.energy.source
    else:
        growth = -1
        if count == HUG_MIN_SOURCES:
            return False
        place = shape.sources[count - 1]
        room -= walker.energy.log_birth_ratio[count - 1] - walker.energy.source

    walker.kernel.move(proposed, shape, count + growth, source, place.x, place.y, walker.interaction_radius)
    _survey(walker, walker.trial, walker.plane)
    cdef bint was_corner = native.hug_shape_has_corner(shape, source)
    cdef bint is_corner = (growth >= 0) & native.hug_shape_has_corner(proposed, source)
    if not _affordable(walker, room, was_corner | is_corner):
        if walker.screening and growth < 0:
            native.hug_screen_learn(&walker.screen, source, walker.trial.least)
        return False
    _commit(walker, growth, source, place)
    return True


cdef inline bint _affordable(Walker walker, double room, bint hull_changes) noexcept nogil:
    """Whether the trial's energy exceeds the present one by no more than `room`, looking at few samples."""
    cdef View *now = walker.now
    cdef View *trial = walker.trial
    cdef double sample_cost = walker.energy.unexplained_sample, spare
    room -= walker.energy.close_pair * (trial.shape.close_pairs - now.shape.close_pairs)
    if not hull_changes:
        trial.least, trial.most, trial.level = now.least, now.most, now.level
        return room >= 0
    room -= walker.energy.area * (trial.mismatch - now.mismatch)
    while sample_cost * (trial.most - now.least) > room:
        if sample_cost * (trial.least - now.most) > room:
            return False
        if now.most - now.least > trial.most - trial.least:
            _narrow(walker, now, INT_MAX)
        else:
            # Rounded up, so that a count which stops there is sure to be refused.
            spare = room * walker.energy.samples_per_energy * (1 + 1e-9)
            _narrow(walker, trial, now.most + <int>spare if fabs(spare) < walker.plane.count else INT_MAX)
    return True


cdef inline void _commit(Walker walker, int growth, int source, HugPoint place) noexcept nogil:
    cdef Py_ssize_t tracer
    walker.now, walker.trial = walker.trial, walker.now
    if growth < 0:
        for tracer in range(walker.sources.shape[1]):
            walker.sources[source, tracer] = walker.sources[walker.now.shape.count, tracer]
    elif growth > 0:
        # The plane cannot see the other coordinates, so they are drawn only for a birth that is accepted.
        _scatter(walker, source)
    walker.sources[source, walker.axes[walker.plane_number, 0]] = place.x
    walker.sources[source, walker.axes[walker.plane_number, 1]] = place.y
