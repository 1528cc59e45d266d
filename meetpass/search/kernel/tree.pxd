cimport cython

from meetpass.search.kernel.branching cimport Branching
from meetpass.search.kernel.occupancy cimport Occupancy
from meetpass.search.kernel.records cimport *
from meetpass.search.kernel.schedule cimport Schedule
from meetpass.search.kernel.ways cimport Ways


@cython.final
cdef class Tree:
    cdef Schedule schedule
    cdef Occupancy occupancy
    cdef Ways ways
    cdef readonly Branching branching
    cdef Frame[::1] frames
    cdef i32 depth, stage
    cdef i64 node_bound
    cdef readonly i64 nodes
    cdef public bint enumerates

    cdef void begin(self, i64 bound) noexcept nogil
    @cython.locals(outcome=int)
    cpdef int run(self, i64 work) except -1
    cdef int advance(self, i64 work_limit) except -1 nogil
    cdef int _visit(self) except -1 nogil
    cdef void _learn(self, bint failed) noexcept nogil
    cdef int _split(self, bint reorders) except -1 nogil
    cdef int _descend(self, Branch branch) except -1 nogil
    cdef int _backtrack(self) except -1 nogil
    cdef int _grow(self) except -1 with gil
