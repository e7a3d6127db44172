"""`hug app` as a user meets it: one server in a process of its own, and one browser."""

import csv
import http.client
import io
import re
import shlex
import socket
import subprocess
import sys
import zipfile
from types import SimpleNamespace
from urllib.parse import urlsplit

import openpyxl
import psutil
import pytest

from hug.tables.limits import MAX_BYTES

PATIENCE = 120_000


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("app") / "study"
    command = [sys.executable, "-m", "hug", "app", "--no-browser", "--out", folder]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        address = process.stdout.readline().strip()
        yield SimpleNamespace(address=address, folder=folder, process=psutil.Process(process.pid))
        process.terminate()
        assert "Traceback" not in process.communicate()[1]


@pytest.fixture
def page(browser, server):
    """At the end, the page must have run no user's script, and have asked nothing of any other place."""
    page, strays = browser.new_page(viewport={"width": 1366, "height": 700}), []
    page.set_default_timeout(PATIENCE)
    page.on("pageerror", lambda error: strays.append(str(error)))
    page.on("console", lambda said: "422" in said.text or strays.append(said.text))
    page.on("request", lambda asked: asked.url.startswith((server.address, "data:")) or strays.append(asked.url))
    page.goto(f"{server.address}data")
    yield page
    page.close()
    assert strays == []


def text_of(page, selector):
    """Once the page has caught up with what was done on it."""
    page.wait_for_selector("body:not([aria-busy])")
    assert page.locator("main img, main i, main script").count() == 0
    assert page.evaluate("window.wasRun") is None
    return page.inner_text(selector)


def go_to(page, step):
    page.click(f"nav a[href={step}]")
    page.wait_for_url(f"**/{step}")


def fit(page):
    go_to(page, "fit")
    page.select_option("#sources-input", "3")
    page.click("text=Start the fit")
    page.wait_for_url("**/results")


def download(page, run, label):
    with page.expect_download() as started:
        page.click(f"#{run} >> text={label}")
    return io.BytesIO(started.value.path().read_bytes())


def test_from_a_messy_workbook_to_downloaded_results(page, server, survey, hug_command, monkeypatch, tmp_path):
    workbook, truth, markup = survey
    page.set_input_files("input[type=file]", workbook)
    assert "3 samples" in text_of(page, "#table h2")
    page.select_option("#sheet-input", "Survey")
    assert "37 samples and 4 tracers" in text_of(page, "#table h2")
    assert text_of(page, ".cells td >> nth=0") == markup
    assert text_of(page, ".censored") == "< 0.1"

    go_to(page, "rows")
    for kind, role in (dict.fromkeys(truth, "End-member") | {"rinse": "Leave out"}).items():
        page.get_by_role("radiogroup", name=kind).get_by_label(role).check()
    page.select_option("#group-input", "Site")
    page.select_option("#time-input", "Date")
    assert "Order of dates" in text_of(page, "#date-order .problem")
    page.select_option("#date-order-input", "dmy")
    assert "24 samples" in text_of(page, "#study")
    assert page.locator("#study .chip").all_inner_texts() == list(truth)

    go_to(page, "tracers")
    assert page.locator(".offer:has(:checked) b").all_inner_texts() == [f"{x} (mg/L)" for x in ("Cl", "Mg", "Na", "Ca")]
    assert "does not mix linearly" in text_of(page, ".offer:has([value=pH])")
    assert "PC1" in page.text_content("#diagram")
    page.select_option("#x-input", label="Cl (mg/L)")
    text_of(page, "#mixing")
    assert "Cl (mg/L)" in page.text_content("#diagram")
    page.locator(".hints circle").first.dispatch_event("pointerover")
    assert text_of(page, "#tip") == f"{markup}, weir, 01/01/2024"
    fit(page)

    page.click("text=Vary this run")
    page.get_by_label("Na (mg/L)").uncheck()
    assert "--tracers Cl,Mg,Ca " in text_of(page, "#command")
    fit(page)
    page.reload()
    for run, tracers in (("run-1", "by Cl, Mg, Na, Ca"), ("run-2", "by Cl, Mg, Ca")):
        assert tracers in text_of(page, f"#{run}")
        rows = page.locator(f"#{run} .shares :is(th, b)").all_inner_texts()
        shown = {name.strip(): int(mean[:-1]) / 100 for name, mean in zip(rows[::2], rows[1::2], strict=True)}
        assert shown == pytest.approx(truth, abs=0.04)
    assert "<i>soil</i>" in page.frame_locator("iframe").locator("#sources").inner_text()

    assert openpyxl.load_workbook(download(page, "run-2", "Workbook")).worksheets[0]["A2"].value == markup
    zipfile.ZipFile(download(page, "run-2", "Whole folder")).extractall(tmp_path)
    command = text_of(page, "#command")
    assert (tmp_path / "command.txt").read_text("utf-8").strip() == command
    monkeypatch.chdir(tmp_path)
    hug_command(*shlex.split(command)[1:], "--no-report")
    for name in ("sources.csv", "proportions.csv", "groups.csv"):
        assert (tmp_path / "results" / name).read_bytes() == (server.folder / "run-2" / name).read_bytes()
    with (tmp_path / "run-2/proportions.csv").open(encoding="utf-8-sig") as file:
        assert [row["Date"][:10] for row in csv.DictReader(file)][:2] == ["2024-01-01", "2024-01-02"]


