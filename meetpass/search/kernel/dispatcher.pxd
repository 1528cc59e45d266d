cimport cython

from meetpass.search.kernel.occupancy cimport Occupancy
from meetpass.search.kernel.records cimport *
from meetpass.search.kernel.schedule cimport Schedule
from meetpass.search.kernel.ways cimport Ways


@cython.final
cdef class Dispatcher:
    cdef Schedule schedule
    cdef Occupancy occupancy
    cdef Ways ways
    cdef i32[::1] standing, blames, jams, aside
    cdef Decision[::1] decisions
    cdef Ranked[::1] ranked
    cdef i32 rule, depth, attempt, first_blame, blame_count, least_wait
    cdef readonly i64 nodes, dead_ends, aside_count

    @cython.locals(outcome=int)
    cpdef int run(self, i64 work) except -1
    cdef int _advance(self, i64 work_limit) except -1 nogil
    cdef bint _decide(self) except -1 nogil
    cdef int _rank_ways(self) except -1 nogil
    @cython.locals(major=i64, minor=i64, is_pool=bint)
    cdef i64 _reluctance(self, Way way) noexcept nogil
    @cython.locals(major=i64)
    cdef i64 _reluctance_to_avoid(self, Way way) noexcept nogil
    @cython.locals(rank=i32)
    cdef i32 _last_rank(self) noexcept nogil
    @cython.locals(wait=i32)
    cdef i32 _own_wait(self, i32 train) noexcept nogil
    @cython.locals(major=i64, minor=i64)
    cdef i64 _reluctance_to_obey(self, Way way) noexcept nogil
    cdef i64 _leaving_time(self, Way way) noexcept nogil
    @cython.locals(is_by_route=bint, misses_deadline=bint)
    cdef int _blame_cycle(self, Mark mark) except -1 nogil
    cdef int _blame_lateness(self, i32 event, Mark mark) except -1 nogil
    cdef int _blame_arc(self, i32 arc, Mark mark) except -1 nogil
    cdef int _blame_routes(self, Way way) except -1 nogil
    cdef int _blame(self, i32 level) except -1 nogil
    cdef i32 _level_of(self, i32 arc, i32 turn) noexcept nogil
    cdef bint _put_aside(self) noexcept nogil
    cdef bint _jump_back(self) except -1 nogil
    cdef int _make_room(self, i32 ways) except -1 with gil
