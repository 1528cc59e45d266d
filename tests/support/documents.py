"""JSON documents with one value changed."""

import copy

from hypothesis import strategies as st

GONE = object()


def changed(document, path, value):
    document = target = copy.deepcopy(document)
    *parents, last = [int(key) if key.isdigit() else key for key in path.split("/")]
    for key in parents:
        target = target[key]
    if value is GONE:
        del target[last]
    else:
        target[last] = value
    return document


def paths(value, prefix=""):
    entries = value.items() if isinstance(value, dict) else enumerate(value)
    for key, item in entries:
        yield f"{prefix}{key}"
        if isinstance(item, dict | list):
            yield from paths(item, f"{prefix}{key}/")


ANYTHING = st.recursive(
    st.none()
    | st.booleans()
    | st.integers()
    | st.floats()
    | st.text()
    | st.sampled_from(["Berg", "101", "7:00", 10**400]),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(), inner, max_size=3),
    max_leaves=4,
)
