"""A script: an .xls workbook on standard input, and its values, by calamine, as lines of JSON.

On a damaged file calamine can panic, or ask for so much memory that its process is aborted. No
handler catches the second, so it has a process of its own. This file imports nothing of blife's.
"""

from __future__ import annotations

import contextlib
import io
import json
import sys

_MOST_MEMORY = 768 * 2**20


def main() -> None:
    from python_calamine import CalamineWorkbook

    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with contextlib.suppress(ValueError, OSError):  # the limit is lower already
            resource.setrlimit(resource.RLIMIT_AS, (_MOST_MEMORY, _MOST_MEMORY))
    book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    for index in map(int, sys.argv[1:]):
        sheet = book.get_sheet_by_index(index)
        top, left = sheet.start or (0, 0)
        cells = [
            (row, column, value if isinstance(value, str | int | float) else None)  # None: a date
            for row, values in enumerate(sheet.to_python(skip_empty_area=True), top + 1)
            if values.count("") < len(values)
            for column, value in enumerate(values, left)
            if value != ""
        ]
        print(json.dumps(cells))


if __name__ == "__main__":
    main()
