"""The parts of run.npz that a run may lack: the samples' other columns, the questions and their answers."""

import json
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hug.results.questions import Answers, Context, Curve, Differences, Questions
from hug.tables.samples.record import Descriptor, WrittenColumn

Arrays = dict[str, NDArray[Any]]

_QUESTIONS = {"group": str, "flow": str, "time": str, "date_order": str, "combine": dict, "means": bool, "draws": bool}
_QUESTIONS["covariate"] = str
_CONTEXT_ARRAYS = {"membership": "i", "flows": "f", "times": "fM", "covariate": "f"}
_ANSWER_ARRAYS = ("counts", "shares", "loads", "combined")


def pack_descriptors(descriptors: tuple[Descriptor, ...], arrays: Arrays) -> list[dict[str, Any]]:
    """Add to `arrays`, and give the entry for the header. So does `pack_answers`."""
    for place, descriptor in enumerate(descriptors):
        arrays[f"descriptors/{place}/cells"] = np.frombuffer(json.dumps(descriptor.cells).encode(), np.uint8)
        if descriptor.numbers is not None:
            arrays[f"descriptors/{place}/numbers"] = descriptor.numbers
    return [{"name": each.name, "unit": each.unit, "doubts": each.doubts} for each in descriptors]


def unpack_descriptors(entries: list[dict[str, Any]], arrays: Arrays, samples: int) -> tuple[Descriptor, ...]:
    found = []
    for place, entry in enumerate(entries):
        cells = texts(json.loads(arrays[f"descriptors/{place}/cells"].tobytes()))
        numbers = _per_sample(arrays.get(f"descriptors/{place}/numbers"), "f", samples)
        if len(cells) != samples:
            raise ValueError("a column does not fit its samples")
        name, unit = texts([entry["name"], entry["unit"]])
        found.append(Descriptor(name, unit, cells, numbers, texts(entry["doubts"])))
    return tuple(found)


def pack_written(columns: tuple[WrittenColumn, ...], arrays: Arrays) -> list[str]:
    arrays["written/numbers"] = np.array([column.numbers for column in columns])
    arrays["written/texts"] = np.frombuffer(json.dumps([column.texts for column in columns]).encode(), np.uint8)
    return [column.heading for column in columns]


def unpack_written(headings: list[str], arrays: Arrays, samples: int) -> tuple[WrittenColumn, ...]:
    if not headings:
        return ()
    if arrays["written/numbers"].dtype.kind != "f" or arrays["written/numbers"].shape[1:] != (samples,):
        raise ValueError("a column does not fit its samples")
    columns = zip(
        texts(headings), arrays["written/numbers"], json.loads(arrays["written/texts"].tobytes()), strict=True
    )
    return tuple(
        WrittenColumn(heading, numbers, {int(row): typed(text, str) for row, text in cells.items()})
        for heading, numbers, cells in columns
    )


def pack_questions(questions: Questions) -> dict[str, Any]:
    return {name: getattr(questions, name) for name in _QUESTIONS}


def unpack_questions(entry: dict[str, Any]) -> Questions:
    return Questions(**{name: typed(entry[name], kind) for name, kind in _QUESTIONS.items() if name in entry})


def pack_answers(answers: Answers, arrays: Arrays) -> dict[str, Any]:
    context = answers.context
    named = {name: getattr(context, name) for name in _CONTEXT_ARRAYS}
    named |= {name: getattr(answers, name) for name in _ANSWER_ARRAYS}
    for name, record in {"differences": answers.differences, "curve": answers.curve}.items():
        named |= {f"{name}/{field}": array for field, array in record._asdict().items()} if record else {}
    arrays |= {f"answers/{name}": array for name, array in named.items() if array is not None}
    entry = {name: getattr(context, name) for name in ("labels", "groups", "notes", "warnings")}
    return entry | {name: getattr(answers, name) for name in ("weighting", "parts", "solutes", "effects")}


def unpack_answers(entry: dict[str, Any], arrays: Arrays, samples: int, sources: int) -> Answers:
    columns: dict[str, Any] = {
        name: _per_sample(arrays.get(f"answers/{name}"), kinds, samples) for name, kinds in _CONTEXT_ARRAYS.items()
    }
    columns |= {name: texts(entry[name]) for name in ("groups", "notes", "warnings")}
    context = Context(typed(entry["labels"], dict), **columns)
    parts, solutes, groups = texts(entry["parts"]), texts(entry["solutes"]), len(context.groups) + 1
    found = {name: arrays[f"answers/{name}"] for name in _ANSWER_ARRAYS}
    size = len(parts)
    shapes = [(groups,), (3, groups, size), (3, groups, len(solutes), size), (3, samples, size - sources)]
    if [array.shape for array in found.values()] != shapes:
        raise ValueError("its summaries have the wrong shape")
    return Answers(
        context,
        typed(entry["weighting"], str),
        parts,
        solutes,
        **found,
        differences=_keyed_figures(Differences, "answers/differences", arrays, size),
        curve=_keyed_figures(Curve, "answers/curve", arrays, size),
        effects=typed(entry.get("effects", {}), dict),
    )


def _keyed_figures(kind: type[Differences | Curve], prefix: str, arrays: Arrays, parts: int) -> Any:
    if f"{prefix}/shares" not in arrays:
        return None
    keys, shares = (arrays[f"{prefix}/{field}"] for field in kind._fields)
    if shares.shape != (3, len(keys), parts):
        raise ValueError("its summaries have the wrong shape")
    return kind(keys, shares)


def _per_sample(array: NDArray[Any] | None, kinds: str, samples: int) -> NDArray[Any] | None:
    if array is not None and (array.dtype.kind not in kinds or array.shape != (samples,)):
        raise ValueError("a column does not fit its samples")
    return array


def typed(value: Any, kind: type) -> Any:
    if not isinstance(value, kind):
        raise ValueError(f"its header has {type(value).__name__} where {kind.__name__} belongs")
    return value


def texts(values: Any) -> tuple[str, ...]:
    return tuple(typed(value, str) for value in typed(values, list))
