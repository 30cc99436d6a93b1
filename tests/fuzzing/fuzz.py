"""Run one parser under atheris, which is not among the test requirements: `pip install atheris`.

    python -m tests.fuzzing.fuzz numbers -max_total_time=600

The targets are numbers, dates, tables, methods and projects. Options after the target go to libFuzzer, which saves an
input that fails as crash-*; give that file's name as an option to run it again.
"""

import sys
import tempfile
import warnings
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["lnloss"]):
    from tests.fuzzing import seeds, targets

_MEMBERS = targets.sample_project()
_BETWEEN_MEMBERS = b"\f"


def _text(data):
    return data.decode("utf-8", "replace")


def _table(data):
    """The first byte chooses the options."""
    choice = data[0] if data else 0
    header_row, separator = (None, None, 0, 2)[choice % 4], (None, None, " ", ",")[choice // 4 % 4]
    targets.check_table(data[1:], "paid" if choice & 16 else None, header_row, separator)


def _project(data):
    """Either a whole file or its members, since few changes to a zip get past its checksums."""
    members = dict(zip(_MEMBERS, data.split(_BETWEEN_MEMBERS), strict=False))
    targets.check_project(data if data.startswith(b"PK") else targets.zipped(members))


_TARGETS = {
    "numbers": (lambda data: targets.check_numbers(_text(data).split("\n")), seeds.NUMBERS, 150),
    "dates": (lambda data: targets.check_dates(_text(data).split("\n")), seeds.DATES, 150),
    "tables": (_table, [choice + table for table in seeds.TABLES for choice in "@P"], 500),
    "methods": (lambda data: targets.check_method(_text(data)), seeds.METHODS, 200),
    "projects": (_project, [targets.zipped(_MEMBERS), _BETWEEN_MEMBERS.join(_MEMBERS.values())], 6000),
}


def main():
    if len(sys.argv) < 2 or sys.argv[1] not in _TARGETS:
        sys.exit(__doc__)
    (check, examples, longest), options = _TARGETS[sys.argv[1]], sys.argv[2:]
    warnings.simplefilter("error", RuntimeWarning)
    if all(option.startswith("-") for option in options):
        corpus = tempfile.mkdtemp(prefix="lnloss-corpus-")
        for place, example in enumerate(examples):
            Path(corpus, str(place)).write_bytes(example.encode() if isinstance(example, str) else example)
        options.append(corpus)
    atheris.Setup([sys.argv[0], f"-max_len={longest}", "-timeout=60", *options], check)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
