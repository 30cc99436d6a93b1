import docx
import pytest
from pypdf import PdfReader

from lnloss.reports.writing import write_report
from tests.reports.office import converted
from tests.reports.sample import AWKWARD, SCRIPTS, charts, sample_report


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    path = tmp_path_factory.mktemp("word") / "sample.docx"
    write_report(sample_report(), path)
    return path


def test_headings_are_real_ones(sample):
    document = docx.Document(sample)
    styles = {paragraph.text: paragraph.style.name for paragraph in document.paragraphs}
    assert styles["Claim severity: general liability"] == "Title"
    assert (styles["Diagnostics"], styles["Charts"], styles["Fitted models"]) == ("Heading 1", "Heading 2", "Caption")
    assert document.styles["Heading 2"].element.xpath("w:pPr/w:outlineLvl/@w:val") == ["1"]
    assert document.core_properties.author == "Pricing team"


def test_tables_hold_the_figures_and_users_text(sample):
    source, fits, segments, largest = docx.Document(sample).tables
    assert [cell.text for cell in source.rows[1].cells] == ["Rows read", "1,500"]
    assert fits.cell(1, 1).text.split() == ["9.4281", "9.3338", "to", "9.5224"]
    assert [cell.text for cell in segments.column_cells(0)][1:-1] == [*AWKWARD, *SCRIPTS]
    assert len(largest.rows) == 91


def test_pictures_have_alternative_text(sample):
    descriptions = docx.Document(sample).element.xpath("//wp:docPr/@descr")
    assert len(descriptions) == 7
    for chart, description in zip(charts(), descriptions, strict=False):
        assert chart.title in description
        assert chart.caption in description


def test_libreoffice_numbers_the_pages_and_repeats_headers(sample):
    (pdf,) = converted([sample], "pdf", sample.parent)
    pages = [" ".join(page.extract_text().split()) for page in PdfReader(pdf).pages]
    assert all(f"Page {number} of {len(pages)}" in page for number, page in enumerate(pages, 1))
    with_rows = [page for page in pages if "Exact" in page]
    assert len(with_rows) > 1
    assert all("Treated as" in page for page in with_rows)
