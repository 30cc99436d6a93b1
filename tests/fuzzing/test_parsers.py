"""Only our own errors come out of the parsers. fuzz.py runs the same checks for longer."""

import json

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from tests.fuzzing import seeds, targets

MEMBERS = targets.sample_project()
JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5) | st.sampled_from([-1, 0, "\ud800"]),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=3), inner, max_size=2),
    max_leaves=3,
)


@st.composite
def spoiled(draw, examples):
    """A sound input with a few stretches replaced by other text, or by pieces of other inputs."""
    text = draw(st.sampled_from(examples))
    pieces = st.text(max_size=3) | st.text(sorted(set("".join(examples))), max_size=6) | st.sampled_from(examples)
    for piece in draw(st.lists(pieces, max_size=4)):
        start = draw(st.integers(0, len(text)))
        text = text[:start] + piece + text[start + draw(st.integers(0, 8)) :]
    return text


def places_in(value):
    """Each list or object within a JSON value, with each of its keys."""
    keys = range(len(value)) if isinstance(value, list) else value if isinstance(value, dict) else ()
    for key in keys:
        yield value, key
        yield from places_in(value[key])


@settings(max_examples=150)
@given(st.lists(spoiled(seeds.NUMBERS), min_size=1, max_size=5))
def test_numbers(cells):
    targets.check_numbers(cells)


@settings(max_examples=150)
@given(st.lists(spoiled(seeds.DATES), min_size=1, max_size=5))
def test_dates(cells):
    targets.check_dates(cells)


@settings(max_examples=150)
@given(
    spoiled(seeds.TABLES),
    st.sampled_from(["utf-8", "utf-16", "utf-16-be", "cp1252", "cp932"]),
    st.sampled_from([None, "paid"]),
    st.none() | st.integers(-1, 6),
    st.none() | st.sampled_from(' ,;§"'),
)
def test_tables(text, encoding, wanted, header_row, separator):
    targets.check_table(text.encode(encoding, "replace"), wanted, header_row, separator)


@given(st.binary())
def test_any_bytes_as_a_table(content):
    targets.check_table(content)


@settings(max_examples=200)
@given(spoiled(seeds.METHODS))
@example("mtm:1e-99,0")
def test_methods(spec):
    targets.check_method(spec)


@pytest.mark.parametrize("name", MEMBERS)
@given(data=st.data())
def test_a_project_with_one_value_changed(name, data):
    content = json.loads(MEMBERS[name])
    holder, key = data.draw(st.sampled_from(list(places_in(content))))
    if data.draw(st.booleans()):
        holder[key] = data.draw(JSON)
    else:
        del holder[key]
    targets.check_project(targets.zipped(MEMBERS | {name: json.dumps(content).encode()}))


@settings(max_examples=150)
@given(st.integers(0, len(targets.zipped(MEMBERS))), st.binary(max_size=4), st.booleans())
def test_a_project_with_damaged_bytes(place, damage, cut_short):
    content = targets.zipped(MEMBERS)
    targets.check_project(content[:place] + damage + (b"" if cut_short else content[place + len(damage) :]))
