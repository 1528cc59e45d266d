cimport cython

from meetpass.search.kernel.records cimport *


@cython.final
cdef class Schedule:
    cdef readonly i32 origin, train_count, fixed_arcs, arc_count
    cdef readonly bint maximum, is_feasible, out_of_range
    cdef readonly i64 total, worst, limit_hits
    cdef public i64 work, total_limit, worst_limit
    cdef readonly i32[::1] time, release, lag, train_of, first_event, charged, due
    cdef readonly i64[::1] weight, cost
    cdef readonly Arc[::1] arcs
    cdef i32[::1] first_out, first_in, queue, moved, has_moved
    cdef Change[::1] changes
    cdef i32 change_count, reported, queue_size, moved_count
    cdef Mark root
    cdef bint is_rooted

    @cython.locals(event=i32)
    cpdef impose(self, const i32[::1] times)
    cdef Mark mark(self) noexcept nogil
    cdef void undo(self, Mark mark) noexcept nogil
    cdef bint is_within_limits(self) noexcept nogil
    cdef bint add_arc(self, i32 tail, i32 head, i32 lag) except -1 nogil
    cdef bint _push_on(self, i32 new_arc) except -1 nogil
    cdef bint has_arc(self, i32 tail, i32 head, i32 lag) noexcept nogil
    cdef bint is_tight(self, i32 arc) noexcept nogil
    cdef int drop_arc(self, i32 arc) except -1 nogil
    cdef int relax(self) except -1 nogil
    cdef i32 _earliest(self, i32 event) noexcept nogil
    cdef void _find_worst(self) noexcept nogil
    cdef void forget_changes(self) noexcept nogil
    cdef void compact_arcs(self) noexcept nogil
    cdef void collect_moved(self) noexcept nogil
    cdef inline void _link(self, i32 arc) noexcept nogil
    cdef inline void _note_moved(self, i32 event) noexcept nogil
    cdef inline int _move(self, i32 event, i32 time, i32 arc) except -1 nogil
    cdef inline int _enqueue(self, i32 entry) except -1 nogil
    cdef int _grow(self) except -1 with gil
