"""Workbooks to a Grid."""

from pathlib import Path

from python_calamine import CalamineWorkbook

from lnloss.errors import InputError
from lnloss.progress import Progress
from lnloss.reading.grid import grid_of, number_cell
from lnloss.reading.sheets import Sheet, choose_sheet
from lnloss.settings.reading import ReadOptions


def read_workbook(path: Path, options: ReadOptions, wanted: str | None, progress: Progress) -> Sheet:
    try:
        with path.open("rb") as file:
            book = CalamineWorkbook.from_filelike(file)
    except Exception as error:
        raise InputError(f"{path.name} is damaged. Save it again from Excel.") from error

    def load(sheet: str):  # type: ignore[no-untyped-def]
        rows = book.get_sheet_by_name(sheet).to_python(skip_empty_area=False)
        return grid_of(path.name, ([number_cell(c) if type(c) is float else str(c) for c in row] for row in rows))

    return choose_sheet(path.name, book.sheet_names, (), load, options, wanted)
