"""What the name of a column gives away, in the languages that analyses most often arrive in."""

import re
import unicodedata
from functools import lru_cache

from hug.tables.chemistry.analytes import analysis_of, analyte_of

IDENTIFIER = "an identifier"
DATE = "a date or time"
COORDINATE = "a coordinate"
DEPTH = "a depth, height or distance"
PH = "pH, which does not mix linearly"
REDOX = "a redox measure, which does not mix linearly"
RATIO = "a ratio, which does not mix linearly"
ISOTOPE_RATIO = "an isotope ratio, which mixes linearly only if the element's concentration is constant"
LOGARITHM = "a logarithm or saturation index, which does not mix linearly"
UNCERTAINTY = "an uncertainty or detection limit"
TOTAL = "a total of other columns"
NO_SOLUTE = "not a solute"
_FLAG = "a quality flag"
_SIGNAL = "an instrument's signal"
_LOAD = "a load, not a concentration"
ABOUT_A_RESULT = (UNCERTAINTY, _FLAG, _SIGNAL)
BENDS_MIXING_LINES = (PH, REDOX, RATIO, ISOTOPE_RATIO, LOGARITHM)

LIMIT_WORDS = re.compile(
    r"\b(?:[mie]?[dr]l|lo[dqr]|[mpe]?ql|l[dq]|nwg|bg|l[i]mi(?:te?s?|et)|\w+grenze|\w+grens|(?:detection|rpt) lev\w*)\b"
)
"""In the words of a name, a sign that its column is about detection limits."""
QUANTIFICATION = re.compile(r"q|bg|bestimm|cuant|r\.?l|report|lor", re.I)
"""Tells a limit of quantification from one of detection."""

# The more specific a word, the better its column names samples.
_ID_WORDS = (
    "samples?|sampleid|samplename|sampleno|echantillon|muestra|probe|amostra|campione|monster|образец|проба",
    "ids?|identifier|name|nom|nombre|nome|naam|label|codes?|codigo|bezeichnung|labid|siteid|wellid",
    "sites?|wells?|station|borehole|bore|spring|location|locali[sz]ation|locality|point|pozo|puits|messstelle|source",
)
_ID_PATTERNS = tuple(re.compile(rf"\b(?:{words})\b") for words in _ID_WORDS)

