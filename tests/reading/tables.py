"""Small tables for the tests of the reader."""

import numpy as np

from lnloss.reading.files import read_pasted
from lnloss.settings.reading import ReadOptions


def table_of(**columns):
    """The columns after one of claim numbers, so that the first cell is B2."""
    rows = [[f"C{place}", *cells] for place, cells in enumerate(zip(*columns.values(), strict=True))]
    return read_pasted("\n".join("\t".join(row) for row in [["claim", *columns], *rows]), ReadOptions(header_row=1))


def amounts(table, name="paid", decimal=None):
    """The amounts without the totals; None where there is no number."""
    values = np.delete(table.numbers(name, decimal).values, table.totals(name, decimal).rows)
    return [None if np.isnan(value) else value for value in values.tolist()]


def iso_dates(column):
    return [None if np.isnan(day) else str(np.datetime64(int(day), "D")) for day in column.days]


def codes(notices):
    return [notice.code for notice in notices]
