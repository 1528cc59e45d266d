cimport cython
from libc.stdint cimport int64_t as i64

cdef i64 _NEVER, _BITS


@cython.final
cdef class Scanner:
    cdef readonly i64[::1] times, slot_of, first_slot, group_slot, arrival
    cdef readonly i64[:, ::1] aboard, onward
    cdef i64[::1] order, first_arc, tail, lag, latest, runs, filled, slot_time, slot_row
    cdef i64[::1] station, boards, alights, column, origin, goal, time, planned, by_start
    cdef double[::1] count
    cdef i64 transfer, penalty, passes

    @cython.locals(passes=i64, event=i64, time=i64, arc=i64, moved=bint, position=i64)
    cpdef bint settle(
        self, const i64[::1] floor, const i64[::1] extra, const i64[::1] feeder, const i64[::1] until
    ) noexcept nogil
    @cython.locals(cost=double, group=i64, slot=i64, value=i64, position=i64, here=i64)
    cpdef double route(self) noexcept nogil
    @cython.locals(legs=i64, group=i64, goal=i64, slot=i64, row=i64, value=i64)
    cpdef void trace(self, i64[:, ::1] found) noexcept nogil
    @cython.locals(position=i64, place=i64, row=i64, time=i64, slot=i64, is_instant=bint)
    cdef bint _sort(self) noexcept nogil
    @cython.locals(low=i64, high=i64, middle=i64)
    cdef inline i64 _first_from(self, i64 station, i64 time) noexcept nogil
    @cython.locals(position=i64, row=i64, slot=i64, goal=i64, goals=i64, there=i64, changed=i64)
    cdef bint _scan(self) noexcept nogil
