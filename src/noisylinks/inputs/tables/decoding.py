"""Text in any encoding, as UTF-8."""

import codecs
from collections.abc import Iterable

from noisylinks.errors import InputError
from noisylinks.inputs.tables.contents import Contents

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def as_utf8(file: Contents, encoding: str | None) -> tuple[bytes, bool]:
    """The text, and whether its encoding is a guess."""
    raw = file.data
    marked = next((name for mark, name in _MARKS if raw.startswith(mark)), None)
    if marked is None and raw[:200].count(0) > len(raw[:200]) / 10:
        marked = "utf-16-le" if raw[1:200:2].count(0) > raw[:200:2].count(0) else "utf-16-be"
    if marked is None and raw.isascii():
        return raw, False
    # Text in a code page is almost never valid UTF-8, so one `encoding` can serve mixed files.
    for name in [marked] if marked else ["utf-8", encoding or "cp1252"]:
        try:
            text = raw.decode(name)
            return raw if name == "utf-8" else text.encode(), name == "cp1252" and encoding is None
        except UnicodeError:
            continue
        except LookupError:
            raise _unknown(name) from None
    raise InputError(
        f"{file.name} is not text in {name}. Give its `encoding`, or save it as UTF-8."
    )


def decoded(cells: Iterable[bytes], encoding: str | None) -> tuple[dict[bytes, str], bool]:
    """The same for the cells of a file that is not all text. A byte that the code page lacks is
    shown by its number, since it may lie in a cell that does not matter."""
    text, guessed, name = {}, False, encoding or "cp1252"
    try:
        for cell in set(cells):
            try:
                text[cell] = cell.decode()
            except UnicodeError:
                text[cell], guessed = cell.decode(name, "backslashreplace"), encoding is None
    except LookupError:
        raise _unknown(name) from None
    return text, guessed


def _unknown(encoding: str) -> InputError:
    return InputError(f"encoding={encoding!r} is unknown. Use a name such as cp1251.")
