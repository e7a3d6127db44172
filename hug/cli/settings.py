"""The flags that set a model's parameters. Each has its parameter's name, and the model checks its value."""

import inspect
import re
from typing import TYPE_CHECKING, Any

import click

from hug.cli.options import PATH, POSITIVE, Section
from hug.errors import HugError
from hug.models import MODELS, model_class

if TYPE_CHECKING:
    from hug.results.questions import Questions
    from hug.tables import Samples

BOTH = Section("Both models")
BOTH.add(("--sources", "n_sources"), "N", "The number of sources, measured or not. Default: Hug finds it.", type=int)
BOTH.add(("--chains", "n_chains"), "N", "How many independent chains to run and compare. Default: 2.", type=POSITIVE)
BOTH.add(
    "--iterations",
    "N",
    "The length of a chain. Full: 1200 by default. Planar: the paper's schedule, compressed to N.",
    type=int,
)
BOTH.add("--margin", "X|A=X,B=X", "How far beyond the samples a source is sought, in multiples of their range.")
BOTH.add("--bounds", "A=LOW:HIGH,...", "Limits on the sources' compositions. Either side may be empty.", multiple=True)

FULL = Section("Full model")
FULL.add(
    "--noise",
    "A=5%,B=0.1",
    "Analytical error as one sd, in % or in the tracer's unit. A bare 5% is for all.",
    multiple=True,
)
FULL.add(
    ("--carrier", "carriers"),
    "RATIO=TRACER",
    "The concentration that carries an isotope ratio, or none.",
    multiple=True,
)
FULL.add(
    "--screen/--no-screen",
    None,
    "Set aside tracers that do not mix conservatively. Default: yes, but none that --tracers names.",
    default=None,
)
FULL.add("--max-sources", "N", "The most sources to consider. Default: 10.", type=int)

MEASURED = Section("End-members (full model)")
MEASURED.add("--known", "FILE", "The end-members that you measured: analyses, or means and sds.", type=PATH)
MEASURED.add("--known-where", "COLUMN=VALUE", "The same, as these rows of the samples' table.", multiple=True)
MEASURED.add("--known-sheet", "NAME", "The sheet of the --known workbook, or else of the samples'.")
MEASURED.add("--candidates", "FILE", "End-members that may or may not contribute, laid out as for --known.", type=PATH)
MEASURED.add("--candidates-where", "COLUMN=VALUE", "The same, as these rows of the samples' table.", multiple=True)
MEASURED.add("--candidates-sheet", "NAME", "The sheet of the --candidates workbook, or else of the samples'.")
MEASURED.add("--source-column", "NAME", "The column that names the end-members.")
MEASURED.add("--by", "COLUMN", "Each site, season or event in this column has its own end-members.")
MEASURED.add(
    "--pool-dates",
    None,
    "Average the analyses of an end-member, which otherwise follow --time.",
    is_flag=True,
    default=None,
)
MEASURED.add("--offsets", "FILE", "A fractionation to add to each end-member, laid out as for --known.", type=PATH)
MEASURED.add("--offsets-sheet", "NAME", "The sheet of the --offsets workbook, or else of the samples'.")
MEASURED.add("--expect", "NAME=30±10%", "A mean proportion that you expect, and its sd (a prior).", multiple=True)
MEASURED.add("--refit", None, "Let the samples move the end-members from their analyses.", is_flag=True, default=None)
MEASURED.add(
    "--try-water",
    "seawater|dilute",
    "Add seawater, or water with no solutes, as a candidate.",
    type=click.Choice(["seawater", "dilute"]),
    multiple=True,
)
MEASURED.add("--at-most", "NAME=20%,...", "The largest proportion that an end-member can have.", multiple=True)

PLANAR = Section("Planar model (the defaults are the paper's)")
PLANAR.add("--planes", "A:B,A:C", "The pairs of tracers to work in. Default: all.")
PLANAR.add("--plane-weights", "W,W", "The prior weight of each plane. Default: equal.")
PLANAR.add(
    "--schedule",
    "quick|paper",
    "A few seconds (default), or all 3.5 million iterations.",
    type=click.Choice(["quick", "paper"]),
)
PLANAR.add("--prior", "FILE", "The prior of the energy weights, from `hug calibrate`.", type=PATH)
PLANAR.add("--cooling", "LAW", "geometric (default) or logarithmic.", type=click.Choice(["geometric", "logarithmic"]))
PLANAR.add("--cooling-rate", "X", "Default: 0.99999 ^ (3.5e6 / iterations).", type=float)
PLANAR.add("--initial-temperature", "X", "Default: 1e4.", type=float)
PLANAR.add("--final-temperature", "X", "Default: 1e-6.", type=float)
PLANAR.add("--planes-per-iteration", "N", "Default: the number of planes.", type=int)
PLANAR.add("--steps-per-plane", "N", "Default: 200.", type=int)
PLANAR.add("--birth-probability", "X", "Default: 0.2.", type=float)
PLANAR.add("--death-probability", "X", "Default: 0.2.", type=float)
PLANAR.add("--change-probability", "X", "Default: 0.6.", type=float)
PLANAR.add("--change-radius", "X", "The reach of a change, in window widths. Default: 0.3.", type=float)
PLANAR.add("--interaction-radius", "X", "Nearer sources are a close pair. Default: 0.01.", type=float)
PLANAR.add("--initial-sources", "N", "The size of the first pattern. Default: 4.", type=int)
PLANAR.add(("--saved", "n_saved"), "N", "Patterns saved, at even intervals. Default: 3500.", type=int)
PLANAR.add(("--kept", "n_kept"), "N", "The last saved patterns, which inference uses. Default: 500.", type=int)
PLANAR.add("--cell-size", "X", "The side of a level-set cell, in window widths. Default: 0.02.", type=float)

