"""The words by which a row or a column says that it holds means, sds or other statistics."""

import re
from collections.abc import Iterator
from enum import Enum

from hug.tables.table.vocabulary import words_of


class Statistic(Enum):
    """Each value is what messages call it."""

    PLAIN = "value"
    MEAN = "mean"
    MEDIAN = "median"
    SD = "sd"
    TWO_SD = "2 sd"
    VARIANCE = "variance"
    RSD = "relative sd"
    SE = "standard error"
    TWO_SE = "2 standard errors"
    N = "n"
    VAGUE = "error"
    """Some measure of scatter, which does not say which."""
    OTHER = "other statistic"


CENTRES = (Statistic.MEAN, Statistic.PLAIN, Statistic.MEDIAN)
SCATTERS = (Statistic.SD, Statistic.TWO_SD, Statistic.VARIANCE, Statistic.RSD, Statistic.SE, Statistic.TWO_SE)
"""Both in the order of preference."""

_SD = (
    r"(?:sds?|std|sdev|st(?:andar)?d?dev(?:iation)?s?|sigma|σ|st(?:andar)?d?abw(?:eichung)?|ecarttype"
    r"|desv(?:iacion|io)?(?:est(?:andar)?|tip(?:ica)?|pad(?:rao)?)|deviazionestandard|standaardafwijking)"
)
_SE = r"(?:sem?|st(?:andar)?d?err(?:or)?s?(?:of(?:the)?mean)?|standardfehler|erreurtype|errorestandar)"
_SPELLINGS = {
    Statistic.MEAN: r"(?:arithmetic|(?:volume|flow|amount)?weighted)?(?:means?|average|avg|ave)(?:value)?"
    r"(?:plusminus.*)?|vwm|moy(?:enne)?|mittel(?:wert)?|promedio|media|gemiddelde",
    Statistic.MEDIAN: r"median[ae]?|mediaan",
    Statistic.SD: rf"(?:plusminus)?1?{_SD}|plusminus",
    Statistic.TWO_SD: rf"(?:plusminus)?2{_SD}",
    Statistic.VARIANCE: r"var(?:iance|ianz|ianza)?",
    Statistic.RSD: rf"rsd|rel(?:ative)?{_SD}",
    Statistic.SE: rf"(?:plusminus)?1?{_SE}",
    Statistic.TWO_SE: rf"(?:plusminus)?2{_SE}",
    Statistic.N: r"n|count|anzahl|samplesize|(?:n|no|num|number)(?:of)?(?:samples|analyses|obs(?:ervations)?)",
    Statistic.VAGUE: r"err(?:or)?s?|unc(?:ert(?:ainty)?)?|cv|coef(?:ficient)?ofvar(?:iation)?|fehler|incertitude",
    Statistic.OTHER: r"min(?:imum|imo)?|max(?:imum|imo)?|range|iqr|mad|mode|skew(?:ness)?|kurtosis|geo(?:metric)?mean"
    r"|q[13]|[pq](?:05|10|25|50|75|90|95)|\d\d?(?:th|st|nd)?percentile|(?:lower|upper|1st|3rd)quartile"
    r"|(?:plusminus)?(?:95)?(?:ci|confidenceinterval)(?:95)?",
}
_PATTERNS = {statistic: re.compile(spellings) for statistic, spellings in _SPELLINGS.items()}
_ALSO_NAMES = re.compile(r"n|sem?|var|cv|ave|media|range|mode|mad|ci|[pq]\d+|std|count|min|max")
_CUT = re.compile(r"[\s_.,:;(\[-]+|(?=±)")
_COUNT_IN_BRACKETS = re.compile(r"\s*\(n ?= ?\d+\)")
_JOINED = r"(?i:mean|median|avg|stdev|sd)|SE"
_LONGEST = 100


def statistic_of(text: str) -> Statistic:
    """What a text names, if it is nothing but the name of a statistic."""
    letters = _letters(text)
    found = next((statistic for statistic, pattern in _PATTERNS.items() if pattern.fullmatch(letters)), Statistic.PLAIN)
    if "%" in text and (found is Statistic.SD or letters == "cv"):
        return Statistic.RSD
    return Statistic.OTHER if re.fullmatch(r"\d\d? ?%", text) else found


def could_be_a_name(word: str) -> bool:
    """Whether a statistic's word is as likely to be part of a site's name: ``SE``, ``N``, ``Range``."""
    return word != "n" and bool(_ALSO_NAMES.fullmatch(_letters(word)))


def splits_of(label: str) -> Iterator[tuple[str, str]]:
    """The ways to read a label as a name and a statistic's word: ``Cl_sd``, ``rain (mean)``, ``SD of rain``."""
    label = label.replace("+/-", "±")
    cuts = list(_CUT.finditer(label)) if len(label) <= _LONGEST else []
    for cut in cuts:
        name, word = label[: cut.start()], label[cut.end() :]
        # In "well 2 SD" and "SO4 2- sd", the 2 is not the sd's.
        is_numbered = re.match(r"\d[\W_]", word) and not re.search(r"[(\[]", cut[0]) and "%" not in word
        if name and not is_numbered and statistic_of(word) is not Statistic.PLAIN:
            yield name + "-" * bool(re.match(r"-[\s_]", cut[0])), word
    for cut in reversed(cuts):
        word, name = label[: cut.start()], label[cut.end() :].removeprefix("of ")
        if name and "±" not in word and statistic_of(word) is not Statistic.PLAIN:
            yield name[:-1] if re.search(r"[(\[]", cut[0]) and name.endswith((")", "]")) else name, word


def joined_splits_of(label: str) -> Iterator[tuple[str, str]]:
    """The same with nothing between the two, as in MixSIAR's ``MeanCl`` and ``SDd18O``."""
    if found := re.fullmatch(f"({_JOINED})(.+)", label):
        yield found[2], found[1]
    if found := re.fullmatch(f"(.+?)({_JOINED})", label):
        yield found[1], found[2]


def after_plus_minus(label: str) -> Statistic | None:
    """What a label such as ``mean ± SE`` says that the number after ± is."""
    found = re.search(r"(?:±|\+/-)\s*(\d? ?%? ?[^\W\d][\w. ]*)", label)
    statistic = statistic_of(found[1]) if found else Statistic.PLAIN
    return None if statistic is Statistic.PLAIN else statistic


def _letters(text: str) -> str:
    return words_of(_COUNT_IN_BRACKETS.sub("", text[:_LONGEST]).replace("+/-", "±")).replace(" ", "")
