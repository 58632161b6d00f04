"""Findings and file names as the text that the warehouse stores."""

import json
import re
from collections.abc import Iterable
from typing import Any

from ..domain.findings import Finding

_MARK = "$finding"
_UNDECODED = re.compile("[\ud800-\udfff]")


def dump_findings(findings: Iterable[Finding]) -> str:
    return storable(json.dumps(list(findings), default=_plain, ensure_ascii=False))


def parse_findings(text: str) -> list[Finding]:
    return json.loads(text, object_hook=lambda table: Finding(**table[_MARK]) if _MARK in table else table)


def storable(name: str) -> str:
    """A file name in a legacy encoding, as from a zip made on Windows, is not valid Unicode."""
    return _UNDECODED.sub(lambda byte: f"%{ord(byte[0]) & 0xFF:02X}", name)


def _plain(value: Any) -> Any:
    if isinstance(value, Finding):
        fields = {"code": value.code, "values": dict(value.values), "asset_id": value.asset_id}
        return {_MARK: {**fields, "severity": value.severity}}
    return value.item() if hasattr(value, "item") else str(value)
