"""Columns are read straight from Arrow's buffers, so each helper is set beside plain Python."""

import re

from hypothesis import given
from hypothesis import strategies as st

from siyana.ingest import texts

CELLS = st.lists(st.text(" a1é\u00a0م", max_size=3), max_size=20)


@given(CELLS, st.integers(0, 9), st.integers(0, 20))
def test_a_slice_of_a_column_reads_as_its_cells_do(cells, first, last):
    column, cells = texts.texts(cells)[first:last], cells[first:last]
    assert texts.is_empty(column).tolist() == [not cell for cell in cells]
    assert texts.with_nulls(column).to_pylist() == [cell or None for cell in cells]
    assert texts.content(column) == "".join(cells).encode()
    assert texts.is_ascii(column) == "".join(cells).isascii()
    assert texts.trimmed(column).to_pylist() == [cell.strip() for cell in cells]
    assert texts.matches(column, "^a*$").tolist() == [bool(re.match("a*$", cell)) for cell in cells]
    absent = texts.repeated("", len(cells))
    assert texts.first_filled([absent, column, absent]).to_pylist() == cells
