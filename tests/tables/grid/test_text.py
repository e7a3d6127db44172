"""Encodings, delimiters and damaged text."""

import gzip
import io
import sys

import pytest

from hug.errors import HugError
from hug.tables import read_samples

CLEAN = "Sample,Cl (µg/L),Na\nCafé,1.5,20\nW2,-2.25,30\nW3,3000,45.5\n"
VALUES = [[1.5, 20], [-2.25, 30], [3000, 45.5]]


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "latin-1", "cp850"]
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_encodings_and_line_ends(read, cells, encoding, line_end):
    samples = read(CLEAN.replace("\n", line_end).encode(encoding))
    assert (samples.ids, samples.labels, cells(samples)) == (("Café", "W2", "W3"), ("Cl (µg/L)", "Na"), VALUES)


def test_a_guessed_code_page_names_the_option_that_settles_it(read):
    content = "Sample;Cl;Na\nŁódź;1;2\nW2;3;4\n".encode("cp1250")
    assert "--encoding" in read(content).warnings[0]
    settled = read(content, encoding="cp1250")
    assert (settled.ids[0], settled.warnings) == ("Łódź", ())


def test_one_stray_byte_does_not_spoil_utf8(read):
    assert read("id,δ18O,δ2H\n".encode() + b"Caf\xe9,1,2\nb,3,4\n").tracers == ("δ18O", "δ2H")


