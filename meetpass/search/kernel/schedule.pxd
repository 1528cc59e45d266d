cimport cython

from meetpass.search.kernel.records cimport *


@cython.final
cdef class Schedule:
    cdef readonly i32 origin, train_count, fixed_arcs, arc_count, ticks, tick_bits
    cdef readonly bint maximum, has_routes, is_imposed, ticks_ran_out
    cdef public bint is_feasible, out_of_range
    cdef readonly i64 total, worst, limit_hits
    cdef public i64 work, total_limit, worst_limit
    cdef readonly i32[::1] time, train_of, first_event, charged, weight
    cdef readonly i32[::1] lag, release, following, preceding, leg_at, status
    cdef readonly Charge[::1] charges
    cdef readonly Arc[::1] arcs
    cdef i32[::1] state, root_state, root_time, first_out, first_in, queue, moved, has_moved
    cdef Change[::1] changes
    cdef Turn[::1] turns
    cdef i32 change_count, turn_count, reported, queue_size, moved_count, refused
    cdef Mark root
    cdef bint is_rooted

    @cython.locals(event=i32, slot=i32, has_route=bint)
    cpdef impose(self, const i32[::1] times, const i32[::1] route)
    cdef Mark mark(self) noexcept nogil
    cdef void undo(self, Mark mark) noexcept nogil
    cdef void _undo_arcs(self, i32 count) noexcept nogil
    cdef inline i64 cost_at(self, i32 charge, i32 time) noexcept nogil
    cdef inline i32 arrival(self, i32 arc) noexcept nogil
    cdef bint is_within_limits(self) noexcept nogil
    cdef bint add_arc(self, i32 tail, i32 head, i32 lag) except -1 nogil
    cdef bint hold(self, i32 event, i32 time, i32 tail, i32 cause) except -1 nogil
    cdef bint _is_swap(self, i32 tail, i32 first) noexcept nogil
    @cython.locals(is_later=bint)
    cdef inline bint _push_on(self, i32 event, i32 time, i32 tail, i32 cause) except -1 nogil
    cdef int turn(self, i32 table, i32 index, i32 value) except -1 nogil
    cdef bint has_arc(self, i32 tail, i32 head, i32 lag) noexcept nogil
    cdef bint has_arcs_at(self, i32 event) noexcept nogil
    cdef bint is_tight(self, i32 arc) noexcept nogil
    cdef int drop_arc(self, i32 arc) except -1 nogil
    cdef int relax(self) except -1 nogil
    cdef i32 _earliest(self, i32 event) noexcept nogil
    cdef inline i32 event_before(self, i32 event) noexcept nogil
    cdef void _find_worst(self) noexcept nogil
    cdef void forget_changes(self) noexcept nogil
    cdef void compact_arcs(self) noexcept nogil
    cdef void collect_moved(self) noexcept nogil
    cdef inline void _link(self, i32 arc) noexcept nogil
    cdef inline void _note_moved(self, i32 event) noexcept nogil
    cdef inline int move(self, i32 event, i32 time, i32 arc) except -1 nogil
    cdef inline int enqueue(self, i32 entry) except -1 nogil
    cdef int _grow(self) except -1 with gil
