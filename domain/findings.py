"""Something worth telling the reader, as a code and values that a catalogue puts into words."""

from collections.abc import Mapping
from dataclasses import dataclass, field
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


def plain(value: Any) -> Any:
    """For `json.dumps(default=...)`: findings inside findings, NumPy scalars and dates."""
    if isinstance(value, Finding):
        return {"code": value.code, "values": dict(value.values)}
    return value.tolist() if hasattr(value, "tolist") else str(value)
