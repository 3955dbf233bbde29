"""How the tables speak of the microfinance data."""

from noisylinks.microfinance.specification import Spec
from noisylinks.microfinance.variables import VARIABLES, terms
from noisylinks.output.cells import Cells, columns_of, rows_of
from noisylinks.study.findings import Stage, Vocabulary, flow_count

_SYNTHETIC = "Synthetic data with a true peer effect of {:g}: not the paper's results."
_UNASKED = "The rates do not allow for some households not having been surveyed."
_CATEGORY_NOTES = {
    "roof": "A household can have two kinds of roof; Other is the total less the five.",
    "own": "Rented stands for every house that is not recorded as owned.",
}


def village_vocabulary(
    spec: Spec, cells: Cells, notes: list[str], printed_rates: bool, true_peer: float | None
) -> Vocabulary:
    """`notes` are the fit's, which name no file here. `true_peer` is None for the real data."""
    villages, merged = flow_count(cells, "villages"), flow_count(cells, "merged")
    gaps = bool(columns_of(cells, "flow", "lacking"))
    stages = {
        "census": (f"Census of {villages} villages", ""),
        "surveyed": ("With a surveyed head", "no head in the survey"),
        "merged": ("Tables 2 and 3", "election or ration card recorded as Missing"),
        "regressed": ("Tables 4 and 5", "a variable is unknown" if gaps else ""),
    }
    every = spec.instruments == spec.covariates
    printed = "the ones printed in the paper, taken as input"
    overlooks_unasked = true_peer is None and not spec.respondent and spec.links == "census"
    contextual = [f"peer:{term}" for name in spec.contextual for term in terms(name)]
    return Vocabulary(
        node="household",
        group="village",
        cluster="village",
        outcome=spec.outcome,
        predicted="microfinance participation" if spec.outcome == "y" else spec.outcome,
        measures=spec.measures,
        instruments="every covariate" if every else ", ".join(spec.instruments),
        described=f"{merged:,} households in {villages} villages.",
        peers=_peers(spec, cells),
        stages=[Stage(label, flow_count(cells, k), why) for k, (label, why) in stages.items()],
        definitions={name: variable.description for name, variable in VARIABLES.items()},
        # As in the paper, a row is headed by its name.
        row_labels={row: row for row in contextual},
        hidden=[term for name in spec.controls for term in terms(name)],
        notes={
            "table2b": [note for k, note in _CATEGORY_NOTES.items() if k in rows_of(cells, "2b")],
            "rates": _offset_notes(spec),
            "table4": notes + _offset_notes(spec) + ([_UNASKED] if overlooks_unasked else []),
            "sample": ["Where a household lists several heads, the first is taken."],
        },
        given_rates=printed if printed_rates else Vocabulary.given_rates,
        like_paper=True,
        synthetic="" if true_peer is None else _SYNTHETIC.format(true_peer),
    )


def _offset_notes(spec: Spec) -> list[str]:
    rows = "1 row" if abs(spec.same_offset) == 1 else f"{abs(spec.same_offset)} rows"
    direction = "down" if spec.same_offset > 0 else "up"
    note = (
        f"In estimating the rates, each household is given the {spec.same} of the household "
        f"{rows} further {direction} the census."
    )
    return [note] if spec.same_offset and not spec.rates else []


def _peers(spec: Spec, cells: Cells) -> str:
    peers = flow_count(cells, "peers")
    if spec.links == "sample":
        return f"the {peers:,} households of the regression"
    if peers < flow_count(cells, "census"):
        known = "outcome is" if spec.needs_peers_outcomes else "variables are"
        return f"the {peers:,} households whose {known} known"
    return f"all {peers:,} census households"
