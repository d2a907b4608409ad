"""Workbooks for the tests of their readers, and the grid that one is read as."""

import io
import struct
import zipfile
from pathlib import Path

from samples import repacked

from blife.readers import tables
from blife.readers.log import ReadingLog
from blife.readers.workbooks import read_workbook

FROZEN = Path(__file__).parent / "frozen"


def likeness(grid):
    return tables.likeness(grid, tables.Choices.of({}, ()))


class Reading:
    def __init__(self, content, sheet=None, likeness=likeness):
        self.notices, self.mentions = [], []
        log = ReadingLog(self.notices.append, self.mentions.append)
        self.grid = read_workbook(content, sheet, log, likeness)
        self.assumptions = list(log.assumptions)

    def __getitem__(self, cell):
        """A cell from A1 to Z, or None if it is empty."""
        return self.grid.rows.get(int(cell[1:]), {}).get(ord(cell[0]) - ord("A"))


def zipped(parts):
    saved = io.BytesIO()
    with zipfile.ZipFile(saved, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in parts:
            archive.writestr(name, content)
    return saved.getvalue()


def unzipped(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return [(name, archive.read(name)) for name in archive.namelist()]


def ods(rows="", sheets=""):
    """The frozen table, with more rows below it and more sheets after it."""

    def change(xml):
        end = xml.index("</table:table-row>", xml.rindex("</text:p>"))
        rest = xml.partition("</table:table>")[2]
        return f"{xml[:end]}</table:table-row>{rows}</table:table>{sheets}{rest}"

    return repacked((FROZEN / "parts-1.ods").read_bytes(), change, "content.xml")


def ods_row(cells, repeats=1):
    return f'<table:table-row table:number-rows-repeated="{repeats}">{cells}</table:table-row>'


def ods_cell(repeats=1, value=None):
    filled = "" if value is None else f'office:value-type="float" office:value="{value}"'
    return f'<table:table-cell table:number-columns-repeated="{repeats}" {filled}/>'


def xls_with_cell_moved(row, column):
    """The frozen table with its cell A1, a LabelSst record, somewhere else. Both count from 0."""
    content, start = (FROZEN / "parts-1.xls").read_bytes(), b"\xfd\x00\x0a\x00"
    assert content.count(start + bytes(4)) == 1
    return content.replace(start + bytes(4), start + struct.pack("<HH", row, column))
