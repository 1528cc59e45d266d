cimport cython

from meetpass.search.kernel.lookahead cimport Lookahead
from meetpass.search.kernel.occupancy cimport Occupancy
from meetpass.search.kernel.records cimport *
from meetpass.search.kernel.schedule cimport Schedule
from meetpass.search.kernel.ways cimport Ways


@cython.final
cdef class Branching:
    cdef Schedule schedule
    cdef Occupancy occupancy
    cdef readonly Ways ways
    cdef readonly Lookahead lookahead
    cdef double[::1] surprise
    cdef i32[::1] is_free
    cdef bint guided
    cdef public i32 most_uses
    cdef double pessimism
    cdef i64 bound, gap, usual_gap, cheapest_swap
    cdef Branch first, second
    cdef Way change, no_change
    cdef i32 cursor

    @cython.locals(room=i64, score=double, best_score=double)
    cdef int choose(self) except -1 nogil
    @cython.locals(verdict=int)
    cdef int _follow_guide(self) except -1 nogil
    cdef i32 _guided_way(self, Conflict conflict) noexcept nogil
    @cython.locals(open_ways=i32)
    cdef i32 _rule_out(self, Conflict conflict, i64 room) noexcept nogil
    cdef i32 _closed_avoidance(self, Conflict conflict) noexcept nogil
    cdef inline Way _keeping(self, i32 avoidance) noexcept nogil
    @cython.locals(low=double, high=double, rise=double)
    cdef double _score(self, Conflict conflict, i32 open_ways) noexcept nogil
    cdef i32 _cheapest(self, Conflict conflict, i32 but) noexcept nogil
    cdef void _split(self, Conflict conflict) noexcept nogil
    cdef void _split_routes(self, Conflict conflict, i32 cheapest) noexcept nogil
    cdef Branch _branch(self, i32 way) noexcept nogil
    cdef void learn(self, Branch branch, i64 rise, i64 gap) noexcept nogil
    cdef void begin_reordering(self) noexcept nogil
    @cython.locals(work_limit=i64)
    cdef int reorder(self) except -1 nogil
    @cython.locals(leg=i32, held=i32, other=i32)
    cdef bint _name_change(self, i32 position) noexcept nogil
    cdef i32 _follower(self, i32 position) noexcept nogil
