"""How a sentence names one machine, several machines or a part."""

import pandas as pd

from ..domain.findings import Finding
from ..domain.text import name_for

IDS_NAMED = 3


def subject(machines: pd.DataFrame) -> Finding:
    """`machines` holds one or more rows of `History.machines`."""
    first = machines.iloc[0]
    if len(machines) > 1:
        ids, few = machines["asset_id"].head(IDS_NAMED).tolist(), len(machines) <= IDS_NAMED
        if machines["asset_type"].nunique(dropna=False) > 1 or pd.isna(first["asset_type"]):
            if few:
                return Finding("subject.several_with_ids", {"count": len(machines), "ids": ids})
            return Finding("subject.several", {"count": len(machines)})
        values = {"count": len(machines), "asset_type": first["asset_type"]}
        if few:
            return Finding("subject.type_with_ids", {**values, "ids": ids})
        return Finding("subject.type", values)
    name, name_ar = (
        name_for(code, first["name"], first["name_ar"]) or first["asset_type"] for code in ("en", "ar")
    )
    if pd.isna(name):
        return Finding("subject.id", {"id": first["asset_id"]})
    return Finding("subject.named", {"id": first["asset_id"], "name": name, "name_ar": name_ar})


def part_subject(component: str, asset_type: object) -> Finding:
    if isinstance(asset_type, str):
        return Finding("subject.part_of_type", {"component": component, "asset_type": asset_type})
    return Finding("subject.part", {"component": component})
