cimport cython

from meetpass.search.kernel.occupancy cimport Occupancy
from meetpass.search.kernel.records cimport *
from meetpass.search.kernel.schedule cimport Schedule
from meetpass.search.kernel.ways cimport Ways


cdef int _by_outlook(const void* left, const void* right) noexcept nogil
cdef int _by_rating(const void* left, const void* right) noexcept nogil
cdef int _by_order(const void* left, const void* right) noexcept nogil


@cython.final
cdef class Beam:
    cdef Schedule schedule
    cdef Occupancy occupancy
    cdef Ways ways
    cdef i32[::1] latest, path, route
    cdef i64[::1] estimates
    cdef u64[::1] outlooks
    cdef Step[::1] steps
    cdef Mark[::1] marks
    cdef Candidate[::1] layer, offspring
    cdef Ranked[::1] times
    cdef Way[::1] choices
    cdef i32 width, step_count, depth, layer_size, offspring_count, cursor, front
    cdef i64 estimate
    cdef u64 outlook
    cdef double foresight
    cdef readonly i64 nodes
    cdef readonly i32 stuck_train

    @cython.locals(latest=i64, leg=i32)
    cdef void _find_latest(self) noexcept nogil
    @cython.locals(outcome=int)
    cpdef int run(self, i64 work) except -1
    cdef int _advance(self, i64 work_limit) except -1 nogil
    cdef bint _expand(self, Candidate parent) except -1 nogil
    cdef void _note_stuck(self, Way way) noexcept nogil
    cdef int _add(self, Candidate candidate) except -1 nogil
    cdef bint _go_to(self, i32 step) except -1 nogil
    cdef int _follow(self) except -1 nogil
    @cython.locals(estimate=i64, least=i64, outlook=u64)
    cdef int _estimate(self, i32 use) except -1 nogil
    @cython.locals(cost=i64)
    cdef i64 _own_cost(self, Way way) noexcept nogil
    @cython.locals(late=i64)
    cdef inline i64 _cost_of(self, i32 event, i32 time) noexcept nogil
    cdef int _next_layer(self) except -1 nogil
    cdef int _make_room(self, i32 depth, i32 choices) except -1 with gil
