"""The compiled search. Each module is plain Python whose C types stand in the .pxd beside it.

Every `run` method releases the GIL and returns after about as much work as it was given, so
threads, time limits and stopping are all handled outside. One unit of work is about a
nanosecond, but it is counted and not timed, which makes a search repeatable.
"""

from importlib.util import find_spec

if find_spec(f"{__name__}.shared") is None:
    raise ImportError(
        "the search kernel of Meetpass is not compiled; run `python packaging/bootstrap.py setup`"
    )
