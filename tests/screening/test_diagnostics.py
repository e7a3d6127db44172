import itertools
import xml.etree.ElementTree as ET

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

import hug
from hug.cli import hug as command
from hug.screening.leaving_out import LeavingOut
from hug.screening.mixing_space import MixingSpace

EVERY = np.ones(10, dtype=bool)


@pytest.mark.parametrize("dimension", [1, 2, 3])
def test_the_classical_figures_are_those_of_plain_numpy(study, dimension):
    made = study()
    space, x = MixingSpace.of(made.samples, EVERY), made.values
    mean, sd = x.mean(axis=0), x.std(axis=0, ddof=1)
    _, sizes, axes = np.linalg.svd((x - mean) / sd)
    v = axes[:dimension]
    onto = v.T @ np.linalg.inv(v @ v.T) @ v
    residuals = (x - mean) / sd @ onto * sd + mean - x
    np.testing.assert_allclose(space.eigenvalues, sizes**2 / (len(x) - 1))
    np.testing.assert_allclose(space.residuals(dimension), residuals, atol=1e-9)
    np.testing.assert_allclose(space.relative_rmse(dimension), np.sqrt((residuals**2).mean(axis=0)) / np.abs(mean))
    np.testing.assert_allclose(space.loadings, np.corrcoef(x.T, space.scores.T)[:10, 10:], atol=1e-9)
    waters = (made.means * [[1], [1.5], [0.6]] - mean) / sd
    np.testing.assert_allclose(np.abs(space.project(waters * sd + mean)), np.abs(waters @ axes.T), atol=1e-8)
    np.testing.assert_allclose(space.misses(waters * sd + mean, dimension), waters @ onto - waters, atol=1e-9)
    assert space.dimension == 2


def test_samples_with_gaps_are_left_out_unless_they_are_most(study):
    made = study()
    made.values[:10, 0] = np.nan
    space = MixingSpace.of(made.samples, EVERY)
    np.testing.assert_allclose(space.eigenvalues[::-1], np.linalg.eigvalsh(np.corrcoef(made.values[10:].T)))
    made.values[10:40, 1] = np.nan
    assert len(MixingSpace.of(made.samples, EVERY).scores) == 60
    assert MixingSpace.of(study(count=4).samples, EVERY) is None


def test_leaving_out_is_a_search_of_all_proportions(study):
    made = study("Cl Ca K SiO2", count=8).react("Ca")
    errors = made.values.std(axis=0)
    grid = np.array([(a, b, 200 - a - b) for a, b in itertools.product(range(201), repeat=2) if a + b <= 200]) / 200
    squares = ((made.values[:, None] - grid @ made.means) / errors) ** 2
    whole, *parts = (grid[np.delete(squares, out, axis=2).sum(axis=2).argmin(axis=1)] for out in ([], 0, 1, 2, 3))
    found = LeavingOut.of(made.values, made.means, errors, EVERY[:4])
    np.testing.assert_allclose(found.with_all, whole.mean(axis=0), atol=0.005)
    np.testing.assert_allclose(found.without, np.mean(parts, axis=1), atol=0.005)
    np.testing.assert_allclose(found.typical_change, np.abs(parts - whole).sum(axis=2).mean(axis=1) / 2, atol=0.005)
    assert LeavingOut.of(made.values, made.means, errors, np.arange(4) < 2) is None


def screen(*words):
    return CliRunner().invoke(command, ["screen", *map(str, words)])


def test_the_command_writes_what_the_function_gives(study, tmp_path):
    made = study().react("Ca").react("NO3")
    made.frame.to_csv(tmp_path / "in.csv", index=False)
    known = made.known.rename({"water0": "$\\x$ <b>"})
    known.to_csv(tmp_path / "known.csv", index_label="source")
    result = screen(tmp_path / "in.csv", "--candidates", tmp_path / "known.csv", "--out", tmp_path / "out")
    assert "set aside 2 of the 10 tracers: Ca, NO3" in result.output
    written = pd.read_csv(tmp_path / "out/tracers.csv", index_col=0, keep_default_na=False)
    pd.testing.assert_frame_equal(written, hug.screen(made.frame, candidates=known).tracers)
    page = (tmp_path / "out/screening.html").read_text(encoding="utf-8")
    assert all(text in page for text in ("Hooper 2003", 'id="projections"', 'id="leaving-out"', "&lt;b&gt;"))
    assert len([ET.parse(path) for path in tmp_path.glob("out/figures/*.svg")]) == 5

    made.frame[["Cl"]].to_csv(tmp_path / "in.csv", index=False)
    assert "No tracer was set aside" in screen(tmp_path / "in.csv", "--out", tmp_path / "out").output
    assert not list(tmp_path.glob("out/figures/*.svg"))


@pytest.mark.parametrize(("name", "said"), [("run.npz", "holds a run"), ("tracers.csv", "is an input")])
def test_the_command_replaces_neither_a_run_nor_its_input(tmp_path, name, said):
    (tmp_path / name).write_text("Cl,Na\n1,2\n3,5\n")
    assert said in screen(tmp_path / name, "--out", tmp_path).output
    assert [path.name for path in tmp_path.iterdir()] == [name]
