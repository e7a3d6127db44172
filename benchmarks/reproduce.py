"""Recompute the results tables and figures of Reype et al. (2022), beside the published figures in brackets."""

import argparse
import sys
import time
from pathlib import Path

from pages import paste
from reproduction import sections

from hug import HugError

SECTIONS = {
    section.__name__: section
    for section in (
        sections.first,
        sections.second,
        sections.mexico,
        sections.athabasca,
        sections.draws,
        sections.calibration,
    )
}
DATA_FILES = {"mexico": sections.MEXICO_FILE, "athabasca": sections.ATHABASCA_FILE}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=f"any of {', '.join(SECTIONS)} (default: all)")
    parser.add_argument("--data", type=Path, help=f"the folder with the authors' {' and '.join(DATA_FILES.values())}")
    parser.add_argument("--schedule", choices=("quick", "paper"), default="quick")
    parser.add_argument("--out", type=Path, default=Path("out/reproduction"), help="for runs, figures and tables")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--chains", type=int, default=1, help="default: one, as in the paper")
    parser.add_argument("--reuse", action="store_true", help="tabulate the chains already saved in --out")
    parser.add_argument("--update", type=Path, metavar="PAGE", help="paste the tables into reproduction/tables.md")
    options = parser.parse_args()
    if unknown := set(options.sections) - set(SECTIONS):
        parser.error(f"there is no section {', '.join(unknown)}; choose from {', '.join(SECTIONS)}")
    names = options.sections or list(SECTIONS)
    if options.data is None and not options.sections:
        print(f"Without --data, {' and '.join(DATA_FILES)} are left out.", file=sys.stderr)
        names = [name for name in names if name not in DATA_FILES]
    for file in (DATA_FILES[name] for name in names if name in DATA_FILES):
        if options.data is None or not (options.data / file).exists():
            parser.error(f"--data must name a folder with {file}; docs/reproduction.md says where to get it")

    study = sections.Study(options.out, options.data, options.schedule, options.seed, options.chains, options.reuse)
    options.out.mkdir(parents=True, exist_ok=True)
    for name in names:
        start = time.process_time()
        try:
            text = "\n\n".join(SECTIONS[name](study))
            (options.out / f"{name}.md").write_text(text + "\n", encoding="utf-8")
            if options.update:
                paste(options.update, name, text)
        except HugError as error:
            parser.exit(2, f"{error}\n")
        print(f"## {name} ({time.process_time() - start:.0f} s of CPU)\n\n{text}\n", flush=True)


if __name__ == "__main__":
    main()
