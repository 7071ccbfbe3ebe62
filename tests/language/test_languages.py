"""The Chinese catalogues match the source, message for message."""

import ast
import io
from pathlib import Path
from string import Formatter

import pytest
from babel.messages import extract, pofile

ROOT = Path(__file__).parents[2]
KEYWORDS = {"tr": None, "phrase": None, "plural": (1, 2), "phrase_in": ((1, "c"), 2)}
TAKE_MESSAGES = {"InputError", "Fault", "BrokenRule", "_fault", "ask", "assume", "fault", "warn", "noting"}


def as_tuple(texts):
    return (texts,) if isinstance(texts, str) else tuple(texts)


def fields(*templates):
    return {tuple(field) for template in templates for _, *field in Formatter().parse(template) if field[0] is not None}


@pytest.fixture(scope="module")
def sources():
    paths = [*(ROOT / "tdr").rglob("*.py"), *(ROOT / "pages").glob("*.py"), ROOT / "app.py"]
    return {path.relative_to(ROOT).as_posix(): path.read_bytes() for path in paths}


@pytest.fixture(scope="module")
def calls(sources):
    """As (file, function's name, call)."""
    return [
        (name, getattr(node.func, "id", None) or getattr(node.func, "attr", None), node)
        for name, source in sources.items()
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.Call)
    ]


@pytest.fixture(scope="module")
def used(sources):
    """A file that has it, by (context, templates)."""
    return {
        (context, as_tuple(templates)): name
        for name, source in sources.items()
        if b"tdr.language" in source
        for _, templates, _, context in extract.extract("python", io.BytesIO(source), KEYWORDS)
    }


@pytest.fixture(scope="module")
def entries():
    """As (catalogue, (context, templates), entry)."""
    return [
        (path.name, (entry.context, as_tuple(entry.id)), entry)
        for path in sorted((ROOT / "tdr/language/zh_CN").glob("*.po"))
        for entry in pofile.read_po(io.BytesIO(path.read_bytes()), "zh_CN", abort_invalid=True)
        if entry.id
    ]


@pytest.mark.slow
def test_every_template_is_a_literal_that_babel_finds(calls, used):
    missed = []
    for name, function, call in calls:
        if function in KEYWORDS:
            given = call.args[: 1 if KEYWORDS[function] is None else 2]
            texts = tuple(each.value if isinstance(each, ast.Constant) else None for each in given)
            if ((texts[0], texts[1:]) if function == "phrase_in" else (None, texts)) not in used:
                missed.append(f"{name}:{call.lineno}")
    assert missed == []


def test_every_field_is_given_its_value(calls):
    lacking = []
    for name, function, call in calls:
        if function in KEYWORDS and all(keyword.arg for keyword in call.keywords):
            texts = [each.value for each in call.args[:2] if isinstance(each, ast.Constant)]
            given = {keyword.arg for keyword in call.keywords} | ({"count"} if function == "plural" else set())
            if {field[0].partition(".")[0].partition("[")[0] for field in fields(*texts)} - given:
                lacking.append(f"{name}:{call.lineno}")
    assert lacking == []


def test_every_message_is_translated(used, entries):
    translated = {key for _, key, entry in entries if all(as_tuple(entry.string)) and not entry.fuzzy}
    assert len(used) > 200
    assert [(name, key) for key, name in used.items() if key not in translated] == []


def test_a_translation_has_the_fields_of_its_message(entries):
    assert [(name, key) for name, key, entry in entries if fields(*as_tuple(entry.string)) != fields(*key[1])] == []


def test_no_translation_is_unused(used, entries):
    assert [(name, key) for name, key, _ in entries if key not in used] == []


def test_no_fault_is_given_plain_english(calls):
    def is_sentence(node):
        last = node.values[-1] if isinstance(node, ast.JoinedStr) else node
        return isinstance(last, ast.Constant) and str(last.value).endswith((".", "?"))

    plain = [
        f"{name}:{call.lineno}"
        for name, function, call in calls
        if function in TAKE_MESSAGES and not name.startswith("tdr/cli/") and any(map(is_sentence, call.args))
    ]
    assert plain == []
