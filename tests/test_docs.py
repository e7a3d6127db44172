"""The examples in README.md and docs/, page by page, in order, in an empty folder.

Every ```python block runs. Every `hug` command in a code block must parse, and it runs too unless it is a long job or
reads a file that no earlier example on its page has made.
"""

import re
import shlex
from itertools import groupby
from pathlib import Path

import click
import matplotlib.pyplot as plt
import pytest
from markdown_it import MarkdownIt

from hug.cli import hug

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
LONG_JOB = re.compile(r"hug app|hug calibrate|--schedule paper|--scheduler")
OUTPUTS = {"out", "truth"}

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def parse_page(page):
    return MarkdownIt().enable("table").parse(page.read_text(encoding="utf-8"))


def files_read_by(arguments):
    """Parse the words after `hug` as the command would, which raises for a flag or a value that it does not take."""
    try:
        with hug.make_context("hug", list(arguments)) as context:
            name, command, rest = hug.resolve_command(context, list(arguments))
            given = command.make_context(name, rest).params
    except click.exceptions.Exit:  # --help or --version
        return []
    paths = [
        given[each.name]
        for each in command.params
        if isinstance(each, click.Argument) or (isinstance(each.type, click.Path) and each.name not in OUTPUTS)
    ]
    return [Path(path) for path in paths if path not in (None, "-")]


def run_shell_line(line, hug_command):
    words = shlex.split(line, comments=True)
    redirected = words[-2:-1] == [">"]
    pipeline = words[:-2] if redirected else words
    stages = [list(stage) for is_pipe, stage in groupby(pipeline, "|".__eq__) if not is_pipe]
    inputs = [path for program, *arguments in stages if program == "hug" for path in files_read_by(arguments)]
    if LONG_JOB.search(line) or any(stage[0] != "hug" for stage in stages) or not all(map(Path.exists, inputs)):
        return
    output = None
    for _, *arguments in stages:
        output = hug_command(*arguments, input=output).stdout_bytes
    if redirected:
        Path(words[-1]).write_bytes(output)


def run_examples(page, hug_command):
    names = {"__name__": "__main__"}
    for block in parse_page(page):
        if block.type == "fence" and block.info == "python":
            # The padding makes a traceback give the page's own line numbers.
            exec(compile("\n" * (block.map[0] + 1) + block.content, page, "exec"), names)
        elif block.type in ("fence", "code_block"):
            for line in re.findall(r"^(?:\$ )?(?:\.venv/bin/)?(hug [-a-z].*)", block.content.replace("\\\n", ""), re.M):
                run_shell_line(line, hug_command)


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    plt.switch_backend("agg")
    yield
    plt.close("all")


@each_page
def test_examples_run(page, hug_command):
    run_examples(page, hug_command)


@each_page
def test_links_lead_to_files(page):
    marks = [mark for block in parse_page(page) for mark in block.children or ()]
    targets = [mark.attrGet("href") or mark.attrGet("src") or "" for mark in marks]
    files = {target.partition("#")[0] for target in targets if ":" not in target}
    assert {file for file in files if not (page.parent / file).exists()} == set()


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("```python\nzero = 0\n```\n\n```python\n1 / zero\n```", ZeroDivisionError),
        ("    hug detect absent.csv --out out --no-such-flag", click.NoSuchOption),
        ("```sh\nhug simulate --seed 1 > made.csv\nhug inspect made.csv --tracers absent\n```", AssertionError),
        ("    hug simulate --seed 1 | hug inspect - --tracers absent", AssertionError),
    ],
)
def test_a_broken_example_is_caught(text, error, tmp_path, hug_command):
    (tmp_path / "page.md").write_text(text)
    with pytest.raises(error):
        run_examples(tmp_path / "page.md", hug_command)
