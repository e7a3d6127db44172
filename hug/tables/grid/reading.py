"""From a file to a grid of cells."""

from os import PathLike

from hug.errors import HugError
from hug.tables.account import Account
from hug.tables.files.decoding import decode
from hug.tables.files.loading import is_workbook, load, name_of
from hug.tables.grid.delimited import read_delimited
from hug.tables.grid.rectangle import Grid
from hug.tables.options import Options


def read_grid(path: str | PathLike[str], options: Options, account: Account) -> tuple[Grid, str]:
    """The cells of a file, and where they came from."""
    data = load(path)
    if is_workbook(data):
        from hug.tables.grid.workbooks import read_workbook

        grid, sheet = read_workbook(data, options, account)
        return grid, f"{name_of(path)}, sheet {sheet}"
    if options.sheets:
        raise HugError("This is a text file, which has no sheets. Leave out --sheet.")
    text = decode(data, options.encoding, account)
    del data
    return read_delimited(text, options, account), name_of(path)
