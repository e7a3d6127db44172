import numpy as np
import openpyxl
import pytest

MARKUP = '<img src=x onerror="window.wasRun=1"><b>W1</b>'
END_MEMBERS = {"rain": [2, 1, 1, 3], "<i>soil</i>": [40, 4, 30, 9], "ground": [12, 50, 14, 60]}


@pytest.fixture(scope="session")
def survey(tmp_path_factory):
    """A messy workbook, with markup in its names, and the mean proportions that were mixed in it.

    Another sheet of analyses comes first. The survey has a title, a row of units, decimal commas, a cell below a limit,
    dates that can be read in two ways, a blank, and its end-members among its samples.
    """
    rng, means = np.random.default_rng(0), np.array(list(END_MEMBERS.values()))
    shares = rng.dirichlet([3, 2, 1], 24)

    def analysis(mean):
        return [f"{value:.2f}".replace(".", ",") for value in mean * rng.normal(1, 0.02, 4)]

    book = openpyxl.Workbook()
    book.active.title = "Pilot"
    for row in (["Sample", "Cl", "Mg"], ["P1", 1, 2], ["P2", 2, 5], ["P3", 4, 3]):
        book.active.append(row)
    sheet = book.create_sheet("Survey")
    sheet.append(["Survey of the upper valley"])
    sheet.append([])
    sheet.append(["Sample", "Type", "Site", "Date", "Flow", "pH", "Cl", "Mg", "Na", "Ca"])
    sheet.append([None] * 4 + ["L/s", None] + ["mg/L"] * 4)
    for row, mixture in enumerate(shares @ means):
        name, date = f"W{row + 1}" if row else MARKUP, f"{1 + row % 12:02}/{1 + row // 12:02}/2024"
        sheet.append([name, "stream", ["weir", "bridge"][row % 2], date, 5 + row, 7 + row / 50, *analysis(mixture)])
    for place, (name, mean) in enumerate([*END_MEMBERS.items()] * 4):
        sheet.append([f"E{place}", name, None, None, None, 6.5, *analysis(np.array(mean))])
    sheet.append(["Q1", "rinse", None, None, None, 6, "<0,1", "0,02", "0,01", "0,03"])
    book.save(path := tmp_path_factory.mktemp("survey") / "Field survey.xlsx")
    return path, dict(zip(END_MEMBERS, shares.mean(axis=0), strict=True)), MARKUP
