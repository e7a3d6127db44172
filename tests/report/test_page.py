import html
import re
import subprocess
import sys
from dataclasses import replace
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest

from hug import FullHug, HugError
from hug.datasets import make_mixture
from hug.report import tables, write_report
from hug.report.derived.confidence import standing_of
from hug.report.page.panels import panels_of
from hug.report.text import number, short_names


def words_of(folder):
    page = (folder / "report.html").read_text(encoding="utf-8")
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", page)).split())


def texts_of(figure):
    return [text.text for text in ElementTree.parse(figure).iter("{http://www.w3.org/2000/svg}text")]


def test_users_text_stays_text(awkward_folder):
    words = words_of(awkward_folder)
    for text in ("<script>x()</script>", "</title><img src=x>.csv", "<i>pH</i>", "<script>warn()</script>"):
        assert text in words
    figures = {path.stem.split("-")[0]: texts_of(path) for path in awkward_folder.glob("figures/*.svg")}
    drawn = {"<script>x()</script> (a&b)", "$δ18O^$ 水 (‰)", "_sea $", "$S^$ & <2>", "<$rain_$>", 'url(#a) id="b"'}
    assert drawn <= set(figures["mixing"])
    assert {"_sea $", "$S^$ & <2>", "_well 3", "$_{$ <b>"} <= set(figures["proportions"])
    assert 'url(#a) id="b"</text>' in html.unescape((awkward_folder / "report.html").read_text(encoding="utf-8"))


def test_a_planar_report_has_the_papers_figures_and_claims_no_interval(planar_folder):
    names = [path.stem for path in planar_folder.glob("figures/*.svg")]
    kinds = {"mixing": 3, "level-sets": 3, "cumulative": 4, "dendrogram": 1, "fit": 3, "count": 1, "chains": 1}
    assert {kind: sum(name.startswith(kind) for name in names) for kind in kinds} == kinds
    words = words_of(planar_folder)
    assert "5–95% spread" in words
    assert "interval" not in words
    assert "--model full" not in words


def test_a_full_run_shows_a_known_source_as_fixed_and_the_models_own_misfits(tmp_path):
    samples = make_mixture([[1, 9, 2], [8, 1, 5]], 30, noise=0.02, random_state=0).samples
    known = {"rain": {"solute1": 1.0}}
    run = FullHug(2, known=known, iterations=300, n_jobs=1, random_state=0).fit(samples).run_
    write_report(run, tmp_path)
    assert re.search(
        r"rain [a-z ]+ S1 [a-z ]+ Mean proportion \d+% \d+% solute1 1\.00 fixed [\d.]+ [\d.]+ to ", words_of(tmp_path)
    )
    shown = [float(row[7].text) for row in tables.samples.tracers_table(run).rows[1:]]
    assert shown == pytest.approx([row["misfit"] for row in run.findings.diagnostics["tracers"]], abs=0.005)


def test_the_page_says_how_to_repeat_the_run(planar_run, planar_folder, monkeypatch):
    code = re.search(r"<pre>(.*)</pre>", (planar_folder / "report.html").read_text(encoding="utf-8"), re.DOTALL)[1]
    monkeypatch.chdir(planar_folder)
    exec(html.unescape(code), names := {})
    np.testing.assert_array_equal(names["model"].sources_, planar_run.findings.sources)


def test_disagreeing_chains_are_in_the_headline_and_on_the_figures(large_folder):
    assert "Perhaps 3 sources: the chains disagree" in words_of(large_folder)
    for figure in ("components", "profiles", "proportions"):
        assert "Provisional: the chains disagree" in texts_of(large_folder / "figures" / f"{figure}.svg")


def test_a_run_without_mixing_does_not_announce_sources(invented, tmp_path):
    page = write_report(invented(2, 2, mixing=False), tmp_path).read_text(encoding="utf-8")
    assert "<h1>No evidence of mixing</h1>" in page
    assert page.index("Do not read these as real sources") < page.index('id="sources"')
    assert "No mixing found: sources not supported" in texts_of(next(tmp_path.glob("figures/mixing-*")))