def test_a_fit_leaves_the_page_alive_and_can_be_stopped(page, server):
    page.click("[data-action=example]")
    runs = set(server.folder.glob("run-*"))
    go_to(page, "fit")
    page.click("text=Start the fit")
    page.wait_for_selector("progress")
    (child,) = server.process.children()
    child.suspend()  # So that it cannot finish first, however fast the machine.
    assert child.cmdline()[child.cmdline().index("hug") : -1] == shlex.split(text_of(page, "#command"))[:-1]
    go_to(page, "rows")
    assert "snowmelt" in text_of(page, "#study")
    page.click("#elsewhere")
    page.click("text=Stop")
    page.wait_for_selector("#idle")
    assert "was stopped" in text_of(page, "#idle")
    assert not child.is_running()
    assert set(server.folder.glob("run-*")) == runs


def test_a_bad_file_gets_a_sentence_and_costs_nothing(page, server, tmp_path):
    page.click("[data-action=example]")
    before, files = text_of(page, "#command"), set(server.folder.iterdir())
    page.evaluate("""() => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File(["%PDF-1.7"], "<i>results.csv"));
        document.querySelector("main").dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));
    }""")
    assert text_of(page, "#samples .problem").startswith("<i>results.csv: This is a PDF document.")
    with (large := tmp_path / "large.csv").open("wb") as file:
        file.truncate(MAX_BYTES + 1)
    page.set_input_files("input[type=file]", large)
    assert "limit of 200 MB" in text_of(page, "#samples .problem")
    assert (text_of(page, "#command"), set(server.folder.iterdir())) == (before, files)


def ask(server, path, method="GET", **headers):
    connection = http.client.HTTPConnection(urlsplit(server.address).netloc)
    try:
        connection.request(method, path.replace("TOKEN", urlsplit(server.address).path.strip("/")), headers=headers)
        return connection.getresponse()
    finally:
        connection.close()


def test_it_listens_on_the_loopback_address_alone(server):
    assert re.fullmatch(r"http://127\.0\.0\.1:\d+/[\w-]{32}/", server.address)
    with socket.create_server(("127.0.0.1", 0)):
        if not psutil.Process().net_connections("inet"):
            pytest.skip("this system does not list a process's sockets")
    sockets = server.process.net_connections("inet")
    assert {each.laddr.ip for each in sockets} == {"127.0.0.1"}
    assert [each.laddr.port for each in sockets if each.status == "LISTEN"] == [urlsplit(server.address).port]


@pytest.mark.parametrize("prefix", ["", "/", "/wrong", "/TOKENx", "/x/TOKEN", "/%C3%A9"])
def test_every_request_needs_the_token(server, prefix):
    for path in ("/", "/data", "/progress", "/static/app.js", "/runs/run-1/report.html"):
        assert ask(server, prefix + path).status == 403
    for path in ("/actions/example", "/files/samples"):
        assert ask(server, prefix + path, "POST").status == 403
    assert ask(server, f"{prefix}/progress", Connection="Upgrade", Upgrade="websocket").status == 403


@pytest.mark.parametrize(
    ("host", "status"),
    [("localhost:9000", 200), ("[::1]", 200), ("hug.example", 403), ("127.0.0.1.hug.example", 403), ("", 403)],
)
def test_every_request_needs_a_local_host(server, host, status):
    assert ask(server, "/TOKEN/progress", Host=host).status == status


def test_the_browser_is_told_to_keep_the_token_and_the_data_here(server):
    headers = ask(server, "/TOKEN/data").headers
    assert headers["Referrer-Policy"] == "no-referrer"
    assert headers["Content-Security-Policy"].startswith("default-src 'none'; script-src 'self';")


def test_too_large_a_body_is_refused_unread(server):
    assert ask(server, "/TOKEN/files/samples", "POST", **{"Content-Length": str(MAX_BYTES + 1)}).status == 413


def test_a_second_app_names_the_port_or_the_folder_that_is_taken(server, hug_command, tmp_path):
    taken = hug_command("app", "--no-browser", "--out", tmp_path, "--port", urlsplit(server.address).port, status=2)
    assert "--port" in taken.stderr
    assert "is working in" in hug_command("app", "--no-browser", "--out", server.folder, status=2).stderr
