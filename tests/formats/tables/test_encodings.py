"""Detecting a file's encoding, and overruling it."""

from dataclasses import replace

import pytest

from tdr.formats.tables.meaning.answers import Answers
from tdr.formats.tables.readers.encoding import decode
from tdr.formats.tables.upload import Upload
from tdr.model import InputError
from tests.formats.tables.cases import PLANE, read, refusal, warnings

VILLAGES = ["张庄村", "东河小学", "卫生院"]
MISREAD = f"{PLANE}学校,customer,1,1,1".encode("gbk")  # these bytes are valid UTF-8 too


def table(names, encoding):
    return (PLANE + "".join(f"{name},customer,1,{y},1\n" for y, name in enumerate(names))).encode(encoding)


def ids(reading):
    return [place.id for place in reading.places.customers]


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        *((code, ["张庄村"]) for code in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        *(("utf-8", [name]) for name in ("Café", "Дом")),
        *(("cp1252", [name]) for name in ("Café", "Müller", "Straße", "São João", "€5")),
        ("gbk", VILLAGES),
        ("gb18030", ["𠮷村镇", *VILLAGES]),
        ("cp1251", ["Дом на улице Ленина"]),
    ],
)
def test_the_encoding_is_detected_and_a_guess_is_told(encoding, names):
    reading = read(table(names, encoding))
    assert ids(reading) == names
    assert any("was read as" in warning.message for warning in reading.warnings) != encoding.startswith("utf")


def test_a_name_far_down_a_file_counts():
    text = "1,2,3\n" * 100_000 + "张庄村"
    assert decode(text.encode()).text == text


@pytest.mark.parametrize("padding", [b"\x1a", bytes(2)])
def test_padding_at_the_end_does_not_make_a_file_binary(padding):
    assert ids(read(table(["A"], "ascii") + padding)) == ["A"]


@pytest.mark.parametrize(
    ("encoding", "name"),
    [*(("GBK", name) for name in ("村", "学校", "张庄村", "A区", "shop（east）", "Café")), ("big5", "台北車站")],
)
def test_a_given_encoding_reads_what_is_not_detected(encoding, name):
    reading = read(table([name], encoding), encoding=encoding)
    assert (ids(reading), reading.warnings) == ([name], ())


def test_a_guess_names_its_flag():
    assert "--encoding NAME" in warnings(table(VILLAGES, "gbk"))


@pytest.mark.parametrize("name", ["klingon", "", "base64", "a\0"])
def test_an_unknown_encoding(name):
    with pytest.raises(InputError, match=r"The encoding .* is unknown"):
        Answers(encoding=name)


@pytest.mark.parametrize(("written", "given"), [("gbk", "utf-8"), ("utf-16-le", "latin-1")])
def test_an_encoding_that_does_not_fit(written, given):
    assert f"is not {given.upper()} text" in refusal(table(VILLAGES, written), encoding=given)


def test_a_file_that_is_cut_inside_a_character():
    assert "is not UTF-16 text, or is damaged" in refusal(table(VILLAGES, "utf-16")[:-1])


@pytest.mark.parametrize("data", [MISREAD, PLANE.encode() + b"A\x81\x98,,1,1,1\n\x81,,1,2,1"], ids=["misread", "odd"])
def test_a_wrongly_decoded_file_can_be_reviewed(data):
    assert Upload.of("a.csv", data, 480).understanding.sheet.encoding


def test_another_encoding_keeps_mended_cells_and_the_answers_that_still_apply():
    upload = Upload.of("a.csv", MISREAD, 480)
    answers = Answers(depot=ids(upload.reading())[0], columns={"id": "id"}, weight_unit="jin")
    (school,) = replace(upload, answers=answers, mended={(3, 4): "5"}).in_encoding("gbk").reading().places.customers
    assert (school.id, school.delivery_kg) == ("学校", 2.5)