@pytest.mark.parametrize(
    ("count", "headline"),
    [
        ({}, "3 sources"),
        ({"clear": False}, "Perhaps 3 sources: the number is uncertain"),
        ({"chosen_by": "user", "clear": False}, "3 sources, as asked for"),
    ],
)
def test_the_headline_follows_the_evidence_for_the_count(invented, count, headline):
    run = invented()
    run.findings.diagnostics["count"] |= count
    assert standing_of(run).headline == headline


def test_many_samples_make_a_small_page(large_folder):
    assert (large_folder / "report.html").stat().st_size < 600_000


def test_many_tracers_make_a_bounded_number_of_figures_with_safe_names(invented):
    tracers = ("Cl", "cl", "../Cl", "水", "氷", *(f"t{k}" for k in range(59)))
    names = [panel.name for panel in panels_of(invented(4, 64, tracers=tracers))]
    assert len({name.lower() for name in names}) == len(names) <= 32
    assert all(re.fullmatch(r"[\w-]+", name, re.ASCII) for name in names)


def test_a_new_report_replaces_the_old_figures_and_spares_the_users(invented, tmp_path):
    write_report(invented(2, 2, tracers=("Cl", "Na")), tmp_path)
    (tmp_path / "figures" / "mine.svg").touch()
    write_report(invented(2, 2, tracers=("K", "Mg")), tmp_path)
    names = {path.name for path in tmp_path.glob("figures/*.svg")}
    assert {"mine.svg", "fit-K.svg"} <= names
    assert "fit-Cl.svg" not in names


def test_the_users_matplotlib_settings_neither_change_nor_matter(awkward_run, awkward_folder, tmp_path):
    with matplotlib.rc_context({"text.usetex": True, "svg.fonttype": "path", "axes.facecolor": "black"}):
        before = dict(matplotlib.rcParams.copy())
        page = write_report(awkward_run, tmp_path, (["<$rain_$>"], [[1.0, 2.0]]))
        assert dict(matplotlib.rcParams.copy()) == before
    assert page.read_bytes() == (awkward_folder / "report.html").read_bytes()


def test_a_report_needs_no_pyplot_and_no_backend(awkward_folder, tmp_path, monkeypatch):
    monkeypatch.setenv("MPLBACKEND", "not_installed")
    code = (
        "import sys, hug, hug.report; hug.report.write_report(hug.load_run(sys.argv[1]), sys.argv[2]);"
        "assert 'matplotlib.pyplot' not in sys.modules"
    )
    done = subprocess.run([sys.executable, "-W", "error", "-c", code, awkward_folder, tmp_path], capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")


def test_a_backend_that_is_installed_is_still_honoured(start_python):
    code = "import os, hug.report, matplotlib; print(matplotlib.get_backend(), os.environ['MPLBACKEND'])"
    assert start_python("-c", code, env={"MPLBACKEND": "pdf"}).communicate()[0] == "pdf pdf\n"


def test_a_file_in_place_of_the_folder_is_refused(invented, tmp_path):
    (tmp_path / "taken").touch()
    with pytest.raises(HugError, match="taken"):
        write_report(invented(), tmp_path / "taken")


def test_unexplained_samples_are_listed_worst_first_with_their_worst_tracer(invented):
    run = invented()
    values = run.findings.proportions @ run.findings.sources
    values[1, 2] += 1000
    findings = replace(run.findings, misfit=np.linspace(1, 2, len(values)))
    rows = tables.samples.strays_table(
        replace(run, samples=replace(run.samples, values=values), findings=findings)
    ).rows
    assert [row[0].text for row in rows[1:]] == ["2", "1"]
    assert rows[1][2].text == "solute3 (mg/L)"


@pytest.mark.parametrize(
    ("value", "scale", "text"),
    [
        (19353.2, 5000, "19400"),
        (0.709253, 0.0004, "0.70925"),
        (-16.5912, 0.5, "−16.59"),
        (9.9996, 10, "10.0"),
        (0.012345, 300, "0.0123"),
        (1.2345e-12, 1e-12, "1.23e−12"),
        (1.2345e12, 1e12, "1.23e+12"),
        (0, 1, "0"),
        (np.nan, 1, "–"),
    ],
)
def test_numbers_have_the_digits_that_tell_waters_apart(value, scale, text):
    assert number(value, scale) == text


def test_shortened_names_stay_distinct():
    assert short_names(["North well 1 in spring", "North well 2 in spring", "Rain"], 9) == [
        "North… [1]",
        "North… [2]",
        "Rain",
    ]
