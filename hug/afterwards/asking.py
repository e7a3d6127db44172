"""Putting questions to a run, before it is fitted or after."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from hug.afterwards.combining import Combine, combinations_in, members_of
from hug.afterwards.context import context_of
from hug.afterwards.draws import require_draws
from hug.afterwards.means import answers_to, rejected_candidates
from hug.errors import HugError
from hug.results.questions import Questions
from hug.runs.record import Run
from hug.tables.samples import Samples

_MOST_NUMBERED = 100


def amended(earlier: Questions, combine: Combine | None = None, **given: Any) -> Questions:
    """Earlier questions with those that are not None in their place. Sums are added to the earlier ones."""
    sums = earlier.combine | combinations_in(combine or ())
    asked = {name: value for name, value in given.items() if value is not None}
    return replace(earlier, combine={name: terms for name, terms in sums.items() if terms}, **asked)


def as_fitted(run: Run, samples: Samples) -> Questions:
    """The run's sums, and those of the fit's own columns that these samples have."""
    settings: dict[str, Any] = run.settings | {"group": run.settings.get("group") or run.settings.get("by")}
    questions = Questions(combine=run.questions.combine, date_order=settings.get("date_order", ""))
    for role in (role for role in ("group", "covariate", "time") if settings.get(role)):
        with suppress(HugError):
            context_of(samples, further := replace(questions, **{role: settings[role]}))
            questions = further
    return questions


def check_before_fit(questions: Questions, samples: Samples, model: str, settings: Mapping[str, Any]) -> None:
    """Refuse now whatever can already be seen to have no answer."""
    context_of(samples, questions)
    if questions.draws:
        require_draws(model)
    known, candidates = (list(settings.get(setting) or ()) for setting in ("known", "candidates"))
    if settings.get("by") and len(known + candidates) < 2:
        return  # Its sources will be named by their groups.
    to_find = (settings.get("n_sources") or _MOST_NUMBERED) - len(known)
    numbered = [name for number in range(1, _MOST_NUMBERED + 1) if (name := f"S{number}") not in known + candidates]
    for name, terms in questions.combine.items():
        members_of(name, terms, known + candidates + numbered[: max(to_find, 0)])


def answered(run: Run, *, may_skip: Sequence[str] = ()) -> Run:
    """The run with answers to its questions. A sum in `may_skip` whose sources were not found only gets a warning."""
    sums, warnings = dict(run.questions.combine), []
    for name in may_skip:
        try:
            members_of(name, sums[name], run.findings.names, rejected_candidates(run.findings))
        except HugError as error:
            del sums[name]
            warnings.append(f"{error} That sum was left out; `hug report --combine` adds one to the saved run.")
    questions = replace(run.questions, combine=sums, means=run.questions.means or bool(warnings))
    if not questions:
        return replace(run, answers=None)
    answers = answers_to(questions, run, run.samples, run.findings)
    context = replace(answers.context, warnings=(*warnings, *answers.context.warnings))
    return replace(run, questions=questions, answers=replace(answers, context=context))
