"""What each path held when it was last loaded, so that an unchanged file need not be read again."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict
from json import dumps, loads

from ..domain.schema.records import FileCount, Reading, Receipt
from .codec import dump_findings, parse_findings, storable
from .database import Warehouse
from .sql import Connection, append, records


def stored_receipts(warehouse: Warehouse) -> dict[str, Receipt]:
    """By the file's absolute path."""
    receipts = {}
    for row in records(warehouse.connection, "FROM receipts"):
        counts = tuple(FileCount(**count) for count in loads(row.pop("counts")))
        findings = tuple(parse_findings(row.pop("findings")))
        receipts[row["origin"]] = Receipt(**row, counts=counts, findings=findings)
    return receipts


def renew_receipts(connection: Connection, reading: Reading) -> None:
    """A reading outdates what was known of its paths, and of its bytes at any other path."""
    if not reading.tables:
        return
    connection.execute(
        "DELETE FROM receipts WHERE list_contains(?, origin) OR list_contains(?, sha256)",
        [
            [storable(table.origin or "") for table in reading.tables],
            [table.sha256 for table in reading.tables],
        ],
    )
    # Copies of one file are weighed together, so what holds for one depends on the other being there.
    copies = Counter(sha256 for _, sha256 in {(table.origin, table.sha256) for table in reading.tables})
    append(connection, "receipts", _rows([each for each in reading.receipts if copies[each.sha256] == 1]))


def _rows(receipts: Sequence[Receipt]) -> list[dict[str, object]]:
    return [
        {
            "origin": storable(receipt.origin),
            "size_bytes": receipt.size_bytes,
            "sha256": receipt.sha256,
            "recipe": receipt.recipe,
            "counts": dumps([asdict(count) for count in receipt.counts]),
            "findings": dump_findings(receipt.findings),
        }
        for receipt in receipts
    ]
