cimport cython

from meetpass.search.kernel.occupancy cimport Occupancy
from meetpass.search.kernel.records cimport *
from meetpass.search.kernel.schedule cimport Schedule
from meetpass.search.kernel.tree cimport Tree
from meetpass.search.kernel.ways cimport Ways


@cython.final
cdef class Neighbourhood:
    cdef Schedule schedule
    cdef Occupancy occupancy
    cdef Ways ways
    cdef readonly Tree tree
    cdef i32[::1] freed, is_freed, dropped
    cdef Arc[::1] better
    cdef Change[::1] better_times
    cdef Turn[::1] better_turns
    cdef i32 better_time_count, better_turn_count
    cdef readonly double[::1] sizes, gains, efforts
    cdef u64 random_state
    cdef i32 freed_count, dropped_count, better_count, live_arcs, since, until, kind
    cdef Mark before, opened
    cdef bint is_moving
    cdef i64 node_limit, work_before
    cdef public i64 nodes_a_move
    cdef public double temperature, fairness, by_place
    cdef public i32 focus
    cdef readonly i64 moves

    @cython.locals(outcome=int)
    cpdef int run(self, i64 work) except -1
    cdef int _advance(self, i64 work_limit) except -1 nogil
    cdef double _random(self) noexcept nogil
    @cython.locals(value=i32)
    cdef i32 _below(self, i32 count) noexcept nogil
    @cython.locals(outcome=int)
    cpdef bint return_to_plan(self, i32 fork) except -1
    cdef void _begin_move(self) noexcept nogil
    @cython.locals(at_worst=bint)
    cdef int _open_move(self) except -1 nogil
    cdef i32 _pick_kind(self) noexcept nogil
    cdef i32 _seed_event(self, bint at_worst) noexcept nogil
    cdef inline i32 _held_by(self, i32 arc) noexcept nogil
    @cython.locals(chosen=i32, nearest=i32)
    cdef i32 _random_neighbour(self, i32 train) noexcept nogil
    cdef void _free(self, i32 train) noexcept nogil
    @cython.locals(count=i32, is_new=bint)
    cdef i32 _random_arc_of(self, i32 train, bint to_others) noexcept nogil
    cdef inline bint _is_loose(self, i32 arc) noexcept nogil
    cdef int _drop_arcs(self, i32 first_event, i32 end_event) except -1 nogil
    cdef int _reopen_routes_of(self, i32 train) except -1 nogil
    cdef int _reopen(self, i32 number) except -1 nogil
    cdef int _drop(self, i32 arc) except -1 nogil
    cdef int _keep_plan(self) except -1 nogil
    cdef int _restore_plan(self) except -1 nogil
    cdef bint _close_move(self, bint searched_through) except -1 nogil
    cdef bint _end_move(self) except -1 nogil
    cdef void _settle(self, i32 first_new_arc) noexcept nogil
    cdef inline void _drop_if_slack(self, i32 arc) noexcept nogil
    cdef int _make_room(self) except -1 with gil
