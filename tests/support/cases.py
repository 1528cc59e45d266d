"""Small random lines with all their plans. MEETPASS_SEEDS sets how many each test takes."""

import os
from functools import cache

from tests.support.brute_force import Rules
from tests.support.lines import random_line

SEEDS = range(int(os.environ.get("MEETPASS_SEEDS", "40")))
SIZES = [(3, 4), (4, 2), (3, 3), (2, 6), (4, 3), (3, 3), (3, 2)]


@cache
def enumerated(seed, zero_margins=True, horizon=None):
    line = random_line(seed, *SIZES[seed % len(SIZES)], zero_margins=zero_margins)
    rules = Rules(line, horizon)
    return line, rules, list(rules.plans_by_order())


def costs_by_order(rules, orders, objective):
    return sorted(min(rules.cost(plan, objective) for plan in plans) for plans in orders)
