"""Random tables, written in random mixtures of forms, give the same amounts back, or a question."""

import csv
import datetime
import html
import io
import random

import pytest
import xlsxwriter

from lnloss.errors import Question
from lnloss.reading.stored import restore, store
from tests.reading.tables import amounts

NAMES = {"cp1252": "Montant réglé", "cp1251": "Сумма выплаты", "cp932": "支払金額"}
NOTES = ["Hail", "Total loss", "fell; 2,5 m", 'said "ouch"', "two\nlines", "a|b", "Smith, J", "=1+1", "<b>", ""]
DATE_FORMS = ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d-%b-%y"]
TITLES = [["Liability payments"], ["Claims, net of recoveries"], ["Run on", "2025-01-06"], ["Deductible:", "500"], []]


def number_writer(rng, encoding):
    """A way to write a whole number of cents."""
    decimal = rng.choice(".,")
    grouping = rng.choice(["", "", " ", "'", ".,".replace(decimal, "")] + ["\xa0"] * (encoding != "cp932"))
    currency = rng.choice(["{}", "{}", "${}", "CHF {}", "{} EUR", " {} "] + ["{} €"] * (encoding != "cp932"))
    negative = rng.choice(["-{}", "({})", "{}-"])
    trimmed, dash, exponent = (rng.random() < chance for chance in (0.3, 0.3, 0.1))

    def write(cents):
        if exponent:
            return f"{cents / 100:.10e}".replace(".", decimal)
        if cents == 0 and dash:
            return currency.format("-")
        text = f"{abs(cents) // 100:,}".replace(",", grouping) + f"{decimal}{abs(cents) % 100:02}"
        text = currency.format(text.rstrip("0").rstrip(decimal) if trimmed else text)
        return negative.format(text) if cents < 0 else text

    return write


def random_report(rng, name, number):
    """The lines of a report, the name to ask for, and the amounts of its claims."""
    unit = rng.choice([1, 1, 1, 100])
    cents = [int(rng.lognormvariate(12, 1.6)) // unit * unit + 100 for _ in range(rng.choice([4, 7, 30, 260]))]
    for place in range(3, len(cents)):
        cents[place] *= rng.choices([1, 0, -1], [40, 1, 1])[0] if place % 12 > 2 else 1
    date_form = rng.choice(DATE_FORMS)
    makers = {
        "Claim no": lambda n: rng.choice(["C-{}", "C{}"]).format(1000 + n),
        "Date": lambda n: (datetime.date(2020, 1, 1) + datetime.timedelta(rng.randrange(1500))).strftime(date_form),
        "Cause": lambda n: rng.choice(NOTES),
        "Excess": lambda n: rng.choice(["250", "500", "", "none"]),
    }
    columns = rng.sample(list(makers), rng.randrange(5))
    columns.insert(rng.randint(0, len(columns)), name)
    place, has_header = columns.index(name), rng.random() < 0.85
    texts = [i for i, column in enumerate(columns) if column in ("Claim no", "Date")]
    header = [column.replace(" ", rng.choice([" ", "\n"])) for column in columns]
    lines = [*rng.sample(TITLES, rng.randrange(3)), [], header][rng.choice([0, -1]) :] if has_header else []

    def add_total(part):
        line = [""] * len(columns)
        line[place], line[texts[0]] = number(sum(part)), label
        if label or sum(part) > 0:
            lines.append(line)

    label, paged, subtotals = rng.choice(["Total", "Summe", ""]), rng.random() < 0.3, rng.random() < 0.3
    for n, amount in enumerate(cents):
        if n and n % 12 == 0 and texts and subtotals:
            add_total(cents[n - 12 : n])
        if n and n % 12 == 0 and paged:
            lines += [[], header] if has_header else [[]]
        lines.append([number(amount) if column == name else makers[column](n) for column in columns])
    if texts and rng.random() < 0.5:
        add_total(cents)
    if rng.random() < 0.3:
        lines += [[], ["Source: claims system"]]
    margin = rng.choice([0, 0, 0, 2])
    lines = [[""] * margin + line if line else line for line in lines]
    return lines, name if has_header else f"Column {'ABCDEFG'[place + margin]}", [amount / 100 for amount in cents]


def as_text(rng, lines, encoding):
    separator, end = rng.choice(",;\t|"), rng.choice(["\n", "\r\n", "\r"])
    if rng.random() < 0.4:
        width = max(map(len, lines)) + rng.randrange(2)
        lines = [line + [""] * (width - len(line)) for line in lines]
    out = io.StringIO()
    quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    csv.writer(out, delimiter=separator, lineterminator="\n", quoting=quoting).writerows(lines)
    return (f"sep={separator}\n" * (rng.random() < 0.1) + out.getvalue()).replace("\n", end).encode(encoding)


def as_html(rng, lines, encoding):
    rows = "".join("<tr>" + "".join(f"<td>{html.escape(cell)}</td>" for cell in line) + "</tr>\n" for line in lines)
    return f"<html><body><table>{rows}</table></body></html>".encode(encoding)


def as_workbook(rng, lines, encoding):
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True, "strings_to_formulas": False}) as book:
        if rng.random() < 0.5:
            book.add_worksheet("Cover").write("B2", "Closed claims")
        sheet = book.add_worksheet("Claims")
        for row, line in enumerate(lines):
            sheet.write_row(row, 0, line)
        book.add_worksheet()
    return out.getvalue()


def random_file(seed):
    rng = random.Random(seed)
    encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", *NAMES])
    writer = rng.choices([as_text, as_html, as_workbook], [8, 1, 1])[0]
    number = (
        (lambda cents: cents / 100) if writer is as_workbook and rng.random() < 0.6 else number_writer(rng, encoding)
    )
    lines, name, expected = random_report(rng, NAMES.get(encoding, "Paid"), number)
    return writer(rng, lines, encoding), name, rng.choice([name, None]), expected


@pytest.mark.parametrize("batch", range(4))
def test_the_same_amounts_or_a_question(read, batch):
    questions = 0
    for seed in range(100 * batch, 100 * (batch + 1)):
        content, name, wanted, expected = random_file(seed)
        try:
            table = read(content, wanted)
            found = amounts(table, name)
        except Question:
            questions += 1
            continue
        assert found == expected, f"seed {seed}"
        assert amounts(restore(store(table, [], name, None, None)), name) == expected, f"seed {seed}"
    assert questions <= 10
