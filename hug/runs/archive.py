"""run.npz: plain arrays and one JSON header in a zip file. docs/output.md describes the layout.

Every later release must open what this one writes. So fields are named here one by one, never taken from the
dataclasses. A new field needs a default on reading; any other change raises FORMAT_VERSION and keeps the old reader.
"""

import io
import json
import zipfile
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hug.errors import HugError
from hug.results.findings import SPREAD_STATISTICS, Findings
from hug.runs import archive_parts as parts
from hug.runs.archive_parts import Arrays, texts, typed
from hug.runs.atomic import replacing
from hug.runs.checkpoint import Checkpoint
from hug.runs.jsonable import jsonable
from hug.tables.samples import Samples

FORMAT_NAME = "hug-run"
FORMAT_VERSION = 1
FILE_NAME = "run.npz"

# Each array's dtype kind and axes: n samples, k tracers, s sources, p points, r reference waters.
_SAMPLE_ARRAYS = {"values": ("f", "nk"), "censored": ("b", "nk"), "limits": ("f", "nk")}
_FINDING_ARRAYS = {
    "sources": ("f", "sk"),
    "spread": ("f", "5sk"),
    "points": ("f", "pk"),
    "point_sources": ("i", "p"),
    "point_chains": ("i", "p"),
    "proportions": ("f", "ns"),
    "misfit": ("f", "n"),
    "unexplained": ("b", "n"),
}
_OPTIONAL_FINDING_ARRAYS = {"proportion_intervals": ("f", "2ns"), "outlier_probability": ("f", "n")}


def write_archive(path: Path, run: Checkpoint, findings: Findings | None = None) -> None:
    samples = run.samples
    arrays: Arrays = {f"samples/{name}": getattr(samples, name) for name in _SAMPLE_ARRAYS}
    for chain, state in enumerate(run.states):
        arrays |= {f"chains/{chain}/{name}": array for name, array in state.items()}
    header: dict[str, Any] = {
        "format": FORMAT_NAME,
        "format_version": FORMAT_VERSION,
        "hug_version": run.version,
        "model": run.model,
        "settings": run.settings,
        "seed": run.seed,
        "n_chains": len(run.states),
        "chain_version": run.chain_version,
        "with_report": run.with_report,
        "samples": {
            name: getattr(samples, name)
            for name in ("tracers", "units", "ids", "origin", "left_out", "notes", "warnings")
        },
        "reference": None,
        "findings": None,
    }
    if samples.descriptors:
        header["descriptors"] = parts.pack_descriptors(samples.descriptors, arrays)
    if samples.written:
        header["written"] = parts.pack_written(samples.written, arrays)
    if run.with_workbook:
        header["with_workbook"] = True
    if run.questions:
        header["questions"] = parts.pack_questions(run.questions)
    if run.answers is not None and findings is not None:
        header["answers"] = parts.pack_answers(run.answers, arrays)
    if run.reference is not None:
        header["reference"], arrays["reference"] = run.reference
    if findings is not None:
        header["findings"] = {name: getattr(findings, name) for name in ("names", "verdict", "warnings", "diagnostics")}
        for name in _FINDING_ARRAYS | _OPTIONAL_FINDING_ARRAYS:
            if (array := getattr(findings, name)) is not None:
                arrays[f"findings/{name}"] = array
        arrays |= {f"details/{name}": array for name, array in findings.details.items()}
    header["arrays"] = list(arrays)
    arrays["header"] = np.frombuffer(json.dumps(jsonable(header)).encode(), dtype=np.uint8)
    with replacing(path, binary=True) as file, zipfile.ZipFile(file, "w") as archive:
        for name, array in arrays.items():
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                np.lib.format.write_array(member, np.asarray(array), allow_pickle=False)


def read_archive(path: Path) -> tuple[Checkpoint, Findings | None]:
    """Open a saved run, given its folder or its run.npz. The findings are None if it is unfinished."""
    try:
        path = path / FILE_NAME if path.is_dir() else path
        file = path.open("rb")
    except FileNotFoundError:
        raise HugError(f"There is no saved run at {path}. Name a folder that `hug detect --out` wrote.") from None
    except OSError as error:
        raise HugError(f"Cannot read {path}: {error.strerror}. Check the path and its permissions.") from error
    try:
        with file, zipfile.ZipFile(file) as archive:
            header = _read_header(archive, path)
            return _decode(header, {name: _read_array(archive, name) for name in texts(header["arrays"])})
    except HugError:
        raise
    except Exception as error:  # zipfile, NumPy and json have a dozen kinds of error for bad bytes
        raise HugError(
            f"{path} is damaged or is not a Hug run ({error or type(error).__name__}). "
            "Restore it from a copy, or run `hug detect` again."
        ) from error


