from tests.support.lines import line_of, train


def crossing(*more, **lists):
    """101 and 302 meet at C by the timetable, with nobody held."""
    return line_of(
        train("101", 1, "A 8:00, B 8:10, C 8:20-8:22, D 8:32, E 8:42"),
        train("302", 2, "E 8:00, D 8:10, C 8:20-8:22, B 8:32, A 8:42"),
        *more,
        names="ABCDE",
        segment={"headway_s": 60},
        middle={"capacity": 2},
        **lists,
    )
