import warnings

import pytest

from hug import HugWarning, read_waters


@pytest.fixture
def stream(read):
    return read("id,Cl (mg/L),Na (mg/L),NO3 (mg/L),d18O\na,1,2,3,-4\nb,2,3,5,-6\n")


@pytest.fixture
def file_of(tmp_path):
    """A file with these bytes, or these lines between bars."""

    def file_of(content, name="known.csv"):
        (tmp_path / name).write_bytes(
            content.replace("|", "\n").encode() + b"\n" if isinstance(content, str) else content
        )
        return tmp_path / name

    return file_of


@pytest.fixture
def waters(file_of, stream):
    def waters(content, samples=stream, **options):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", HugWarning)
            found = read_waters(file_of(content), samples, **options)
        assert tuple(warning.message.args[0] for warning in caught) == found.warnings
        return found

    return waters
