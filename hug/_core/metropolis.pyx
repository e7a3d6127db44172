# distutils:sources=[csrc/planar/hull.c,csrc/planar/shape.c,csrc/planar/depths.c,csrc/planar/kernel_portable.c,csrc/planar/kernel_neon.c,csrc/planar/kernel_avx2.c,csrc/planar/kernel_avx2_narrow.c,csrc/planar/kernel_avx512.c]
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
from hug._core.native cimport HUG_BLOCK, HUG_MAX_SAMPLES, HUG_MAX_SOURCES, HUG_MIN_SOURCES, HugPlane, HugPoint
from hug._core.planes cimport PreparedPlanes

import math

import numpy as np

from hug._core.arrays import aligned_zeros, require_fit, saved_array
from hug._core.dispatch import kernel_number

# Above this share of accepted steps, preparing the screen after each costs more than it saves.
cdef double SCREEN_BELOW = 0.3
# Where a typical allowance buys more than this share of the samples, the table of cuts is fine enough to try first.
cdef double CUTS_ABOVE = 0.05


@cython.final
@cython.auto_pickle(False)
cdef class Walker:
    def __cinit__(self, PreparedPlanes prepared not None, settings, seed, kernel):
        self.prepared, self.planes, self.axes = prepared, prepared.planes, prepared.axes
        self.plane_count = prepared.count
        self.kernel = native.hug_planar_kernel(<native.HugKernel><int>kernel_number(kernel))
        self.interaction_radius = settings.interaction_radius
        _make_workspace(self)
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
        # Finite, so that no room at all buys no sample rather than NaN of them.
        self.energy.samples_per_energy = min(1 / self.energy.unexplained_sample, 1e100)
        self.energy.source = weights[2] / temperature
        self.energy.close_pair = weights[3] / temperature
        cdef bint hot = self.energy.samples_per_energy > CUTS_ABOVE * self.plane.count
        self.first_level = native.HUG_CUTS_LEVEL if hot else self.plane.uncounted.next_level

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
        _write_back(self)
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
            if _gap(view):
                _tally(self, view, &self.planes[number], 0, INT_MAX)
            statistics[number, 0] = view.mismatch
            statistics[number, 1] = <double>view.unexplained.least / self.planes[number].count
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


cdef _make_workspace(Walker walker):
    walker.memory = aligned_zeros((sizeof(Workspace),), np.uint8)
    cdef Workspace *space = <Workspace *><size_t>walker.memory.ctypes.data
    walker.now, walker.trial = &space.views[0], &space.views[1]
    walker.proposals, walker.screen = &space.proposals, &space.screen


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
    walker.kernel.draw(&walker.streams, &walker.moves, walker.proposals)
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
    native.hug_measure(walker.kernel, &view.shape, walker.interaction_radius)
    _survey(view, &walker.planes[plane_number])


cdef void _write_back(Walker walker) noexcept nogil:
    """The steps keep the plane's two tracers up to date in the view alone."""
    cdef int source
    for source in range(walker.now.shape.count):
        walker.sources[source, walker.axes[walker.plane_number, 0]] = walker.now.shape.sources[source].x
        walker.sources[source, walker.axes[walker.plane_number, 1]] = walker.now.shape.sources[source].y


cdef inline void _survey(View *view, const HugPlane *plane) noexcept nogil:
    """Compare a new shape with the samples, as far as that needs no look at them."""
    view.mismatch = fabs(view.shape.area * plane.inverse_area - 1)
    view.unexplained = plane.uncounted


cdef inline void _tally(Walker walker, View *view, const HugPlane *plane, int level, int enough) noexcept nogil:
    walker.work += walker.kernel.tally(&view.unexplained, plane, &view.shape, level, enough)


cdef inline void _narrow(Walker walker, View *view, int enough) noexcept nogil:
    _tally(walker, view, walker.plane, view.unexplained.next_level, enough)


cdef void _walk_block(Walker walker, int end, int64_t work_limit, bint fresh) noexcept nogil:
    cdef View *now = walker.now
    cdef View *trial = walker.trial
    cdef bint worth_screening = walker.acceptance < SCREEN_BELOW, screening = walker.screening
    cdef int first = walker.cursor, step = first, accepted = 0
    if fresh or not (worth_screening and screening):
        screening = worth_screening and _prepare_screen(walker, now)
    while step < end and walker.work < work_limit:
        if screening:
            step = walker.kernel.screen(walker.screen, walker.plane, walker.proposals, step, end)
            if step == end:
                break
        if _step(walker, now, trial, step, screening):
            now, trial = trial, now
            accepted += 1
            screening = worth_screening and _prepare_screen(walker, now)
        step += 1
    walker.now, walker.trial, walker.screening, walker.cursor = now, trial, screening, step
    walker.work += (step - first) * (4 if screening else 4 + now.shape.count * now.shape.count)
    walker.acceptance += (accepted - walker.acceptance * (step - first)) / (8 * HUG_BLOCK)


