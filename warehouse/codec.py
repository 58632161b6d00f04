"""Findings as the JSON that the warehouse stores."""

import json
from collections.abc import Iterable
from typing import Any

from ..domain.findings import Finding

_MARK = "$finding"


def dump_findings(findings: Iterable[Finding]) -> str:
    return json.dumps(list(findings), default=_plain, ensure_ascii=False)


def parse_findings(text: str) -> list[Finding]:
    return json.loads(text, object_hook=lambda table: Finding(**table[_MARK]) if _MARK in table else table)


def _plain(value: Any) -> Any:
    if isinstance(value, Finding):
        fields = {"code": value.code, "values": dict(value.values), "asset_id": value.asset_id}
        return {_MARK: {**fields, "severity": value.severity}}
    return value.item() if hasattr(value, "item") else str(value)
