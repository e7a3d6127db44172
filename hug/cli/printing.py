"""What the commands say about samples and results."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from hug._typing import Floats
from hug._wording import counted, keys_by_value, listed, rounded
from hug.cli.terminal import say, show_table, warn
from hug.full.unmixing.apart import runs_apart
from hug.inference.scales import sample_scales
from hug.inference.scores import distances_to_sources
from hug.results.findings import SPREAD_STATISTICS
from hug.results.solutions import Solution, solutions_of
from hug.runs.record import Run
from hug.screening.narrowing import narrowed_run
from hug.tables.samples import Samples

_MOST_NAMES = 8
_MOST_COLUMNS = 60


def describe_samples(samples: Samples, *, stderr: bool = False) -> None:
    origin = f"{samples.origin}: " if samples.origin else ""
    size = f"{counted(len(samples.ids), 'sample')}, {counted(len(samples.tracers), 'tracer')}"
    lines = [*samples.notes, f"Read as tracers: {', '.join(_set_off(samples.labels))}"]
    if by_reason := keys_by_value(samples.left_out):
        lines += [
            "Other columns:",
            *(f"  {listed(_set_off(columns), _MOST_COLUMNS)}: {reason}" for reason, columns in by_reason.items()),
        ]
    say(origin + size, style="bold", stderr=stderr)
    say("\n".join([*lines, ""]), stderr=stderr)


def _set_off(names: Iterable[str]) -> list[str]:
    """Quotes keep a name such as "Iron, total" in one piece within a list."""
    return [f'"{name}"' if "," in name else name for name in names]


def show_tracers(samples: Samples) -> None:
    rows = []
    for label, column, censored in zip(samples.labels, samples.values.T, samples.censored.T, strict=True):
        measured = column[~np.isnan(column)]
        counts = (len(measured), censored.sum(), len(column) - len(measured) - censored.sum())
        levels = [f"{level:.6g}" for level in np.quantile(measured, (0, 0.5, 1))] if len(measured) else [""] * 3
        rows.append([label, *map(str, counts), *levels])
    show_table(["tracer", "measured", "below limit", "missing", "lowest", "median", "highest"], rows)


def show_result(whole: Run) -> None:
    run = narrowed_run(whole)
    findings, samples = run.findings, run.samples
    if set_aside := whole.findings.diagnostics.get("screening", {}).get("text"):
        say(f"{set_aside}\n")
    runs = runs_apart(whole)
    for group, own in runs.items():
        say(f"{run.settings['by']} {group}", style="bold")
        show_result(replace(own, findings=replace(own.findings, warnings=())))
    if runs:
        say(f"{findings.count_evidence['text']}\n")
        warn(findings.warnings)
        return
    shortfall = f", with {findings.shortfall}" if findings.shortfall else ""
    say(f"{counted(len(findings.names), 'source')}{shortfall} ({run.model} model, seed {run.seed})", style="bold")
    low, high = (findings.spread[SPREAD_STATISTICS.index(side)] for side in ("q05", "q95"))
    scales, rows = sample_scales(samples), []
    for tracer, label in enumerate(samples.labels):
        spell = partial(rounded, scale=scales[tracer])
        rows.append([label, *map(spell, findings.sources[:, tracer])])
        if run.model != "planar":  # whose spread would pass for an uncertainty
            ranges = zip(low[:, tracer], high[:, tracer], strict=True)
            rows.append(["  90% interval", *(f"{spell(least)} to {spell(most)}" for least, most in ranges)])
    rows.append(["mean proportion", *(f"{share:.0%}" for share in np.nanmean(findings.proportions, axis=0))])
    if balance := findings.diagnostics.get("charge_balance"):
        rows.append(["charge balance", *(f"{row['balance']:+z.1f}%" for row in balance["sources"])])
    show_table(["", *findings.names], rows)
    if fits := findings.diagnostics.get("tracers"):
        say("How far the samples lie from their fitted mixtures", style="bold")
        show_table(
            ["", "noise (sd)", "residual, against the samples' sd"],
            (
                [label, rounded(fit["noise"]), f"{fit['misfit']:.0%}"]
                for label, fit in zip(samples.labels, fits, strict=True)
            ),
        )
        if pairs := [f"{fit['tracer']} by {fit['carrier']}" for fit in fits if fit.get("carrier")]:
            say(f"Isotope ratios mix by the solute that carries them: {', '.join(pairs)} (--carrier names another).\n")
    if candidates := findings.diagnostics.get("candidates"):
        _show_candidates(candidates)
    if solutions := solutions_of(findings):
        _show_solutions(solutions)
    say(findings.verdict)
    for text in (findings.count_evidence["text"], findings.chain_agreement["text"]):
        if text not in findings.verdict and text not in findings.warnings:
            say(text)
    unexplained = [samples.ids[row] for row in np.flatnonzero(findings.unexplained)]
    # A warning names those that the given sources cannot make.
    if len(unexplained) > (outside := findings.diagnostics.get("outside", 0)):
        kind = "Outside the sources' hull" if run.model == "planar" else "Unexplained" if outside else "Likely outliers"
        more = ", ... (see proportions.csv)" if len(unexplained) > _MOST_NAMES else ""
        say(f"{kind}, {len(unexplained)} of {len(samples.ids)} samples: {', '.join(unexplained[:_MOST_NAMES])}{more}")
    say()
    warn(warning for warning in findings.warnings if warning not in samples.warnings)


def _show_solutions(solutions: list[Solution]) -> None:
    rows = []
    for each in solutions:
        common = "the solution above" if each.is_chosen else listed([name for name in each.same_as if name]) or "none"
        rows.append([f"{len(each.names)} sources", f"{each.probability:.0%}", common])
    say("The report sets the likely solutions side by side, and --sources gives one of them in full.")
    show_table(["", "probability", "sources in common"], rows)


def _show_candidates(candidates: list[dict[str, Any]]) -> None:
    header = ["candidate", "kept", "probability", "alternative"]
    rows = [
        [row["candidate"], "yes" if row["kept"] else "no", f"{row['support']:.0%}", listed(row["alike"])]
        for row in sorted(candidates, key=lambda row: (not row["kept"], -row["support"]))
    ]
    width = len(header) if any(row[-1] for row in rows) else -1
    show_table(header[:width], (row[:width] for row in rows))


def show_beside_reference(run: Run, names: tuple[str, ...], reference: Floats) -> None:
    """Each reference end-member above its nearest source, with tracers in units of their sd over the samples."""
    sources, scales, rows = run.findings.sources, sample_scales(run.samples), []
    distances = distances_to_sources(reference, sources, scales)
    for name, water, nearest in zip(names, reference, distances.argmin(axis=1), strict=True):
        for label, values in ((name, water), (f"  nearest: {run.findings.names[nearest]}", sources[nearest])):
            rows.append([label, *map(rounded, values, scales)])
    show_table(["", *run.samples.labels], rows)