# Tried in order, on a name's words. A pattern matches whole words anywhere, unless it is anchored.
_MEANINGS = {
    "a charge balance": r"balance|imbalance|cbe?|icb|ibe|nicb|bilan\w*|ionenbilanz|electroneutrality",
    UNCERTAINTY: r"[12]? ?(?:sd|se|sigma|σ)|(?:std|st) ?dev|stdev|sdev|std err|rsd|errors?|err"
    r"|stabw|standardabw\w*|ecart type|incert\w+|\w*unsicherheit|desv\w*|(?<=. )(?:cv|sem|l[dq])$"
    r"|d\d+ ?[a-z]{1,2}(?:sd|stdev|err)"
    r"|unc|uncertainty|precision|lod|loq|mdl|pql|detection limit|reporting limit|(?<=. )(?:dl|rl|std)$|plusminus",
    _FLAG: r"flags?|flg|q[acf]|qaqc|qual|qualifiers?|quality(?! index)|status|remarks?|valid\w*",
    _SIGNAL: r"cps|intensity|peak|ret(?:ention)? time|recovery|(?<=x )(?:area|height)",
    _LOAD: r"loads?|flux|\w*fracht",
    PH: r"acidity h|p h|ph(?:field|lab|[fl]|\d+)?(?! (?:4 [235]|8 [23])\b)|hydrogen ion",
    REDOX: r"e h|eh|orp|redox\w*|^pe$|^o?do(?: |$)|^d o$|^o2|^\w*oxy$"
    r"|^(?:dissolved |diss )?(?:ox[yi]gen[eoi]*|sauerstoff\w*|ossigeno|zuurstof|кислород"
    r"|tlen|kyslik|syrgas|happi|растворенныи кислород|溶解氧|溶存酸素)\b"
    r"(?!.*(?:1[678]|isot|demand|bedarf))",
    "temperature": r"temp|temperat\w+|tempc|wtemp|^t (?:c|water|air|w)$|^tw$|температура",
    DATE: r"dates?|datetime|datum|fecha|time|timestamp|year|month|day|doy|hour|week|annee|jahr|heure|julian|dt|tm|дата"
    r"|\w+datum|uhrzeit|hora|tijd|^(?:yr|yyyy|mon|mois|monat|ano|dia|jour)$",
    COORDINATE: r"lat|latitud\w*|lon|long|lng|longitu\w+|eastings?|northings?|utm\w*|[xy]? ?coord\w*|rechtswert"
    r"|hochwert|^(?:east|north)$|^(?:point|gps|rd|lambert) [xy]|wgs ?84|широта|долгота",
    DEPTH: r"depths?|elev|elevation|alt|altitud\w*|height|level|stage|distance|dist|profondeur|profundidad|prof|tiefe"
    r"|diepte|screen|masl|swl|dtw|^(?:top|bottom|head)$|width|глубина",
    "discharge": r"^q (?:cms|cfs|m3\w*|ls|mm)|discharge|flow|flowrate|streamflow|runoff"
    r"|debit|caudal|abfluss|rainfall|precip|precipitation|yield",
    "a physical property, not a solute": r"turb|tur|turbidit\w+|colou?r|pressure|volume|weight|^mass$|area|age"
    r"|dilution",
    "a count of organisms": r"coli|colif\w+|ecoli|entero[ck]o\w+|strepto[ck]o\w+|bacteria",
    NO_SOLUTE: r"tss|vss|ssc|spm|sst|ssv|^(?:ss|mes)$|suspen[ds]\w+"
    r"|schwebstoff\w*|abfiltrierbare|zwevende?|zawiesin\w+|взвешенные|悬浮物",
    LOGARITHM: r"^(?:log|log10|ln) .*|saturation|p ?co2|^si (?:cal|dol|gyp|hal|ara|anh|qua|qtz|flu|sid|bar)\w*",
    RATIO: r"ratio|sar",
    "an index computed from other columns": r"rsc|wqi|(?<=. )index|(?:d|lc) ?excess|d exc|dxs"
    r"|^(?:mean|average|avg|moy|moyenne)$",
    TOTAL: r"tds|hard|hardness|toth|durete|dureza|durezza|\w*harte|hardheid|жесткость|минерализация"
    r"|сухои остаток|twardosc|tvrdost|总?硬度|矿化度|溶解性总固体"
    r"|sdt|(?:dissolved|total) solids|solids dissolved|solid(?:os?|es?|i) \w+|solids total"
    r"|\w+ruckstand|residu\w* (?:sec|fis)\w*|^(?:total|sum|somme|summe|tz)$"
    r"|(?:sum|total|σ) ?(?:of )?(?:cat|an|ions|cations|anions|ree)|^(?:cations|anions)(?: sum| total)?$",
    IDENTIFIER: r"ids?|(?:object|sample|site|lab|well|f|u)id|codes?|(?<=. )(?:cd|no)$|number|num|nr"
    r"|^(?:index|row|unnamed(?: 0)?|serial|record|rep|replicate|batch|bottle|run|group|class|cluster|type|zone"
    r"|campaign|season|event|plot|huc\d*|zip)$",
}
_OF_AN_ANALYTE = (*ABOUT_A_RESULT, IDENTIFIER, RATIO, LOGARITHM, _LOAD, TOTAL)
_MEANING_PATTERNS = {meaning: re.compile(rf"(?<!\w)(?:{words})(?!\w)") for meaning, words in _MEANINGS.items()}
_ISOTOPE = re.compile(r"\d{1,3} ?([A-Z][a-z]?)|([A-Z][a-z]?)[ -]?\d{2,3}", re.I)
_FIELD_WORD = re.compile(
    "activity|analysis|analytical|analyte|basis|bottom|characteristic|code|collection|collect|comment|condition|count|date"
    "|detection|detect|determinand|end|equipment|flag|fraction|height|identifier|id|laboratory|label|lab|latitude|limit"
    "|location|longitude|measurement|measure|media|method|monitoring|name|number|parameter|precision|pref|qualifier"
    "|quantitation|reporting|result|sample|sampling|site|point|speciation|start|station|status|text|time|top|type|units?"
    "|value|weight|zone|depth|concentration"
)
_PLACEHOLDER = re.compile(r"(?:solute|tracer|var|variable|feature|column|col|dim|[a-z])?[ _.]?\d*", re.I)


