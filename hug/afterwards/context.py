"""The groups, flows, times and covariate that a user's questions are about."""

import numpy as np

from hug._wording import listed
from hug.errors import HugError
from hug.results.questions import WHOLE_TABLE, Context, Questions
from hug.tables.account import Account
from hug.tables.samples.context import column_of, groups_of, numbers_of, some_samples, times_of
from hug.tables.samples.dates import ORDERS
from hug.tables.samples.record import Samples


def context_of(samples: Samples, questions: Questions) -> Context:
    if questions.date_order not in ("", *ORDERS):
        raise HugError(f"--date-order takes one of {listed(ORDERS)}, not {questions.date_order!r}.")
    account, labels = Account(), {}
    groups: tuple[str, ...] = ()
    membership = flows = times = covariate = None
    if questions.group:
        groups, membership = groups_of(samples, questions.group, "--group", account)
        column = column_of(samples, questions.group, "--group")
        labels["group"] = column.label
        groups = tuple(f"{column.name} {name}" if name == WHOLE_TABLE else name for name in groups)
    if questions.flow:
        flows = numbers_of(samples, questions.flow, "--flow", account)
        column = column_of(samples, questions.flow, "--flow")
        labels["flow"] = column.label
        if not (flows > 0).any():
            raise HugError(f"{column.name} has no flow above zero. Name another column with --flow.")
    if questions.time:
        times = times_of(samples, questions.time, questions.date_order, account)
        column = column_of(samples, questions.time, "--time")
        labels["time"] = column.label if times.dtype.kind == "f" else column.name
    if questions.covariate:
        covariate = numbers_of(samples, questions.covariate, "--covariate", account)
        labels["covariate"] = column_of(samples, questions.covariate, "--covariate").label
        if (is_empty := np.isnan(covariate)).any():
            account.warnings.append(
                f"{labels['covariate']} is empty in {some_samples(samples, is_empty)}, which the curve leaves out."
            )
    return Context(labels, groups, membership, flows, times, tuple(account.notes), tuple(account.warnings), covariate)
