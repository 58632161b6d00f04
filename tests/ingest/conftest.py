import tomllib
from datetime import datetime

import pytest
import xlsxwriter

from siyana.domain.settings import Settings
from siyana.domain.validation import validate
from siyana.ingest import read_records

NOW = datetime(2025, 6, 15)


class Site:
    """A folder to write records into and read them back from."""

    def __init__(self, folder):
        self.folder = folder

    def write(self, content, name="data.csv", encoding="utf-8"):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return path

    def workbook(self, sheets, name="book.xlsx", options=None, finish=None):
        """A cell may be a pair of a value and its number format."""
        with xlsxwriter.Workbook(self.folder / name, options or {}) as book:
            for title, rows in sheets.items():
                sheet = book.add_worksheet(title)
                for row, cells in enumerate(rows):
                    for column, cell in enumerate(cells):
                        value, form = cell if isinstance(cell, tuple) else (cell, None)
                        form = form or ("yyyy-mm-dd hh:mm" if isinstance(value, datetime) else None)
                        sheet.write(
                            row, column, value, book.add_format({"num_format": form}) if form else None
                        )
            if finish:
                finish(book)
        return self.folder / name

    def read(self, *paths, toml=""):
        settings = validate(Settings, tomllib.loads(toml), "siyana.toml")
        return read_records(paths or [self.folder], settings, now=NOW)

    def table(self, content, toml="", name="data.csv", encoding="utf-8"):
        (table,) = self.read(self.write(content, name, encoding), toml=toml).tables
        return table

    def column(self, header, cells, name, toml="", separator="\t"):
        """One column of a failure log, as it is read."""
        lines = [["asset_id", "start", header], *(["M", "2024-01-01", cell] for cell in cells)]
        table = self.table("\n".join(separator.join(line) for line in lines), toml)
        assert not table.rejected
        return table.rows[name].tolist()


@pytest.fixture
def site(tmp_path):
    return Site(tmp_path)


@pytest.fixture(scope="module")
def shared_site(tmp_path_factory):
    return Site(tmp_path_factory.mktemp("site"))
