"""Solve a line, and print each solution as orders that can be read out."""

import json
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from meetpass.cli import planning
from meetpass.clock import format_day_time, format_time
from meetpass.commands import stop_on_interrupt
from meetpass.phrases import counted

if TYPE_CHECKING:
    from meetpass.dispatch import Order


def add_arguments(parser: ArgumentParser) -> None:
    planning.add_line(parser)
    planning.add_solving(parser, *planning.LIMITS, *planning.ALTERNATIVES)
    parser.add_argument("--json", action="store_true", help="print the orders as JSON")


def run(arguments: Namespace) -> int:
    from meetpass.dispatch import list_orders

    options, line = planning.options_of(arguments), planning.open_line(arguments)
    with stop_on_interrupt() as stop:
        result = planning.solve_quietly(line, options, stop)
    lists = [(solution, list_orders(solution)) for solution in result.solutions]
    if arguments.json:
        plans = [{"cost": round(s.cost, 6), "orders": as_json(orders)} for s, orders in lists]
        print(json.dumps({"status": result.status, "note": result.note, "solutions": plans}))
        return 0 if lists else 1
    for number, (solution, orders) in enumerate(lists, 1):
        until = solution.conflict_free_until
        span = "" if until is None else f", until {format_day_time(until)}"
        print("\n" * (number > 1), end="")
        print(f"Solution {number}: cost {solution.cost:.2f}, {counted(len(orders), 'order')}{span}")
        for position, order in enumerate(orders, 1):
            print(f"{position:3}. {order}")
    if result.note:
        print(result.note)
    return 0 if lists else 1


def as_json(orders: Iterable["Order"]) -> list[dict[str, Any]]:
    return [
        {
            "kind": order.kind,
            "train": order.train,
            "at": order.at,
            "until": format_time(order.until, seconds=True),
            "seconds": order.seconds,
            "cause": order.cause,
            "others": order.others,
            "change": order.change,
            "text": str(order),
        }
        for order in orders
    ]
