"""Bytes as text, whatever encoding and line ends they were saved with."""

import codecs
import re

from hug.errors import HugError
from hug.tables.account import Account, quoted

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Code pages give themselves away by how they spell µg, °C and δ18O.
_TELLTALES = (
    (re.compile(rb"\xa6\xc4(?:18O|2H|13C|D)|\xa6\xcc(?:g/|S/)"), "gbk"),
    (re.compile(rb"\x83\xc2(?:18O|2H|13C|D)|\x83\xca(?:g/|S/)"), "cp932"),
    (re.compile(rb"\xa5\xe4(?:18O|2H|13C|D)|\xa5\xec(?:g/|S/)"), "cp949"),
    (re.compile(rb"\xec\xea?\xe3/(?:\xeb|\xe4\xec)"), "cp1251"),
    (re.compile(rb"\xe6(?:g/|S/|mol)|\xf8C\b"), "cp850"),
    (re.compile(rb"\xa1C\b"), "mac_roman"),
    (re.compile(rb"(?<![\x80-\xff])(?:\xe4(?:18O|2H|13C)|\xec(?:g/|S/))"), "cp1253"),
)
# A byte that is not UTF-8 survives decoding as a lone surrogate; this gives it its Windows-1252 meaning.
_WESTERN = {0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or "\ufffd" for byte in range(0x80, 0x100)}
_DOUBTFUL_LETTER = re.compile(r"[^\x00-\x7f\xa0µ°±‰–—]")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1a\x1c-\x1f]")
_TERMINAL_COLOUR = re.compile(r"\x1b\[[0-9;]*m")
_PROBE = 65_536


def decode(data: bytes, encoding: str | None, account: Account) -> str:
    """The text of a file, with every line ending in a line feed."""
    marked = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    encoding = encoding or marked or _unmarked_utf16(data)
    text = _decode_as(data, encoding) if encoding else _guess(data, account)
    probe = text[:_PROBE]
    if len(_CONTROL.findall(probe)) > 2 + len(probe) // 25 and not _is_padded(probe):
        raise HugError("This is a binary file, not a table. Save the data as CSV, xlsx, xls or ods.")
    if text.endswith("\0" * 16) and not text.rstrip("\0").endswith(("\n", "\r")):
        raise HugError("The file is cut short: it ends in zero bytes. Copy or export it again.")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\n" not in text:
        text = text.replace("\x85", "\n").replace("\u2028", "\n")
    for invisible in "\0\x1a\ufeff\u200b\u200e\u200f":
        text = text.replace(invisible, "")
    return _TERMINAL_COLOUR.sub("", text)


def _is_padded(probe: str) -> bool:
    """Whether this is text with zero bytes as filler, as fixed-width exports leave."""
    return "\n" in probe and not _CONTROL.search(probe.replace("\0", ""))


def _unmarked_utf16(data: bytes) -> str | None:
    probe = data[:_PROBE]
    even, odd = probe[::2].count(0), probe[1::2].count(0)
    if max(even, odd) > len(probe) / 4 and min(even, odd) < len(probe) / 40:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decode_as(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except LookupError:
        raise HugError(f"--encoding {encoding!r} is not known. Try utf-8, cp1252, cp1250, cp1251 or gbk.") from None
    except ValueError as error:
        raise HugError(
            f"The file is not valid {encoding} ({getattr(error, 'reason', error)}). "
            "It is cut short, binary, or in another encoding, which --encoding can name."
        ) from None


def _guess(data: bytes, account: Account) -> str:
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError as error:
        if error.reason == "unexpected end of data" and not data[: error.start].isascii():
            raise HugError("The file is cut short in the middle of a letter. Copy or export it again.") from None
    escaped = data.decode("utf-8", "surrogateescape")
    strays = len(escaped) - len(escaped.encode("utf-8", "ignore").decode())
    letters = len(escaped) - len(escaped.encode("ascii", "ignore")) - strays
    page = next((page for telltale, page in _TELLTALES if telltale.search(data, 0, _PROBE)), None)
    if letters >= strays and not page:
        name, text = "UTF-8 with stray cp1252 bytes", escaped.translate(_WESTERN)
    else:
        name = page or "cp1252"
        text = data.decode(name, "replace")
    if doubtful := _DOUBTFUL_LETTER.search(text):
        before = re.split(r"[,;\t\r\n]", text[max(0, doubtful.start() - 15) : doubtful.start()])[-1]
        after = re.split(r"[,;\t\r\n]", text[doubtful.start() : doubtful.start() + 15])[0]
        account.warnings.append(
            f"The file does not name its encoding and was read as {name}. If {quoted(before + after)} looks wrong, "
            "give --encoding (cp1250 Central European, cp1251 Cyrillic, gbk Chinese, cp932 Japanese, cp949 Korean)."
        )
    else:
        account.notes.append(f"The text was read as {name}.")
    return text
