"""Keeps the old names of modules that have moved, so that programs and Prefect deployments go on working."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

# Old name: new name, both under `siyana`. A package takes its modules along.
MOVED = {
    "analysis.economics": "analysis.models.economics",
    "analysis.investment": "analysis.advice.replacement",
    "analysis.life": "analysis.models.life",
    "analysis.maintenance": "analysis.advice.pm",
    "analysis.monthly": "analysis.report",
    "analysis.policy": "analysis.models.pm",
    **{f"domain.{name}": f"domain.i18n.{name}" for name in ("catalogue", "language")},
    **{
        f"domain.{name}": f"domain.schema.{name}"
        for name in ("columns", "frames", "history", "outputs", "records")
    },
    **{f"flows.{name}": f"flows.delivery.{name}" for name in ("cycle", "owed", "schedule", "status")},
    **{f"flows.{name}": f"flows.run.{name}" for name in ("exporting", "publish", "request", "site", "steps")},
    **{f"flows.{name}": f"flows.runtime.{name}" for name in ("child", "faults", "progress")},
    "flows.group": "flows.sites",
    "flows.orchestration": "flows.prefect",
}


def new_name(module: str) -> str | None:
    top, *parts = module.split(".")
    home = MOVED.get(".".join(parts[:2])) if top == "siyana" else None
    return home and ".".join([top, home, *parts[2:]])


class _Forwarder(MetaPathFinder, Loader):
    def find_spec(
        self, fullname: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        return ModuleSpec(fullname, self) if new_name(fullname) else None

    def exec_module(self, module: ModuleType) -> None:
        # The same module under both names, so that its classes and state are not doubled.
        sys.modules[module.__name__] = import_module(new_name(module.__name__) or "")


def forward_old_names() -> None:
    sys.meta_path.insert(0, _Forwarder())
