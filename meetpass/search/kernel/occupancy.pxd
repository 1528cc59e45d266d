cimport cython

from meetpass.search.kernel.records cimport *
from meetpass.search.kernel.routes cimport Routes
from meetpass.search.kernel.schedule cimport Schedule


@cython.final
cdef class Occupancy:
    cdef readonly Schedule schedule
    cdef readonly Routes routes
    cdef readonly Resource[::1] resources
    cdef readonly Use[::1] uses
    cdef readonly Window[::1] windows
    cdef readonly i32[::1] order, troubled
    cdef readonly i32 trouble_count
    cdef i32[::1] first_use, uses_at, seen_time, seen_leg, checked, standing
    cdef i32 check_count, last_check_count
    cdef bint past_horizon, is_audited
    cdef object audit

    cdef int update(self) except -1 nogil
    cdef int _run_audit(self) except -1 with gil
    cdef void set_present(self, i32 train, bint present) noexcept nogil
    cdef void _reroute(self, i32 event) noexcept nogil
    cdef void _activate(self, i32 use) noexcept nogil
    cdef void _measure_longest(self, i32 number) noexcept nogil
    cdef inline void _check(self, i32 use) noexcept nogil
    cdef inline void _refile(self, i32 use) noexcept nogil
    cdef inline void _check_with_followers(self, i32 use) noexcept nogil
    cdef inline bint _sorts_before(self, i32 use, i32 other) noexcept nogil
    cdef inline bint _counts(self, i32 use) noexcept nogil
    cdef i32 _trouble_time(self, i32 use) noexcept nogil
    @cython.locals(time=i32)
    cdef i32 _breach_time(self, i32 use) noexcept nogil
    cdef bint holds(self, i32 use) noexcept nogil
    cdef i32 next_rival(self, i32 use, i32 rival) noexcept nogil
    cdef inline bint _clash(self, i32 earlier, i32 later) noexcept nogil
    @cython.locals(cleared=bint)
    cdef inline bint _is_clear(self, i32 ahead, i32 behind) noexcept nogil
    cdef bint breaks_window(self, i32 use, i32 window) noexcept nogil
    cdef bint finds_full(self, i32 use) noexcept nogil
    cdef inline void _file_trouble(self, i32 use, i32 time) noexcept nogil
    cdef void _sift(self, i32 use, i32 position) noexcept nogil
    cdef inline bint _is_sooner(self, i32 use, i32 other) noexcept nogil
    @cython.locals(digest=u64)
    cdef u64 _signature(self) noexcept nogil
