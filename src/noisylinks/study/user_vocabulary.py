"""How the tables speak of a user's data: by her columns' names, or by her labels for them."""

from collections.abc import Mapping, Sequence
from typing import Any

from noisylinks.output.cells import Cells
from noisylinks.output.coefficients import terms_of
from noisylinks.output.nouns import plural
from noisylinks.output.terms import Glossary
from noisylinks.study.file import StudySpec, mentions
from noisylinks.study.findings import Stage, Vocabulary, flow_count


def user_vocabulary(spec: StudySpec, cells: Cells, details: dict[str, Any]) -> Vocabulary:
    labels = spec.labels
    node, group = labels.get(spec.id, "node"), _noun(spec.group, labels)
    outcome, peers = labels.get(details["outcome"], details["outcome"]), flow_count(cells, "peers")
    instruments = [spec.instruments] if isinstance(spec.instruments, str) else spec.instruments
    aside = [f"{what}, {count:,}" for what, count in details["set_aside"].items() if count]
    kept = peers - int(cells.get(("flow", "outsiders", "", "count"), 0))
    regressed = f"{details['nobs']:,} {plural(node)} in {details['groups']:,} {plural(group)}"
    unweighted = ", which are described without their weights" if spec.weights else ""
    glossary = Glossary([details], labels)
    return Vocabulary(
        node=node,
        group=group,
        cluster=_noun(spec.cluster or spec.group, labels),
        outcome=outcome,
        predicted=outcome,
        measures=[labels.get(name, name) for name in spec.measure_names],
        instruments=", ".join(labels.get(n, n) for n in instruments or ()) or "every covariate",
        described=f"The regression has {regressed}{unweighted}.",
        peers=f"the {peers:,} {plural(node)} in the network",
        stages=_stages(cells, group, kept, spec.missing_outcome == "fill"),
        definitions=labels,
        hidden=[term for term in terms_of(cells) if _is_control(term, glossary, spec.controls)],
        row_labels=labels,
        notes={"sample": [f"Set aside: {'; '.join(aside)}."] if aside else []},
    )


def _noun(columns: str | Sequence[str], labels: Mapping[str, str]) -> str:
    """A group named by a school and a class is a class."""
    name = columns if isinstance(columns, str) else columns[-1]
    return labels.get(name, name)


def _stages(cells: Cells, group: str, kept: int, fill: bool) -> list[Stage]:
    """`kept` counts the nodes of the network that the node table lists."""
    listed, peers, regressed = (flow_count(cells, k) for k in ("listed", "peers", "regressed"))
    lost = f"too small a {group}" if fill else f"no outcome, or too small a {group}"
    stages = [Stage("Data", listed), Stage("Network", kept, lost if kept < listed else "")]
    if kept < peers:
        stages.append(Stage("With the peers named outside the data", peers))
    only_peers = "these count as peers only" if regressed < peers else ""
    return [*stages, Stage("Regression", regressed, only_peers)]


def _is_control(term: str, glossary: Glossary, controls: Sequence[str]) -> bool:
    if glossary.is_peer_term(term):
        return False
    return any(mentions(glossary.written(term), name) for name in controls)
