import io
import zipfile

import pytest

from hug.errors import HugError
from hug.tables import limits, read_samples


def test_a_large_file_is_refused_unread(tmp_path):
    path = tmp_path / "large.csv"
    with path.open("wb") as file:
        file.truncate(limits.MAX_BYTES + 1)
    with pytest.raises(HugError, match="limit of 200 MB"):
        read_samples(path)


def test_a_workbook_counts_by_its_unpacked_size(read, workbook, monkeypatch):
    file = io.BytesIO(workbook({"Data": [["Cl"], [1], [2]]}))
    with zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", b" " * (2 << 20))
    monkeypatch.setattr(limits, "MAX_BYTES", 1 << 20)
    with pytest.raises(HugError, match="Unpacked, the workbook is larger"):
        read(file.getvalue())


def test_too_many_rows(read):
    with pytest.raises(HugError, match="1,100,001 rows, and the limit is 1,000,000"):
        read("Cl,Na\n" + "1,2\n" * 1_100_000)


def test_too_many_columns(read):
    with pytest.raises(HugError, match="more columns than the limit of 16,384"):
        read("1," * 20_000 + "\n")


def test_one_wide_row_cannot_blow_up_a_long_table(read):
    with pytest.raises(HugError, match="cells"):
        read("Cl,Na\n" + "1,2\n" * 5000 + "," * 10_000 + "\n")


def test_too_many_tracers(read):
    text = "\n".join(",".join(f"{prefix}{k}" for k in range(65)) for prefix in ("x", "1", "2"))
    with pytest.raises(HugError, match=r"more tracers than the limit of 64.*--tracers"):
        read(text)
    assert len(read(text, tracers=[f"x{k}" for k in range(64)]).tracers) == 64