@pytest.mark.parametrize(
    "text",
    [
        "Sample\tCl\tNa\nW 1\t1.5\t20\nW 2\t-2.25\t30\nW 3\t3000\t45.5",
        "Sample;Cl;Na\nW 1;1,5;20\nW 2;-2,25;30\nW 3;3.000,0;45,5\n",
        "Sample;Cl;Na\nW 1;1,5;20\nW 2;−2,25;30\nW 3;3\xa0000;45,5\n",
        "Sample;Cl;Na\nW 1;1,5;20\nW 2;–2,25;30\nW 3;3.000;45,5\n",
        "Sample;Cl;Na\nW 1;1.5;20\nW 2;-2.25;30\nW 3;3'000;45.5\n",
        'Sample,Cl,Na\nW 1,"1,5",20\nW 2,"-2,25",30\nW 3,3000,"45,5"\n',
        'Sample,Cl,Na\nW 1,1.5,20\nW 2,-2.25,30\nW 3,"3,000",45.5\n',
        'Sample , Cl , Na\n "W 1", 1.5, 20\n W 2, -2.25, 30 \nW\xa03, 3E+03, 45.5\n',
        "sep=;\nSample;Cl;Na;\nW 1;1.5;20;\nW 2;-2.25;30;\nW 3;3000;45.5;\n;;;\n",
        '"Sample" "Cl" "Na"\n"W 1" 1.5 20\n"W 2" -2.25 30\n"W 3" 3000 45.5\n',
        '"Cl" "Na"\n"W 1" 1,5 20\n"W 2" -2,25 30\n"W 3" 3000 45,5\n',
        "Cl,Na\nW 1,1.5,20\nW 2,-2.25,30\nW 3,3000,45.5\n",
        "Sample     Cl    Na\nW 1       1.5    20\nW 2     -2.25    30\nW 3      3000  45.5\n",
        "Sample ID    Cl (mg/L)  Na (mg/L)\n---------    ---------  ---------\n"
        "W 1          1.5        20\nW 2          -2.25      30\nW 3          3000       45.5\n",
        "```\n| Sample | Cl | Na |\n|---|--:|--:|\n"
        "| W 1 | 1.5 | 20 |\n| W 2 | -2.25 | 30 |\n| W 3 | 3000 | 45.5 |\n```",
        '# say "hello, there\n#\nSample,Cl,Na\nW 1,1.5,20\n# recalibrated\nW 2,-2.25,30\nW 3,3000,45.5\n\x1a',
        'Sample,"Cl\n(mg/L)","Na\n(mg/L)"\nW 1,1.5,20\nW 2,-2.25,30\nW 3,3000,45.5\n',
        "Sample\tCl, mg/L\tNa, mg/L\nW 1\t1,5\t20,0\nW 2\t-2,25\t30,0\nW 3\t3000,0\t45,5\n",
        '"Sample,Cl,Na"\n"W 1,1.5,20"\n"W 2,-2.25,30"\n"W 3,""3,000"",45.5"\n',
        "Sample\tCl\tNa\nW 1\t\t1.5\t20\nW 2\t\t-2.25\t30\nW 3\t\t3000\t\t45.5\n",
        "Sample,Cl*,Na¹\nW 1,1.5,20\nW 2,-2.25,30,\nW 3,3000,45.5\n",
        "#Sample,Cl,Na\nW 1,1.5,20\nW 2,-2.25,30\nW 3,3000,45.5\n",
        'Analyses 2020\nSample Cl Na\n"W 1" 1.5 20\n"W 2" -2.25 30\n"W 3" 3000 45.5\nMeasured in 2020 by IC\n',
        "Sample,Cl,Na\nW 1,1.5,20,resampled\nW 2,-2.25,30\nW 3,３０００,45.5\n",
    ],
)
def test_dialects(read, cells, text):
    samples = read(text)
    assert (samples.ids, samples.tracers, cells(samples)) == (("W 1", "W 2", "W 3"), ("Cl", "Na"), VALUES)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Cl\n1,5\n2,25\n", [[1.5], [2.25]]),
        ("Cl (mg/L)\n1.5\nNA\n2\n", [[1.5], [None], [2]]),
        ("Cl,Na\n1,5\n2,25\n", [[1, 5], [2, 25]]),
        ("1,5;2,5\n3,5;4,5\n", [[1.5, 2.5], [3.5, 4.5]]),
        ("1,5\t2,5\n3,5\t4,5\n", [[1.5, 2.5], [3.5, 4.5]]),
        ("1,5 2,5\n3,5 4,5\n", [[1.5, 2.5], [3.5, 4.5]]),
        ("1, 5, 2\n3, 6, 4\n", [[1, 5, 2], [3, 6, 4]]),
        ("# Cl Na\n1.5 2\n3 4\n", [[1.5, 2], [3, 4]]),
        ("Cl (mg/L) Na (mg/L)\n< 0.5 2\n3 4\n", [["<0.5", 2], [3, 4]]),
        ("Cl\tNa\tK\n\t2\t3\n4\t\t6\n7\t8\t\n", [[None, 2, 3], [4, None, 6], [7, 8, None]]),
        (
            "id   Cl   Na    K\na    1.5        3\nb    2.5  4     5\nc    3.5  6     7\n",
            [[1.5, None, 3], [2.5, 4, 5], [3.5, 6, 7]],
        ),
        ("Cl Na\n1.5\t2\n3\t4\n", [[1.5, 2], [3, 4]]),
    ],
)
def test_small_tables(read, cells, text, expected):
    assert cells(read(text)) == expected


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"# only a comment\n", "no table|no samples"),
        (b"Sample,Cl,Na\n", "no samples"),
        (bytes(range(256)) * 8, "binary"),
        (b"\0" * 500, "binary"),
        (gzip.compress(CLEAN.encode()), "compressed"),
        (b"%PDF-1.7\n1 0 obj", "PDF"),
        (b"<html><table><tr><td>1", "web page"),
        (b'[{"Cl": 1, "Na": 2}]', "JSON"),
        (CLEAN.encode("utf-16")[:-1], "cut short"),
        (b"id,Cl,Na\na,1,2\nb,3,4\nc,5", "truncated.*row, 4"),
        (b"id,Cl,Na\na,1,2\nb,3,4\nc,5,6" + b"\0" * 40, "cut short"),
        (b'id,Cl,Na\na,1,2\n"b,3,4\nc,5,6\n', "Row 3 opens a quotation mark"),
        (b'id,Cl,Na\na,1,2\n"b,3,4\nc,5,6\nd",7,8\n', "Row 3 opens a quotation mark"),
        (b"id,Cl,Na\na,1,2\nRiver, upper,3,4\nc,5,6\n", "Row 3 has 4 cells"),
        (b"id,Cl,Na\na,1,2\nb,1,234.5,4\nc,5,6\n", "Row 3 has 4 cells"),
        (b"id,Cl,Na,note\na,1,2,x\nb,1,234.5,4,\nc,5,6,\n", "Row 3 has 5 cells"),
        (b"id,Cl,Na\na,1,5,2,5\nb,3,5,4,5\n", "Row 2 has 5 cells"),
        (b"id Cl Na\na 1 2\nb 3\nc 5 6\n", "Row 3 has 2 cells"),
        (b"Sample Cl Na\nWell 1 3 4\nWell 2 5 6\n", "Row 2 has 4 cells"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_unreadable_files_name_the_cause(read, content, message):
    with pytest.raises(HugError, match=f"^table.csv: .*({message})"):
        read(content)


def test_short_rows_are_padded_with_a_warning(read, cells):
    samples = read("id,Cl,Na\na,1,2\nb,3\nc,5,6\n")
    assert cells(samples) == [[1, 2], [3, None], [5, 6]]
    assert "Row 3 has fewer cells" in samples.warnings[0]


def test_standard_input(monkeypatch, cells):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(CLEAN.encode("utf-16"))))
    samples = read_samples("-")
    assert (samples.origin, cells(samples)) == ("standard input", VALUES)


def test_paths_that_are_not_files(tmp_path):
    with pytest.raises(HugError, match="no such file"):
        read_samples(tmp_path / "absent.csv")
    with pytest.raises(HugError, match="folder"):
        read_samples(tmp_path)


@pytest.mark.parametrize(
    "option", [{"delimiter": "ab"}, {"decimal": ";"}, {"encoding": "klingon"}, {"header_row": 9}, {"sheet": "A"}]
)
def test_impossible_options_are_named(read, option):
    with pytest.raises(HugError, match="--" + next(iter(option)).replace("_", "-")):
        read(CLEAN, **option)


def test_a_chosen_delimiter(read, cells):
    assert cells(read("Cl:Na\n1:2\n3:4\n", delimiter=":")) == [[1, 2], [3, 4]]


@pytest.mark.parametrize("encoding", ["gbk", "cp932", "cp949", "cp1253"])
def test_a_delta_gives_its_code_page_away(read, encoding):
    assert read("id,δ18O,Cl\na,1,2\nb,3,4\n".encode(encoding)).tracers == ("δ18O", "Cl")
