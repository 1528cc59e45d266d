cimport cython

from meetpass.search.kernel.records cimport *
from meetpass.search.kernel.schedule cimport Schedule


@cython.final
cdef class Routes:
    cdef readonly Schedule schedule
    cdef readonly Leg[::1] legs
    cdef Fork[::1] forks
    cdef Point[::1] points
    cdef i32[::1] first_fork, least_release

    @cython.locals(leg=i32)
    cpdef bint follow(self, const i32[::1] route, bint firmly) except -1
    @cython.locals(position=i32)
    cpdef bans(self, i32 turns)
    cdef inline bint is_run(self, i32 leg) noexcept nogil
    cdef inline bint is_certain(self, i32 leg) noexcept nogil
    cdef inline i32 latest_turn(self, i32 fork) noexcept nogil
    cdef bint avoid(self, i32 leg) except -1 nogil
    cdef bint keep(self, i32 leg) except -1 nogil
    cdef bint keep_planned(self, i32 fork) except -1 nogil
    cdef int reopen(self, i32 fork) except -1 nogil
    cdef i32 detour(self, i32 leg) noexcept nogil
    cdef bint _lay(self, i32 fork, bint is_lowering) except -1 nogil
    @cython.locals(distance=i32)
    cdef void _measure(self, Fork fork, i32 but) noexcept nogil
    cdef int _classify(self, Fork fork) except -1 nogil
    cdef int _link(self, Fork fork) except -1 nogil
    cdef bint _time(self, Fork fork, bint is_lowering) except -1 nogil