@lru_cache(maxsize=4096)
def words_of(name: str) -> str:
    """A name as plain lower-case words: ``sample id`` for ``SampleID`` or ``Sample_ID``."""
    name = name[:200].replace("ª", " c").replace("±", " plusminus ").replace("pH", " ph ")
    name = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[a-z0-9])(?=[A-Z][a-z]{2})", " ", name)
    name = re.sub(r"[\u0300-\u036f]", "", unicodedata.normalize("NFKD", name.replace("#", " number "))).casefold()
    return " ".join(map(_set_apart, re.findall(r"[^\W_]+", name)))


def _set_apart(word: str) -> str:
    """Databases run words together in one letter case: ``RESULTMEASUREVALUE``."""
    parts = _FIELD_WORD.findall(word)
    return " ".join(parts) if "".join(parts) == word else word


def id_rank(name: str) -> int:
    """How surely a column of this name holds the samples' names, from 0 (no sign) to 3."""
    words = words_of(name)
    if re.search(
        r"\b(?:type|date|dt|time|tm|depth|class|group|medium|matrix|volume|description|comments?|txt)\b", words
    ):
        return 0
    return next((3 - rank for rank, pattern in enumerate(_ID_PATTERNS) if pattern.search(words)), 0)


def is_id_word(name: str) -> bool:
    """Whether a name is nothing but a word for a sample or a site."""
    words = words_of(name).removesuffix(" id").removesuffix(" name")
    return any(pattern.fullmatch(words) for pattern in _ID_PATTERNS)


def is_placeholder(name: str) -> bool:
    """Whether a name such as ``x1`` or ``solute2`` says only that its column is a variable."""
    return bool(_PLACEHOLDER.fullmatch(name))


def meaning_of_name(name: str) -> str:
    """What a column of this name holds, if that is not a tracer; otherwise empty."""
    if name in ("No", "No.", "no", "N°", "Nº", "№", "SN", "S/N", "S.N.", "S.N"):
        return IDENTIFIER
    words = words_of(name)
    if words in ("tds", "total dissolved solids"):
        return TOTAL
    if analysis_of(name).analyte:
        return ""
    if re.search(r"(?<![A-Za-z])(?:Se|Cd|Tm)$", name):  # Elements, not a standard error, a code or a time.
        return _ratio(name)
    # In "Alkalinity to pH 4.5" and "Se, total", the first word is what was measured.
    first, _, rest = words.partition(" ")
    is_analysis = len(first) > 1 and bool(analyte_of(first))
    for meaning, pattern in _MEANING_PATTERNS.items():
        if is_analysis and meaning not in _OF_AN_ANALYTE:
            continue
        if pattern.search(f"x {rest}" if is_analysis and meaning != LOGARITHM else words):
            return meaning
    return IDENTIFIER if is_id_word(name) else _ratio(name)


def _ratio(name: str) -> str:
    if re.fullmatch(r"(?i)(?:sr)?[ _]?87[ _./]?(?:sr)?[ _./]?(?:sr)?86(?:sr)?|r[ac]?[/_.]ra", name):
        return ISOTOPE_RATIO
    if re.match(r"(?i)δ|d\d|delta", name):
        return ""
    sides = [
        side.strip(" ()[]")
        for side in re.split(r"[/:]|(?<=^[A-Z][a-z])[._](?=[A-Z][a-z]?$)", unicodedata.normalize("NFKC", name))
    ]
    if len(sides) != 2:
        return ""
    if all(map(_ISOTOPE.fullmatch, sides)) or (sides[0].isdecimal() and _ISOTOPE.fullmatch(sides[1])):
        return ISOTOPE_RATIO
    terms = [re.split(r"[+ ()]", side)[0] for side in sides]
    symbols = [analyte_of(term) or analyte_of(term.removeprefix("r")) for term in terms]
    is_synonym = bool(analyte_of(sides[0])) and analyte_of(sides[0]) == analyte_of(sides[1])
    return RATIO if all(symbols) and set(symbols) != {"NO2", "NO3"} and not is_synonym else ""