SECTIONS = (BOTH, FULL, MEASURED, PLANAR)
_WATERS = {setting: (setting, f"{setting}_sheet", f"{setting}_where") for setting in ("known", "candidates", "offsets")}
"""The flags that together give each parameter of the end-members."""

model_option = click.option(
    "--model",
    type=click.Choice(list(MODELS)),
    default="full",
    help="full (default): all tracers at once, with noise and intervals. planar: the paper's model.",
)


def given_settings(model: str, flags: dict[str, Any]) -> dict[str, Any]:
    """The settings as typed, provided that the model has them all."""
    settings = {name: value for section in SECTIONS for name, value in section.given(flags).items()}
    parameters = set(inspect.signature(model_class(model)).parameters)
    parameters.update(name for setting in parameters & _WATERS.keys() for name in _WATERS[setting])
    parameters.update(("source_column", "pool_dates") * ("known" in parameters))
    parameters.update(["try_water"] if "candidates" in parameters else [])
    foreign = [flag for section in SECTIONS for flag in section.flags if flag.name in settings.keys() - parameters]
    if foreign:
        other = next(name for name in MODELS if name != model)
        raise HugError(
            f"The {model} model does not take {', '.join(flag.opts[0] for flag in foreign)}. "
            f"Leave {'it' if len(foreign) == 1 else 'them'} out, or use --model {other}."
        )
    return settings


def read_input(
    file: str, reading: dict[str, Any], settings: dict[str, Any], model: str, asked: "Questions | None" = None
) -> tuple["Samples", dict[str, Any]]:
    """The samples, and the settings as the model takes them, with the end-members that their flags point to."""
    from hug.tables import read_samples
    from hug.tables.samples import ratios
    from hug.tables.waters.study import Request, read_study

    rest = dict(settings)
    requests = {setting: Request(*(rest.pop(name, None) for name in names)) for setting, names in _WATERS.items()}
    requests = {setting: request for setting, request in requests.items() if request != Request()}
    design = {name: getattr(asked, name, "") for name in ("time", "group", "covariate")}
    design["date_order"] = reading.get("date_order", "")
    named, is_pooled = rest.pop("source_column", None), rest.pop("pool_dates", False)
    reading = reading | {"not_tracers": [*(asked.columns if asked else ()), *filter(None, [rest.get("by")])]}
    if requests:
        samples, waters = read_study(file, requests, **reading | design, by=rest.get("by", ""), name_column=named)
        rest |= design | ({"time": ""} if is_pooled else {})
    elif named or is_pooled:
        raise HugError(
            f"{'--source-column' if named else '--pool-dates'} is about end-members. Give them with --known."
        )
    else:
        samples, waters = read_samples(file, **reading), {}
    if model == "planar" and "tracers" not in reading:
        samples = ratios.without_spare_ratios(samples)
    for name in rest.pop("try_water", ()):
        from hug.full.inputs.standard_waters import standard_water

        # The user's own analysis under the same name is the better one.
        waters["candidates"] = standard_water(name, samples) | dict(waters.get("candidates", {}))
    parsed = parse_settings(rest, samples)
    if model == "full":
        parsed = _screening(reading.get("tracers"), samples) | parsed
    return ratios.with_carriers(samples, parsed.get("carriers", {})), parsed | waters


def _screening(tracers: str | None, samples: "Samples") -> dict[str, Any]:
    """The tracers that Hug chose are screened. Those that the user added with a + are the last columns."""
    from hug.tables.samples.lookup import headings_of
    from hug.tables.table.names import matches, split_names

    if tracers is None:
        return {"screen": True}
    names = split_names(headings := headings_of(samples), tracers)
    are_added = names[0].startswith("+") and not matches(headings, names[0])
    return {"screen": True, "keep": list(samples.tracers[-len(names) :])} if are_added else {}


