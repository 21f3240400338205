"""Problems as a page shows them: a setting goes by its label, where the command line gives its key."""

import re
from collections.abc import Iterable
from dataclasses import replace
from string import Formatter

from assessment.errors import Problem
from assessment.models import describe
from assessment.stock import Stock
from assessment.stock.describing import Description, look_up

_POSITION = re.compile(r"(.*), value (\d+)", re.DOTALL)


def in_words(problems: Iterable[Problem], stock: Stock | None = None) -> list[str]:
    """A line for each problem. With the `stock`, labels are those of its model."""
    return [str(_labelled(problem, stock)) for problem in problems]


def _described(key: str, stock: Stock | None) -> Description | None:
    description = look_up(key)
    return describe(stock, key) if description and stock else description


def _labelled(problem: Problem, stock: Stock | None) -> Problem:
    key, place = problem.where, ""
    if problem.cell and problem.where == str(problem.cell):
        key, place = problem.cell.table, problem.where.removeprefix(problem.cell.table)
    elif position := _POSITION.fullmatch(problem.where):
        key, place = position[1], f", value {position[2]}"
    if not (description := _described(key, stock)):
        return problem
    problem = replace(problem, where=description.full_label + place)
    if not problem.on_a_page:
        return problem
    gaps = [name for _, name, _, _ in Formatter().parse(problem.on_a_page) if name]
    labels = {name: f"“{part.label}”" for name in gaps if (part := _described(f"{key}.{name}", stock))}
    return replace(problem, what=problem.on_a_page.format_map(labels), fix="")
