"""A finished run."""

from dataclasses import dataclass, fields, replace
from html import escape
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from hug._flags import in_python_terms
from hug.errors import HugError
from hug.results.findings import Findings
from hug.results.mean_tables import COVARIATE, DIFFERENCES, Table, answer_tables, groups_table, loads_table
from hug.results.methods.analysis import Analysis
from hug.results.methods.paragraph import methods_of
from hug.results.methods.references import METHODS, Methods
from hug.results.questions import Answers
from hug.results.tracer_tables import REACTIONS, TRACERS, tracer_tables
from hug.runs import folder, outputs
from hug.runs.archive import FILE_NAME, read_archive, write_archive
from hug.runs.checkpoint import Checkpoint
from hug.runs.workbook import WORKBOOK, write_workbook
from hug.tables.samples import Samples

if TYPE_CHECKING:
    from pandas import DataFrame


class Tables:
    """What a run and its application to new samples both give."""

    samples: Samples
    findings: Findings
    answers: Answers | None

    @property
    def proportions(self) -> "DataFrame":
        """As in proportions.csv, indexed by sample."""
        return _frame(outputs.proportions_table(self.samples, self.findings, self.answers), index_columns=1)

    @property
    def groups(self) -> "DataFrame | None":
        """As in groups.csv, indexed by group and source. None until `summarise` or a flag has asked for it."""
        return _frame(groups_table(self.answers), index_columns=2) if self.answers else None

    @property
    def loads(self) -> "DataFrame | None":
        """As in loads.csv, indexed by group, tracer and source. None without `groups`, or without a solute."""
        return _frame(loads_table(self.answers), index_columns=3) if self.answers and self.answers.solutes else None

    @property
    def differences(self) -> "DataFrame | None":
        """As in differences.csv, indexed by the two groups and the source. None without groups to compare."""
        table = answer_tables(self.answers).get(DIFFERENCES)
        return None if table is None else _frame(table, index_columns=3)

    @property
    def covariate(self) -> "DataFrame | None":
        """As in covariate.csv, indexed by value and source. None without a curve."""
        table = answer_tables(self.answers).get(COVARIATE)
        return None if table is None else _frame(table, index_columns=2)

    @property
    def warnings(self) -> tuple[str, ...]:
        """What to check before trusting the result, from reading and from the model."""
        return outputs.all_warnings(self.samples, self.findings, self.answers)

    def write_answers(self, directory: Path) -> None:
        for name, table in answer_tables(self.answers).items():
            is_ascii = outputs.is_ascii(self.samples, self.findings, self.answers)
            outputs.write_table(directory / name, table, is_ascii=is_ascii)

    def write_workbook(self, directory: Path, run: "Run") -> None:
        """Every table of `TABLES` and of the answers gets a sheet. All but the proportions are those of the `run`."""
        tables = {name: make(run.samples, run.findings) for name, make in outputs.TABLES.items()}
        tables[outputs.PROPORTIONS] = outputs.proportions_table(self.samples, self.findings, self.answers)
        of_tracers = tracer_tables(run.samples, run.findings)
        tables |= {name: table for name, table in of_tracers.items() if self is run or name == TRACERS}
        tables |= answer_tables(self.answers)
        methods = self._methods(run)
        write_workbook(directory / WORKBOOK, tables, run, self.samples, self.findings, self.answers, methods)

    def _methods(self, run: "Run") -> Methods:
        fit = run.settings, run.model, run.version, run.chain_version, len(run.states)
        new_samples = 0 if self is run else len(self.samples.ids)
        return methods_of(Analysis(run.samples, run.findings, self.answers, *fit, new_samples))


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Run(Checkpoint, Tables):
    """A result, with the samples, settings, seed and chains that gave it."""

    findings: Findings

    @classmethod
    def of(cls, checkpoint: Checkpoint, findings: Findings) -> "Run":
        return cls(**{field.name: getattr(checkpoint, field.name) for field in fields(Checkpoint)}, findings=findings)

    @property
    def sources(self) -> "DataFrame":
        """The estimate, as in sources.csv, indexed by source."""
        return _frame(outputs.sources_table(self.samples, self.findings), index_columns=1)

    @property
    def uncertainty(self) -> "DataFrame":
        """As in uncertainty.csv, indexed by source and tracer. For the planar model it is spread, not uncertainty."""
        return _frame(outputs.uncertainty_table(self.samples, self.findings), index_columns=2)

    @property
    def tracers(self) -> "DataFrame | None":
        """Each tracer's verdict, as in tracers.csv. None for the planar model."""
        table = tracer_tables(self.samples, self.findings).get(TRACERS)
        return None if table is None else _frame(table, index_columns=1)

    @property
    def reactions(self) -> "DataFrame | None":
        """As in reactions.csv, indexed by sample and tracer. None unless a tracer was set aside."""
        table = tracer_tables(self.samples, self.findings).get(REACTIONS)
        return None if table is None else _frame(table, index_columns=2)

    @property
    def methods(self) -> Methods:
        """The `paragraph` for a paper, and its `references`. Printed, it is methods.txt."""
        return self._methods(self)

    def save(self, directory: str | PathLike[str], *, overwrite: bool = False, excel: bool | None = None) -> None:
        """Write run.npz, the tables and summary.json. With `overwrite`, an earlier result and its report go.

        `excel` adds results.xlsx. By default a run has it if it was saved with it before.
        """
        directory, run = Path(directory), self if excel is None else replace(self, with_workbook=bool(excel))
        with folder.claimed(directory, overwrite=overwrite), folder.publishing(directory, lambda _: True) as draft:
            write_archive(draft / FILE_NAME, run, run.findings)
            run.write_outputs(draft)

    def write_outputs(self, draft: Path) -> None:
        for name in folder.OUTPUTS:
            outputs.write_output(draft / name, self, self.findings)
        for name, table in tracer_tables(self.samples, self.findings).items():
            # The reasons in tracers.csv hold signs such as ².
            is_ascii = name != TRACERS and outputs.is_ascii(self.samples, self.findings, None)
            outputs.write_table(draft / name, table, is_ascii=is_ascii)
        self.write_answers(draft)
        outputs.write_text(draft / METHODS, str(self.methods))
        if self.with_workbook:
            self.write_workbook(draft, self)

    def __repr__(self) -> str:
        sources, tracers = self.findings.sources.shape
        size = f"{len(self.samples.ids)} samples of {tracers} tracers"
        return f"<Run: {sources} sources in {size}, {self.model} model, seed {self.seed}>"

    def _repr_html_(self) -> str:
        return (
            # The classes keep Jupyter from reading a $ in a name as mathematics.
            f'<div class="tex2jax_ignore mathjax_ignore"><p>{escape(in_python_terms(self.findings.verdict))}</p>'
            + self.sources.to_html(float_format="{:.4g}".format)
            + "".join(f"<p><b>Warning:</b> {escape(in_python_terms(warning))}</p>" for warning in self.warnings)
            + "</div>"
        )


def load_run(directory: str | PathLike[str]) -> Run:
    """Open a result folder, or its run.npz. Nothing is recomputed, and nothing in the file can run as code."""
    checkpoint, findings = read_archive(Path(directory))
    if findings is None:
        raise HugError(f"The run in {directory} is unfinished. Continue it with `hug resume`.")
    return Run.of(checkpoint, findings)


def _frame(table: Table, index_columns: int) -> "DataFrame":
    import pandas as pd

    # Columns are named last, since a tracer may be called "source".
    frame = pd.DataFrame(list(table.rows)).set_index(list(range(index_columns)))
    return frame.rename_axis(table.header[:index_columns]).set_axis(table.header[index_columns:], axis="columns")
