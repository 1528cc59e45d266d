cimport cython

from meetpass.search.kernel.occupancy cimport Occupancy
from meetpass.search.kernel.records cimport *
from meetpass.search.kernel.routes cimport Routes
from meetpass.search.kernel.schedule cimport Schedule


@cython.final
cdef class Ways:
    cdef readonly Schedule schedule
    cdef readonly Routes routes
    cdef readonly Occupancy occupancy
    cdef Conflict[::1] conflicts
    cdef Way[::1] ways
    cdef Arc[::1] spelled
    cdef i32[::1] guide, guide_route, needed
    cdef bint keeps_routes
    cdef i32 conflict_count, way_count

    @cython.locals(position=i32)
    cpdef colliding_trains(self, i32 begin, i32 end)
    cdef void clear(self) noexcept nogil
    cdef int list_conflicts(self, i32 use, bint every_way) except -1 nogil
    cdef int list_earliest(self, bint every_way) except -1 nogil
    cdef int _list_pool(self, i32 use, bint every_way) except -1 nogil
    cdef int _list_rule(self, i32 first) except -1 nogil
    cdef inline int _add_avoidance(self, i32 use) except -1 nogil
    cdef i32 _first_to_leave(self, i32 count, i32 but) noexcept nogil
    cdef inline int _begin(self, i32 time) except -1 nogil
    cdef inline int _add(self, i32 kind, i32 first, i32 second) except -1 nogil
    cdef int _grow(self) except -1 with gil
    @cython.locals(following=bint, step=i32)
    cdef i32 spell(self, Way way) noexcept nogil
    cdef inline i32 _spell_one(self, i32 count, i32 tail, i32 head, i32 lag) noexcept nogil
    cdef bint take(self, Way way) except -1 nogil
    cdef bint _take_legs(self, Way way) except -1 nogil
    cdef i32 _list_legs(self, Way way) noexcept nogil
    cdef inline bint _is_block(self, i32 use) noexcept nogil
    cdef bint _take_along(self, Way way, bint first_on, bint second_on) except -1 nogil
    cdef inline Way _beside(self, Way way, bint first_on, bint second_on) noexcept nogil
    @cython.locals(is_past=bint)
    cdef inline i32 _next_block(self, i32 use, bint onwards, i32 previous) noexcept nogil
    cdef bint is_taken(self, Way way) noexcept nogil
    @cython.locals(distance=i32)
    cdef i32 distance_from_guide(self, Way way) noexcept nogil
    cdef inline bint _is_guided(self, i32 leg) noexcept nogil
    cdef i32 held_event(self, Way way) noexcept nogil
    @cython.locals(delay=i32)
    cdef i32 delay(self, Way way) noexcept nogil
