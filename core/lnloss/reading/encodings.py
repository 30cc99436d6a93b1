"""The encoding of a text file."""

import codecs
import re
from collections.abc import Iterable

from lnloss.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = "cp1252"
_OTHER_SCRIPTS = (
    "cp1251",
    "cp932",
    "gb18030",
    "cp950",
    "cp949",
    "euc_jp",
    "koi8_r",
    "cp866",
    "cp1253",
    "cp1255",
    "cp1256",
)
_LATIN = (_WESTERN, "cp1250", "cp1254", "cp1257", "cp850", "mac_roman")
_SAMPLE_BYTES = 20_000


def checked_encoding(encoding: str) -> str:
    try:
        b"0000".decode(encoding, "replace")
    except (LookupError, ValueError):
        message = f'"{encoding}" is not a known encoding. Try utf-8, utf-16, cp1252 (Western) or cp1251 (Cyrillic).'
        raise InputError(message, "encoding") from None
    return encoding


def marked_encoding(start: bytes) -> str | None:
    """UTF-16 or UTF-32, known by the byte-order mark or by the zero byte in each digit and separator."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 8 and min(even, odd) < max(even, odd) / 10:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def guess_encoding(blocks: Iterable[bytes], wanted: str | None) -> str:
    """UTF-8 if the text is that, or else the likeliest code page. `wanted` is a name that should occur in it."""
    sample = bytearray()
    decoder = codecs.getincrementaldecoder("utf-8")("replace")
    good = bad = 0
    for block in blocks:
        if block.isascii():
            continue
        text = decoder.decode(block)
        faults = text.count("\ufffd") - block.count("\ufffd".encode())
        bad += max(faults, 0)
        good += len(text) - len(text.encode("ascii", "ignore")) - faults
        if faults > 0 and len(sample) < _SAMPLE_BYTES:
            sample += (
                b"\n".join(line for line in block.splitlines() if not line.isascii())[:_SAMPLE_BYTES].rsplit(b"\n", 1)[
                    0
                ]
                + b"\n"
            )
    # A database may cut a long text in the middle of a character.
    return "utf-8" if bad * 10 <= good else _code_page(bytes(sample), wanted)


def _code_page(sample: bytes, wanted: str | None) -> str:
    texts = {}
    for encoding in (*_LATIN, *_OTHER_SCRIPTS):
        try:
            texts[encoding] = sample.decode(encoding)
        except UnicodeDecodeError:
            continue
    if wanted and not wanted.isascii():
        texts = {encoding: text for encoding, text in texts.items() if wanted.casefold() in text.casefold()} or texts
    return max(texts, key=lambda encoding: _plausibility(texts[encoding], encoding))


def _plausibility(text: str, encoding: str) -> float:
    return 1.0 if encoding == _WESTERN else 0.0
