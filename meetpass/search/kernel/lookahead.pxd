cimport cython

from meetpass.search.kernel.occupancy cimport Occupancy
from meetpass.search.kernel.records cimport *
from meetpass.search.kernel.schedule cimport Schedule
from meetpass.search.kernel.ways cimport Ways


cdef int by_key(const void* left, const void* right) noexcept nogil


@cython.final
cdef class Lookahead:
    cdef Schedule schedule
    cdef Occupancy occupancy
    cdef readonly Ways ways
    cdef Probe[::1] probes
    cdef Delay[::1] delays
    cdef Ranked[::1] ranked
    cdef i64[::1] claimed, claiming, cost_before, floors, lacking
    cdef i32[::1] group
    cdef bint has_floors
    cdef i32 delay_count, ranked_count, charge_count
    cdef i64 bound

    @cython.locals(least=i64, work_limit=i64)
    cdef bint look(self, i32 most_uses) except -1 nogil
    cdef void _add_floors(self) noexcept nogil
    @cython.locals(least=i64)
    cdef i64 _probe_conflict(self, i32 conflict) except -1 nogil
    @cython.locals(dearest=i64)
    cdef int _probe(self, i32 way) except -1 nogil
    cdef int _make_room(self, i32 delays) except -1 with gil
    @cython.locals(share=i64)
    cdef void _share_out(self) noexcept nogil
    @cython.locals(rise=i64)
    cdef inline i64 _unclaimed(self, i32 way) noexcept nogil
    cdef inline void _claim(self, i32 way, i64 share) noexcept nogil
