import importlib
import re
import shutil
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import differential_evolution
from scipy.spatial import ConvexHull

from hug.datasets import make_mixture

BENCHMARKS = Path(__file__).parents[2] / "benchmarks"


@pytest.fixture
def benchmark_module(monkeypatch):
    monkeypatch.syspath_prepend(BENCHMARKS)
    return importlib.import_module


def tangent_triangle_areas(angles, points):
    """The area between three supporting lines, for each column of outward directions."""
    reach = (points @ np.stack([np.cos(angles), np.sin(angles)], axis=1)).max(axis=1)
    sines = np.sin(np.roll(angles, 1, axis=0) - np.roll(angles, -1, axis=0))
    closed = np.abs(np.sign(sines).sum(axis=0)) == 3
    return np.where(closed, (reach * sines).sum(axis=0) ** 2 / np.abs(2 * sines.prod(axis=0)).clip(1e-12), 1e9)


@pytest.mark.parametrize("seed", range(4))
def test_no_search_finds_a_smaller_enclosing_triangle(benchmark_module, seed):
    points = np.random.default_rng(seed).normal(size=(30, 2)) * [1, 2] + 5
    triangle = ConvexHull(benchmark_module("reproduction.triangle").smallest_triangle(points))
    search = differential_evolution(
        tangent_triangle_areas, [(0, 2 * np.pi)] * 3, (points,), rng=0, tol=1e-6, vectorized=True, updating="deferred"
    )
    assert (points @ triangle.equations[:, :2].T + triangle.equations[:, 2]).max() < 1e-9
    assert 0.9 * search.fun < triangle.volume <= search.fun + 1e-9


def test_the_smallest_triangle_around_a_square_has_twice_its_area(benchmark_module):
    square = np.array([[0.0, 0], [1, 0], [1, 1], [0, 1]])
    assert ConvexHull(benchmark_module("reproduction.triangle").smallest_triangle(square)).volume == pytest.approx(2)


def test_a_section_is_computed_from_a_folder_and_pasted_into_a_page(benchmark_module, monkeypatch, tmp_path):
    reference = benchmark_module("reproduction.published").MEXICO_REFERENCE
    values = make_mixture(reference, 300, evenness=0.3, random_state=0).samples.values
    np.savetxt(tmp_path / "mexico.txt", values, header="Rc/Ra d37Cl d81Br", comments="")
    page = tmp_path / "page.md"
    page.write_text("before\n<!-- mexico -->\nold\n<!-- end -->\nafter\n")
    monkeypatch.setattr("hug.planar.schedule._QUICK_STEPS", 400_000)
    arguments = ["mexico", "--data", tmp_path, "--out", tmp_path / "out", "--update", page]
    monkeypatch.setattr("sys.argv", ["reproduce.py", *map(str, arguments)])
    benchmark_module("reproduce").main()
    text = (tmp_path / "out" / "mexico.md").read_text()
    assert page.read_text() == f"before\n<!-- mexico -->\n{text}<!-- end -->\nafter\n"
    assert "| crust | 1.78 (1.78) | 0.11 (0.11) | 0.26 (0.26) |" in text
    assert (tmp_path / "out" / "mexico" / "report.html").exists()


@pytest.mark.skipif(not shutil.which("cc"), reason="the yardstick needs a C compiler")
def test_the_speed_benchmark_fills_every_table_of_its_page(benchmark_module, monkeypatch, tmp_path):
    page = tmp_path / "speed.md"
    blocks = re.compile(r"(<!-- \w+ -->\n).*?(<!-- end -->)", re.DOTALL)
    page.write_text(blocks.sub(r"\1stale\n\2", (BENCHMARKS.parent / "docs/speed.md").read_text("utf-8")), "utf-8")
    monkeypatch.setattr("sys.argv", ["speed.py", "--iterations", "2", "--repeats", "1", "--update", str(page)])
    speed = benchmark_module("speed")
    monkeypatch.setattr(speed, "SAMPLE_COUNTS", (100, 1000))
    speed.main()
    assert "stale" not in page.read_text("utf-8")
    assert re.search(r"\| portable \| [\d,.]+ \| [\d.]+ \|", page.read_text("utf-8"))
