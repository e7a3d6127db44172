"""The columns of a table of end-members that say where and when each row was measured."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from hug._wording import listed
from hug.errors import HugError
from hug.tables.account import Account, quoted
from hug.tables.samples.context import column_of, groups_of, joined, spelled_like, times_in, times_like
from hug.tables.samples.descriptors import descriptor_of
from hug.tables.samples.filters import Condition
from hug.tables.samples.identifiers import holds_dates
from hug.tables.samples.record import Descriptor, Samples
from hug.tables.table.columns import Column
from hug.tables.table.decimals import Decimals
from hug.tables.table.names import Heading, find, matches, split_names
from hug.tables.waters.cells import Time


@dataclass(frozen=True)
class Design:
    """The flags of the same names, which a table of end-members is read by."""

    by: str = ""
    time: str = ""
    date_order: str = ""
    covariate: str = ""
    name_column: str | None = None
    of_offsets: bool = False
    """Whether the table holds what is added to the sources, and so may have gaps, zeros and negative values."""
    group: str = ""
    where: tuple[Condition, ...] = ()
    """Those of the samples."""

    def columns_in(self, columns: Sequence[Column]) -> list[Column]:
        """Those that are neither tracers nor names of sources."""
        naming = named(columns, self.name_column or "")
        found = (column for wanted in (self.by, self.time, self.covariate) for column in named(columns, wanted))
        return [column for column in dict.fromkeys(found) if column not in naming]

    def groups(self, columns: Sequence[Column], samples: Samples, decimals: Decimals) -> list[str] | None:
        """Each row's group, spelled as the samples' are; None if the columns do not tell."""
        if not (found := named(columns, self.by)):
            return None
        if len(found) < len(split_names([column.heading for column in found], self.by)):
            raise HugError(f"--by {quoted(self.by)} needs all its columns, and only {found[0].name} is here. Add them.")
        cells = joined([descriptor_of(column, decimals) for column in found], "--by").cells
        return spelled_like(cells, self.groups_among(samples))

    def groups_among(self, samples: Samples) -> tuple[str, ...]:
        """The samples' groups. If they have none, the fit says so."""
        with suppress(HugError):
            return groups_of(samples, self.by, "--by", Account())[0] if self.by else ()
        return ()

    def times(
        self, columns: Sequence[Column], samples: Samples, decimals: Decimals, account: Account
    ) -> list[Time] | None:
        """Each row's time; None if the columns do not tell."""
        if not (found := named(columns, self.time)):
            return None
        return self.read_times(joined([descriptor_of(each, decimals) for each in found], "--time"), samples, account)

    def read_times(self, column: Descriptor, samples: Samples, account: Account) -> list[Time]:
        """The times in a column, on the scale of the samples' if they have any."""
        if not any(column.cells):
            return [None] * len(column.cells)
        other = None
        with suppress(HugError):
            other = column_of(samples, self.time, "--time") if self.time else None
        if other is not None:
            times = times_like(column, other, self.date_order, account)
        else:
            times = times_in(column, self.date_order, account) if column.numbers is None else column.numbers
        spelled = times if times.dtype.kind == "f" else np.datetime_as_string(times.astype("datetime64[s]"), "auto")
        return [None if lacks else time for time, lacks in zip(spelled.tolist(), np.isnan(times), strict=True)]

    def mention_other_dates(self, columns: Sequence[Column], account: Account) -> None:
        """Of a table without the column of times."""
        if self.time and (dated := [column.name for column in columns if holds_dates(column)]):
            account.warnings.append(
                f"The dates in {listed(dated)} are not used, since the samples' times are in {self.time}. "
                "Head both alike, and the sources will follow their dates."
            )

    def mention_other_groups(self, groups: Sequence[str], samples: Samples, account: Account) -> None:
        """Groups that only the end-members have may be misspelled, if the samples have some that they lack."""
        known = self.groups_among(samples)
        if known and (spare := [quoted(name) for name in dict.fromkeys(groups) if name and name not in known]):
            lacking = [quoted(name) for name in known if name not in groups]
            said = f"No sample has the {self.by} {listed(spare)}"
            if lacking:
                account.warnings.append(
                    f"{said}, and no end-member has {listed(lacking)}. If they are the same, spell them alike. "
                    f"An analysis with an empty {self.by} serves every group that has none of its own."
                )
            else:
                account.notes.append(f"{said}.")


def named(columns: Sequence[Column], wanted: str | Sequence[str]) -> list[Column]:
    """Those of the columns that a flag's value names, in its order."""
    headings = [column.heading for column in columns]
    bare = [Heading(heading.name, "", heading.aliases) for heading in headings]
    return [
        columns[find(known, name)]
        for name in split_names(headings, wanted)
        if (known := next((each for each in (headings, bare) if matches(each, name)), None))
    ]
