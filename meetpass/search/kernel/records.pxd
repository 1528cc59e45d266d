# The kernel's plain records. layouts.py gives numpy the same layouts; Cython checks they agree.

from libc.stdint cimport int32_t as i32, int64_t as i64, uint32_t as u32, uint64_t as u64

cdef enum:
    NONE = -1
    END_OF_TIME = 1000000000
    UNLINKED = -1000000000
    UNRANKED = 2

cdef enum WayKind:
    AHEAD      # use `first` goes before use `second`
    TOGETHER   # use `second` starts before use `first` of the same pool has ended
    WAIT_OUT   # use `first` starts after window `second`
    SLOW_DOWN  # use `first` lasts as long as window `second` asks
    OBEY       # the arc that use `first` of a rule stands for holds; `second` is its first use
    AVOID      # the route keeps off leg `second`, which makes use `first`
    KEEP       # the route takes leg `second`

cdef enum Table:
    LAG
    RELEASE
    FOLLOWING
    PRECEDING
    LEG_AT
    STATUS

cdef enum Status:
    OPEN
    BANNED
    CERTAIN

cdef enum Outcome:
    PAUSED
    FOUND
    EXHAUSTED
    OUT_OF_RANGE

cdef enum Verdict:
    CUT
    AGAIN
    SPLIT

cdef enum Stage:
    LOOKING
    REORDERING
    RETURNING

cdef enum Rule:
    PRIORITY
    FIFO
    FOFI
    RANK
    GUIDE

cdef enum Shape:
    WHOLE_RUNS
    BEFORE
    AFTER
    AROUND
    SHAPES

cdef struct Arc:
    i32 tail, head, lag, next_out, next_in, dropped

cdef struct Change:
    i32 event, old_time, arc

cdef struct Turn:
    i32 slot, value

cdef struct Charge:
    i64 weight, cost
    i32 event, due, increment, train

cdef struct Leg:
    i32 fork, tail, head, lag, earliest, planned

cdef struct Fork:
    i32 first_event, last_event, first_leg, end_leg

cdef struct Point:
    i32 distance, best_leg, early, is_certain, leg_count

cdef struct Mark:
    i32 changes, arcs, turns
    i64 total, worst

cdef struct Way:
    i32 kind, first, second

cdef struct Resource:
    i32 capacity, headway, exclusive, ordered, implied, block, rule
    i32 begin, end, first_window, end_window, longest, patience

cdef struct Use:
    i32 resource, start, end, direction, clearance, train, vehicle, enforced, leg
    i32 present, is_run, active
    i32 since, reach, position, heap_position, trouble_time, queued

cdef struct Window:
    i32 start, end, least, enforced

cdef struct Conflict:
    i32 first_way, end_way, time

cdef struct Probe:
    i64 rise, unshared
    i32 first_delay, end_delay

cdef struct Delay:
    i64 rise, charge

cdef struct Ranked:
    i64 key, position

cdef struct Branch:
    i32 event
    Way way
    i64 bound, expected

cdef struct Frame:
    Mark mark
    Branch taken, pending
    i64 bound, gap
    i32 is_open, reorders

cdef struct Decision:
    Mark mark
    i32 attempt, first_blame

cdef struct Step:
    Way way
    i32 parent, depth

cdef struct Candidate:
    i64 rating
    u64 outlook
    Way way
    i32 step, is_new, time, order


cdef inline i32 after(i32 time, i32 lag, i32 ticks) noexcept nogil:
    """`ticks` masks the bits below the second, which only a lag below a second hands on."""
    return (time & ~ticks if <u32>lag > <u32>ticks else time) + lag


cdef inline u64 scramble(u64 value) noexcept nogil:
    """The finalising mix of SplitMix64."""
    value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9ULL
    value = (value ^ (value >> 27)) * 0x94D049BB133111EBULL
    return value ^ (value >> 31)


cdef inline u64 pair_hash(i32 first, i32 second) noexcept nogil:
    return scramble((<u64>first << 32) + <u64>second + 0x9E3779B97F4A7C15ULL)


cdef inline i64 no_limit() noexcept nogil:
    return 1LL << 61


cdef inline i64 whole(double value) noexcept nogil:
    return <i64>min(value, <double>no_limit())
