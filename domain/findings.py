"""Something worth telling the reader, as a code and values that a catalogue puts into words."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from datetime import date
from typing import Any, Literal

Severity = Literal["note", "warning"]


@dataclass(frozen=True, slots=True)
class Finding:
    """`code` is a catalogue key. `values` hold only what JSON can, with dates as ISO text.

    A finding about one machine carries its `asset_id`, which the message may use as `{asset_id}`.
    """

    code: str
    values: Mapping[str, Any] = field(default_factory=dict)
    asset_id: str | None = None
    severity: Severity = "note"


_FIELDS = tuple(each.name for each in fields(Finding))


def plain(value: Any) -> Any:
    """For `json.dumps(default=...)`: findings, NumPy values and dates."""
    if isinstance(value, Finding):
        return {**{name: getattr(value, name) for name in _FIELDS}, "values": dict(value.values)}
    if isinstance(value, date):
        return value.isoformat()
    return value.tolist() if hasattr(value, "tolist") else str(value)


def revived(table: dict[str, Any]) -> Any:
    """For `json.loads(object_hook=...)`: the findings that `plain` wrote."""
    return Finding(**table) if table.keys() == set(_FIELDS) else table
