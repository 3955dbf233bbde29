"""What follows the | of a formula: further fixed effects, as in a + b^c."""

import re

from noisylinks.errors import InputError

Effects = dict[str, tuple[str, ...]]  # each one's columns, by its name

_NAME = r"(?:`[^`]+`|[^\W\d][\w.]*)"
_EFFECT = rf"{_NAME}(?:\s*[\^:]\s*{_NAME})*"
_QUOTED_OR_SIGN = re.compile(r"""`[^`]*`|'[^']*'|"[^"]*"|[()\[\]{}|]""")


def split_effects(formula: str) -> tuple[str, Effects]:
    """The formula up to its first | outside any brackets or quotes, and the effects after it."""
    depth = 0
    for sign in _QUOTED_OR_SIGN.finditer(formula):
        depth += (sign[0] in "([{") - (sign[0] in ")]}")
        if sign[0] == "|" and not depth and "~" in formula[: sign.start()]:
            return formula[: sign.start()], _effects(formula, formula[sign.end() :])
    return formula, {}


def _effects(formula: str, text: str) -> Effects:
    if not re.fullmatch(rf"\s*{_EFFECT}(?:\s*\+\s*{_EFFECT})*\s*", text):
        raise InputError(
            f"After its |, the formula {formula!r} can only name columns of fixed effects, as in "
            "'y ~ x | enumerator + village^sex'. It takes no first stage, since `instruments` is "
            "an option of its own. Put a name with spaces or signs in `backticks`."
        )
    written = (re.findall(_NAME, effect) for effect in re.findall(_EFFECT, text))
    effects = (tuple(dict.fromkeys(name.strip("`") for name in names)) for names in written)
    return {"^".join(columns): columns for columns in effects}
