"""Runs the models in the order that their references imply, and drops each after its last reader."""

import re
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from graphlib import TopologicalSorter
from pathlib import Path

from ..sql import Connection, build, read, scalar

_TABLE = re.compile(r'"table_name":"(\w+)"')
_OWN_NAME = re.compile(r'"key":"(\w+)"')  # of a WITH clause
_known_references: dict[str, frozenset[str]] = {}


@dataclass(frozen=True)
class Step:
    """Leaves a temporary table of the step's name, unless no other step reads it."""

    reads: frozenset[str]
    run: Callable[[], object]


def references(connection: Connection, query: str) -> frozenset[str]:
    """The tables that a SELECT reads, as DuckDB's own parser sees them."""
    if query not in _known_references:
        tree = scalar(connection, "SELECT json_serialize_sql(?::VARCHAR)", query)
        if tree.startswith('{"error":true'):
            raise ValueError(f"{tree} in {query}")
        _known_references[query] = frozenset(_TABLE.findall(tree)) - frozenset(_OWN_NAME.findall(tree))
    return _known_references[query]


def model_steps(connection: Connection, folder: Path) -> dict[str, Step]:
    return {
        file.stem: Step(references(connection, read(file)), partial(build, connection, file))
        for file in sorted(folder.glob("*.sql"))
    }


def in_order(steps: Mapping[str, Step]) -> list[str]:
    """Each step follows those that it reads. Of those that are ready, the one listed first runs first."""
    sorter = TopologicalSorter({name: step.reads & steps.keys() for name, step in steps.items()})
    sorter.prepare()
    places = {name: place for place, name in enumerate(steps)}
    order, ready = [], set[str]()
    while sorter.is_active():
        ready.update(sorter.get_ready())
        order.append(min(ready, key=places.__getitem__))
        ready.remove(order[-1])
        sorter.done(order[-1])
    return order


def run_steps(connection: Connection, steps: Mapping[str, Step]) -> None:
    readers = Counter(table for step in steps.values() for table in step.reads & steps.keys())
    for name in in_order(steps):
        steps[name].run()
        for table in steps[name].reads & steps.keys():
            readers[table] -= 1
            if not readers[table]:
                connection.execute(f"DROP TABLE temp.{table}")
