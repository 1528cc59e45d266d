"""Solve for each of nine indicators, and rank the plans by efficiency."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING

import attrs

from meetpass.cli.arguments import Option, given_among
from meetpass.cli.report import print_indicators
from meetpass.cli.studies import add_study_arguments, run_study
from meetpass.cli.terminal import print_table

if TYPE_CHECKING:
    from meetpass.decision.results import Comparison


def _names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",")]


def add_arguments(parser: ArgumentParser) -> None:
    own: list[Option] = [
        ("--indicators", "NAME,NAME,...", _names, "those to compare by; all nine unless given"),
        ("--rounds", "N", int, "how often inefficient formulations get targets: 5 unless given"),
        ("--time-limit", "SECONDS", float, "for all solves: 45 unless given; inf for none"),
    ]
    add_study_arguments(parser, own)


def run(arguments: Namespace) -> int:
    from meetpass.decision.comparing import compare_formulations
    from meetpass.decision.options import ComparisonOptions

    options = ComparisonOptions(**given_among(arguments, attrs.fields_dict(ComparisonOptions)))
    comparison = run_study(
        arguments,
        options.time_limit,
        lambda subject, show, stop: compare_formulations(subject, options, show, stop),
        _describe,
        _print_comparison,
    )
    return 0 if comparison.plans else 1


def _describe(comparison: Comparison) -> str:
    rounds = len(comparison.efficient_by_round)
    return f"{f'round {rounds}, improving' if rounds else 'solving'} {comparison.working_on}"


def _print_comparison(name: str, comparison: Comparison) -> None:
    plans, stopped = comparison.plans, ", stopped" if comparison.stopped else ""
    verdict = f"{sum(plan.is_efficient for plan in plans)} of {len(plans)} plans efficient"
    if not plans:
        verdict = "infeasible" if comparison.is_infeasible else "no plan"
    print(f"{name}: {verdict} ({comparison.seconds:.3f} s{stopped})")
    if not plans:
        return
    if len(comparison.efficient_by_round) > 1:
        print(f"  Efficient by round  {', '.join(map(str, comparison.efficient_by_round))}")
    ranks = {plan.formulation: str(rank) for rank, plan in enumerate(plans, 1)}
    rows = (
        (
            ranks[plan.formulation],
            plan.formulation,
            "optimal" if plan.is_optimal else "feasible",
            f"{plan.effort:.2f} s",
            f"{plan.efficiency:.3f}",
            f"{plan.slack:.1%}",
            f"same as {ranks[plan.same_as]}"
            if plan.same_as
            else ", ".join(f"{ranks[peer]} ({share:.0%})" for peer, share in plan.peers.items()),
            plan.last_target,
        )
        for plan in plans
    )
    header = "Plan", "Formulation", "Status", "Effort", "Efficiency", "Slack", "Peers", "Target"
    print()
    print_table(header, rows, right=[0, 3, 4, 5])
    print_indicators([{n: plan.indicators[n] for n in comparison.indicators} for plan in plans])
