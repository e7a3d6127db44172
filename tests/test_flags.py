import traceback
import warnings

import pytest

from hug import HugError, HugWarning
from hug.cli.options import READING, flags_of
from hug.cli.settings import SECTIONS


@pytest.mark.parametrize(
    ("written", "shown"),
    [
        ("Compare with --sources 4.", "Compare with `n_sources=4`."),
        ("Widen --margin or --bounds, if you can.", "Widen `margin` or `bounds`, if you can."),
        ("Named by site (--id-column names another).", "Named by site (`id_column` names another)."),
        ("Give --decimal ',' or --where 'a!=--b'.", "Give `decimal=','` or `where='a!=--b'`."),
        ("--missing=-999.5 drops it.", "`missing=-999.5` drops it."),
        ("Try --noise 5% or --seed 1", "Try `noise` 5% or `random_state=1`"),
        ("Try --no-transpose, or --model full.", "Try `transpose=False`, or `FullHug`."),
        ("Run `hug detect --overwrite`.", "Run `hug detect --overwrite`."),
        ("The cells '--x', a--b and -- are text.", "The cells '--x', a--b and -- are text."),
    ],
)
def test_a_warning_names_keywords_in_python(written, shown):
    assert str(HugWarning(written)) == shown


@pytest.mark.parametrize("flag", flags_of(READING, *SECTIONS), ids=lambda flag: flag.name)
def test_each_flag_becomes_the_keyword_that_it_sets(flag):
    assert str(HugWarning(flag.opts[0])).strip("`").partition("=")[0] == flag.name


def test_a_traceback_adds_the_keyword_to_an_error():
    error = HugError("Check --header-row.")
    assert str(error) == "Check --header-row."
    assert traceback.format_exception(error)[-1] == "In Python, --header-row is `header_row`.\n"


def test_a_command_prints_flags_as_they_are(hug_command, monkeypatch):
    def read(*_, **__):
        warnings.warn("Try --sheet 2.", HugWarning, stacklevel=1)
        raise HugError("Check --header-row.")

    monkeypatch.setattr("hug.tables.read_samples", read)
    assert hug_command("inspect", "x", status=2).stderr == "Warning: Try --sheet 2.\nError: Check --header-row.\n"
