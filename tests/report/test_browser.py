"""The page in a real browser."""

import csv
import shutil

import numpy as np
import pytest

FOLDERS = ["awkward_folder", "planar_folder", "large_folder"]
LAPTOP, PHONE = {"width": 1366, "height": 768}, {"width": 360, "height": 740}


@pytest.fixture(scope="module", params=FOLDERS)
def visit(request, browser, tmp_path_factory):
    """The page, opened far from its folder; that folder; and whatever the page asked for or complained of."""
    folder = request.getfixturevalue(request.param)
    alone = tmp_path_factory.mktemp("alone") / "report.html"
    shutil.copy(folder / "report.html", alone)
    page, events = browser.new_page(viewport=LAPTOP, offline=True), []
    page.on("console", lambda message: events.append(message.text))
    page.on("pageerror", lambda error: events.append(str(error)))
    page.on("request", lambda asked: asked.url == alone.as_uri() or events.append(asked.url))
    page.goto(alone.as_uri())
    yield page, folder, events
    page.close()


def test_it_loads_with_no_errors_and_no_requests(visit):
    page, folder, events = visit
    assert [event for event in events if not event.startswith("data:")] == []
    assert page.locator("figure svg").count() == len(list(folder.glob("figures/*.svg")))
    assert page.locator("script, img, link:not([href='data:,']), b, i").count() == 0


def test_ids_are_unique_and_every_link_finds_one(visit):
    page = visit[0]
    ids = page.eval_on_selector_all("[id]", "all => all.map(each => each.id)")
    targets = page.eval_on_selector_all(
        "a, use, [clip-path]",
        "all => all.map(each => ['href', 'xlink:href', 'clip-path'].map(name => each.getAttribute(name)).join(''))",
    )
    assert len(ids) == len(set(ids))
    assert {target.partition("#")[2].rstrip(")") for target in targets} <= set(ids)


def test_its_table_matches_sources_csv(visit):
    page, folder, _ = visit
    shown = page.eval_on_selector_all(
        "#sources tr",
        """rows => rows.map(row => [...row.cells].map(cell => {
            const text = cell.querySelector('span').textContent, note = cell.querySelector('small');
            return note && cell.tagName == 'TH' ? `${text} (${note.textContent})` : text;
        }))""",
    )
    if shown[1][0] == "Mean proportion":
        shown = [list(row) for row in zip(*shown, strict=True)]
    with (folder / "sources.csv").open(encoding="utf-8-sig", newline="") as file:
        header, *rows = csv.reader(file)

    assert shown[0][2:] == header[1:]
    for cells, row in zip(shown[1:], rows, strict=True):
        assert cells[0] == row[0]
        for text, exact in zip(cells[2:], row[1:], strict=True):
            assert float(text.replace("−", "-")) == pytest.approx(float(exact), rel=0.005)


def test_the_answer_is_on_the_first_screen(visit):
    page = visit[0]
    page.set_viewport_size(LAPTOP)
    for part in ("h1", "#verdict", "#sources", ".lead svg"):
        box = page.locator(part).bounding_box()
        assert box["y"] + box["height"] <= LAPTOP["height"], part


def test_pointing_at_a_sample_names_it(browser, awkward_folder, awkward_run):
    page = browser.new_page(viewport=LAPTOP)
    page.goto((awkward_folder / "report.html").as_uri())
    named = page.eval_on_selector_all(
        ".lead use[style^='fill: #808891; fill-opacity']",
        """dots => dots.map(dot => {
            const box = dot.getBoundingClientRect();
            const under = document.elementsFromPoint(box.x + box.width / 2, box.y + box.height / 2);
            return under.filter(each => each.matches('.hints > *')).map(each => each.textContent);
        })""",
    )
    page.close()
    is_dot = ~awkward_run.findings.unexplained & ~np.isnan(awkward_run.samples.values).any(axis=1)
    names = np.array(awkward_run.samples.ids)[is_dot]
    assert len(named) == len(names) + 1  # and the legend's
    assert all(name in under for name, under in zip(names, named, strict=False))


def test_it_fits_a_phone(visit):
    page = visit[0]
    page.set_viewport_size(PHONE)
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]


def test_no_text_is_cut_off_by_the_edge_of_its_figure(visit):
    page = visit[0]
    page.set_viewport_size(LAPTOP)
    cut = page.eval_on_selector_all(
        "figure svg text",
        """texts => texts.filter(text => {
            const box = text.getBoundingClientRect(), frame = text.ownerSVGElement.getBoundingClientRect();
            const sideways = Math.max(frame.left - box.left, box.right - frame.right);
            return Math.max(sideways, frame.top - box.top, box.bottom - frame.bottom) > 3;
        }).map(text => text.textContent)""",
    )
    assert cut == []
