import pytest

from lnloss.reading.files import read_file
from lnloss.settings.reading import ReadOptions


@pytest.fixture
def read(tmp_path):
    """Read text or bytes as a file."""

    def read(content, wanted=None, name="claims.csv", **options):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_file(path, ReadOptions(**options), wanted)

    return read
