"""A problem as a mixed-integer linear program on HiGHS, with its conflicts added as they occur."""