def _read_header(archive: zipfile.ZipFile, path: Path) -> dict[str, Any]:
    header = json.loads(_read_array(archive, "header").tobytes())
    if not isinstance(header, dict) or header.get("format") != FORMAT_NAME:
        raise ValueError("it has another program's header")
    if typed(header["format_version"], int) > FORMAT_VERSION:
        raise HugError(
            f"{path} was saved by Hug {header.get('hug_version')} in format {header['format_version']}, and this "
            f"release reads formats up to {FORMAT_VERSION}. Upgrade Hug."
        )
    return header


def _read_array(archive: zipfile.ZipFile, name: str) -> NDArray[Any]:
    if f"{name}.npy" not in archive.namelist():
        raise ValueError(f"it has no {name}")
    # Reading the whole member first makes zipfile verify its checksum.
    array: NDArray[Any] = np.lib.format.read_array(io.BytesIO(archive.read(f"{name}.npy")), allow_pickle=False)
    return array.astype(array.dtype.newbyteorder("="), copy=False)


def _decode(header: dict[str, Any], arrays: Arrays) -> tuple[Checkpoint, Findings | None]:
    described = header["samples"]
    sizes = {"n": len(described["ids"]), "k": len(described["tracers"]), "2": 2, "5": len(SPREAD_STATISTICS)}
    samples = Samples(
        **_shaped(_under("samples/", arrays), _SAMPLE_ARRAYS, sizes),
        tracers=texts(described["tracers"]),
        units=texts(described["units"]),
        ids=texts(described["ids"]),
        origin=typed(described["origin"], str),
        left_out={column: typed(reason, str) for column, reason in described["left_out"].items()},
        notes=texts(described["notes"]),
        warnings=texts(described["warnings"]),
        descriptors=parts.unpack_descriptors(header.get("descriptors", []), arrays, sizes["n"]),
        written=parts.unpack_written(header.get("written", []), arrays, sizes["n"]),
    )
    if len(samples.units) != len(samples.tracers) or not 0 < header["n_chains"] <= len(arrays) or header["seed"] < 0:
        raise ValueError("its header contradicts itself")
    reference = None
    if header["reference"] is not None:
        names = texts(header["reference"])
        reference = names, _shaped(arrays, {"reference": ("f", "rk")}, sizes | {"r": len(names)})["reference"]
    findings = None if header["findings"] is None else _decode_findings(header["findings"], arrays, sizes)
    answers = None
    if findings is not None and "answers" in header:
        answers = parts.unpack_answers(header["answers"], arrays, sizes["n"], len(findings.names))
    checkpoint = Checkpoint(
        model=typed(header["model"], str),
        samples=samples,
        settings=typed(header["settings"], dict),
        seed=typed(header["seed"], int),
        states=tuple(_under(f"chains/{chain}/", arrays) for chain in range(header["n_chains"])),
        chain_version=typed(header["chain_version"], int),
        version=typed(header["hug_version"], str),
        reference=reference,
        with_report=typed(header["with_report"], bool),
        with_workbook=typed(header.get("with_workbook", False), bool),
        questions=parts.unpack_questions(header.get("questions", {})),
        answers=answers,
    )
    return checkpoint, findings


def _decode_findings(described: dict[str, Any], arrays: Arrays, sizes: dict[str, int]) -> Findings:
    found = _under("findings/", arrays)
    layout = _FINDING_ARRAYS | {name: form for name, form in _OPTIONAL_FINDING_ARRAYS.items() if name in found}
    for topic in ("count", "chains"):
        typed(described["diagnostics"][topic]["text"], str)
    return Findings(
        **_shaped(found, layout, sizes | {"s": len(described["names"]), "p": len(found["points"])}),
        names=texts(described["names"]),
        verdict=typed(described["verdict"], str),
        warnings=texts(described["warnings"]),
        diagnostics=described["diagnostics"],
        details=_under("details/", arrays),
    )


def _under(prefix: str, arrays: Arrays) -> Arrays:
    return {name.removeprefix(prefix): array for name, array in arrays.items() if name.startswith(prefix)}


def _shaped(arrays: Arrays, layout: dict[str, tuple[str, str]], sizes: dict[str, int]) -> Arrays:
    for name, (kind, axes) in layout.items():
        if arrays[name].dtype.kind != kind or arrays[name].shape != tuple(sizes[axis] for axis in axes):
            raise ValueError(f"its array {name!r} has the wrong type or shape")
    return {name: arrays[name] for name in layout}