def parse_settings(settings: dict[str, Any], samples: "Samples") -> dict[str, Any]:
    """The settings as the model takes them. Files are read here, so that a saved run does not depend on them."""
    parsers = {
        "margin": _margin,
        "bounds": lambda texts: _bounds(texts, samples),
        "noise": lambda texts: _noise(texts, samples),
        "at_most": _at_most,
        "expect": _expect,
        "carriers": lambda texts: _carriers(texts, samples),
        "plane_weights": lambda text: [_number("--plane-weights", part) for part in text.split(",")],
        "prior": _prior,
    }
    return {name: parsers[name](value) if name in parsers else value for name, value in settings.items()}


def _number(flag: str, text: str) -> float:
    try:
        return float(text.replace("−", "-"))
    except ValueError:
        raise HugError(f"{flag} needs a number, with a decimal point, where it has {text!r}.") from None


def _assignments(flag: str, example: str, text: str) -> list[tuple[str, str]]:
    """A tracer's name may hold commas, and a value never does."""
    pairs = re.findall(r"([^=]+)=([^=,]+)(?:,|$)", text)
    if ",".join(map("=".join, pairs)) != text.removesuffix(","):
        raise HugError(f"{flag} takes names and values, as in {example}, not {text!r}.")
    return [(name.strip(), value.strip()) for name, value in pairs]


def _by_tracer(flag: str, example: str, texts: tuple[str, ...], samples: "Samples") -> dict[str, str]:
    from hug.tables import find_tracer

    values = {}
    for name, value in (pair for text in texts for pair in _assignments(flag, example, text)):
        tracer = samples.tracers[find_tracer(samples, name)]
        if tracer in values:
            raise HugError(f"{flag} names {tracer} twice. Give it once.")
        values[tracer] = value
    return values


def _margin(text: str) -> float | dict[str, float]:
    if "=" not in text:
        return _number("--margin", text)
    return {name: _number("--margin", value) for name, value in _assignments("--margin", "Cl=2,Na=0.5", text)}


def _bounds(texts: tuple[str, ...], samples: "Samples") -> dict[str, list[float | None]]:
    bounds = {}
    for tracer, text in _by_tracer("--bounds", "Cl=0:500,d18O=:2", texts, samples).items():
        if text.count(":") != 1:
            raise HugError(f"The bounds of {tracer} must be LOW:HIGH, LOW: or :HIGH, not {text!r}.")
        bounds[tracer] = [_number("--bounds", side) if side.strip() else None for side in text.split(":")]
    return bounds


def _noise(texts: tuple[str, ...], samples: "Samples") -> dict[str, float | str]:
    general = [text.strip() for text in texts if "=" not in text and text.strip().endswith("%")]
    named = _by_tracer(
        "--noise", "Cl=5%,d18O=0.1", tuple(text for text in texts if text.strip() not in general), samples
    )
    errors = (dict.fromkeys(samples.tracers, general[-1]) if general else {}) | named
    return {
        tracer: f"{_number('--noise', text[:-1]):.15g}%" if text.endswith("%") else _number("--noise", text)
        for tracer, text in errors.items()
    }


def _at_most(texts: tuple[str, ...]) -> dict[str, float]:
    shares = {}
    for name, text in (pair for each in texts for pair in _assignments("--at-most", "rain=20%,sea=0.05", each)):
        if name in shares:
            raise HugError(f"--at-most names {name} twice. Give it once.")
        shares[name] = _number("--at-most", text.removesuffix("%")) / (100 if text.endswith("%") else 1)
        if not 0 < shares[name] <= 1:
            raise HugError(
                f"--at-most needs a proportion above 0 and up to 100% for {name}, as 20% or 0.2, not {text!r}."
            )
    return shares


def _expect(texts: tuple[str, ...]) -> dict[str, str]:
    pairs = [pair for text in texts for pair in _assignments("--expect", "rain=30±10% or rain=30+-10%", text)]
    for name in (name for at, (name, _) in enumerate(pairs) if name in dict(pairs[:at])):
        raise HugError(f"--expect names {name} twice. Give it once.")
    return dict(pairs)


def _carriers(texts: tuple[str, ...], samples: "Samples") -> dict[str, str | None]:
    from hug.tables import find_tracer

    carriers = {
        ratio: None if name.lower() == "none" else samples.tracers[find_tracer(samples, name)]
        for ratio, name in _by_tracer("--carrier", "d15N=NO3", texts, samples).items()
    }
    for ratio in (ratio for ratio, carrier in carriers.items() if ratio == carrier):
        raise HugError(f"{ratio} cannot carry itself. Give --carrier a concentration, or none.")
    return carriers


def _prior(path: str) -> object:
    from hug.planar import read_prior

    return read_prior(path)