cdef inline bint _prepare_screen(Walker walker, View *now) noexcept nogil:
    # The screen credits every proposal with the whole gap between the bounds.
    while _gap(now) > walker.plane.count // 512:
        _narrow(walker, now, INT_MAX)
    return walker.kernel.prepare(walker.screen, walker.plane, &now.shape, now.unexplained.most, &walker.energy)


cdef inline int _gap(const View *view) noexcept nogil:
    return view.unexplained.most - view.unexplained.least


cdef inline bint _step(Walker walker, View *now, View *trial, int step, bint screening) noexcept nogil:
    """Judge one proposal. If it is accepted, `trial` is the new pattern."""
    cdef int count = now.shape.count, source = native.hug_picked_source(walker.proposals, step, count)
    cdef double room = walker.proposals.allowance[step]
    cdef HugPoint place
    cdef Py_ssize_t tracer
    place.x, place.y = walker.proposals.x[step], walker.proposals.y[step]

    if walker.proposals.growth[step] == 0:
        place.x += now.shape.sources[source].x
        place.y += now.shape.sources[source].y
        if max(fabs(place.x - 0.5), fabs(place.y - 0.5)) >= 0.5:
            return False
        _move(walker, now, trial, count, source, place)
        return _affordable(walker, now, trial, room, (now.shape.corner_bits | trial.shape.corner_bits) >> source & 1)

    if walker.proposals.growth[step] > 0:
        if count == HUG_MAX_SOURCES:
            walker.crowded = True
            return False
        room += walker.energy.log_birth_ratio[count] - walker.energy.source
        if room + native.hug_energy_held(&walker.energy, walker.plane, &now.shape, now.unexplained.most) < 0:
            return False
        _move(walker, now, trial, count + 1, count, place)
        if not _affordable(walker, now, trial, room, trial.shape.corner_bits >> count & 1):
            return False
        # The plane cannot see the other coordinates, so they are drawn only for a birth that is accepted.
        _scatter(walker, count)
        return True

    if count == HUG_MIN_SOURCES:
        return False
    room -= walker.energy.log_birth_ratio[count - 1] - walker.energy.source
    _move(walker, now, trial, count - 1, source, now.shape.sources[count - 1])
    if not _affordable(walker, now, trial, room, now.shape.corner_bits >> source & 1):
        if screening:
            native.hug_screen_learn(walker.screen, source, trial.unexplained.least)
        return False
    for tracer in range(walker.sources.shape[1]):
        walker.sources[source, tracer] = walker.sources[count - 1, tracer]
    return True


cdef inline void _move(Walker walker, View *now, View *trial, int count, int source, HugPoint place) noexcept nogil:
    native.hug_move(walker.kernel, &trial.shape, &now.shape, count, source, place, walker.interaction_radius)
    _survey(trial, walker.plane)
    trial.unexplained.next_level = walker.first_level


cdef inline bint _affordable(Walker walker, View *now, View *trial, double room, bint hull_changes) noexcept nogil:
    """Whether the trial's energy exceeds the present one by no more than `room`, looking at few samples."""
    if trial.shape.close_pairs != now.shape.close_pairs:
        room -= walker.energy.close_pair * (trial.shape.close_pairs - now.shape.close_pairs)
    if not hull_changes:
        trial.unexplained = now.unexplained
        return room >= 0
    room -= walker.energy.area * (trial.mismatch - now.mismatch)
    cdef int spare = _whole_samples(room * walker.energy.samples_per_energy)
    while trial.unexplained.most - now.unexplained.least > spare:
        if trial.unexplained.least - now.unexplained.most > spare:
            return False
        if _gap(now) > _gap(trial):
            _narrow(walker, now, INT_MAX)
        else:
            _narrow(walker, trial, now.unexplained.most + spare)
    return True


cdef inline int _whole_samples(double samples) noexcept nogil:
    """Rounded down, and kept far from overflow."""
    samples = max(min(samples, 2.0 * HUG_MAX_SAMPLES), -2.0 * HUG_MAX_SAMPLES)
    return <int>samples - (<int>samples > samples)
