"""What a fit's coefficients are, from `Result.to_dict()`. No name is ever taken apart for that."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from noisylinks.method.terms import KINDS


class Glossary:
    """The coefficients of one fit, or of several."""

    def __init__(self, fits: Iterable[dict[str, Any]], labels: Mapping[str, str]) -> None:
        self._labels = labels
        self._peer_terms: dict[str, Any] = {}
        self._origins: dict[str, Any] = {}
        for fit in fits:
            self._peer_terms |= {term["term"]: term for term in fit["peer_terms"]}
            self._origins |= fit["origins"]

    def is_peer_term(self, name: str) -> bool:
        return name in self._peer_terms

    def written(self, name: str) -> str:
        """The formula's term that made this coefficient."""
        return self._origins[name]["term"] if name in self._origins else name

    def aliases(self, name: str) -> list[str]:
        """What stands for it: its name, its term, and the category of which it is a dummy."""
        factors = self._factors(name)
        return [name, self.written(name), *(v for v, _ in factors if len(factors) == 1)]

    def label(self, name: str) -> str:
        """With its variables' labels, and caste[T.obc] as "caste: obc"."""
        if name in self._labels or name not in self._peer_terms:
            return self._column_label(name)
        term = self._peer_terms[name]
        if not term["in_formula"]:
            return name if term["of_outcome"] else f"Peers' {self._column_label(term['variable'])}"
        label = "Number of peers"
        if term["variable"] is not None:
            label = KINDS[term["kind"]].label.format(self._column_label(term["variable"]))
        return f"{label} \u00d7 own {self._column_label(term['times'])}" if term["times"] else label

    def effect(self, name: str) -> str:
        """A coefficient as the title of an axis."""
        if name == "peer":
            return self._labels.get(name, "Peer effect")
        return self.label(name) if self._labels else name

    def meaning(self, name: str) -> str:
        """What a peer term's coefficient is the effect of, for a sentence."""
        term = self._peer_terms[name]
        meaning = "the number of peers"
        if term["variable"] is not None:
            of = self._column_label(term["variable"])
            if not KINDS[term["kind"]].yes_or_no:
                of = "outcomes" if term["of_outcome"] else f"values of {of}"
            meaning = KINDS[term["kind"]].meaning.format(of)
        return (
            f"{meaning}, times own {self._column_label(term['times'])}"
            if term["times"]
            else meaning
        )

    def _factors(self, name: str) -> list[tuple[str, str | None]]:
        return self._origins[name]["factors"] if name in self._origins else [(name, None)]

    def _column_label(self, name: str) -> str:
        if name in self._labels:
            return self._labels[name]
        return " \u00d7 ".join(
            self._labels.get(variable, variable) + ("" if level is None else f": {level}")
            for variable, level in self._factors(name)
        )


def headline(fit: dict[str, Any]) -> str:
    """The coefficient that plots, the weak-instrument set and the sensitivity are about."""
    return fit["peer_terms"][0]["term"]


def headline_effects(
    fits: Sequence[dict[str, Any]], labels: Sequence[Mapping[str, str]]
) -> list[str]:
    """A title for each fit's headline. Two are alike if they are the effect of the same thing."""
    glossaries = [Glossary([fit], own) for fit, own in zip(fits, labels, strict=True)]
    meanings = [each.meaning(headline(fit)) for fit, each in zip(fits, glossaries, strict=True)]
    if len(set(meanings)) == 1:
        return [glossaries[0].effect(headline(fits[0]))] * len(fits)
    return [f"Effect of {meaning}" for meaning in meanings]
