"""One fit as text, from `Result.to_dict()`."""

import textwrap
from collections.abc import Sequence
from typing import Any

from noisylinks.output.caveats import distrust
from noisylinks.output.conclusion import conclusion, is_imprecise
from noisylinks.output.network import adjusted_rows, measure_rows
from noisylinks.output.terms import headline
from noisylinks.output.ties import tie_findings, tie_labels

_WIDTH = 96


class Summary(str):
    """Text that shows as itself at a prompt, and works as `summary` and as `summary()`."""

    def __repr__(self) -> str:
        return str(self)

    def __call__(self) -> "Summary":
        return self


def _shown(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.4f}" if value == 0 or 1e-3 <= abs(value) < 1e7 else f"{value:.3e}"
    return "-" if value is None else " ".join(str(value).split())


def aligned(header: Sequence[str], rows: Sequence[Sequence[object]]) -> list[str]:
    cells = [list(header), *([_shown(value) for value in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return [
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in cells
    ]


def _pvalue(value: float | None) -> str | None:
    return None if value is None else f"{value:.4f}"


def remarks(result: dict[str, Any]) -> list[str]:
    lines = [f"Set aside: {what}: {n:,}." for what, n in result["set_aside"].items() if n]
    lines += [f"Note: {note}" for note in result["notes"]]
    return lines + [f"Warning: {warning}" for warning in result["warnings"]]


def as_text(result: dict[str, Any]) -> Summary:
    about, terms = result["description"], result["coefficients"]
    clusters = (
        f" in {result['clusters']:,} clusters" if result["clusters"] != result["groups"] else ""
    )
    prose = [
        f"Peer effects on {result['outcome']}: {about['estimator']}.",
        f"{result['nobs']:,} rows, {result['nodes']:,} nodes, {result['groups']:,} groups"
        f"{clusters}. Rates are {about['rates']}.",
        f"Standard errors are {about['errors']}.",
    ]
    columns = {"term": "", "estimate": "estimate", "std_error": "std. error", "p_value": "p"}
    columns |= {"conf_low": "95% low", "conf_high": "95% high"}
    if "naive_estimate" in terms[0]:
        columns |= {"naive_estimate": "naive", "naive_std_error": "std. error"}
    shown = [term | {"p_value": _pvalue(term["p_value"])} for term in terms]
    lead = [
        wrapped([f"WARNING: {distrust(result)}"] if result["untrusted"] else []),
        wrapped([_plain(str(conclusion(result, {})))], indent=""),
    ]
    blocks = [
        *(reversed(lead) if is_imprecise(result) else lead),
        wrapped(prose),
        aligned(list(columns.values()), [[t[c] for c in columns] for t in shown])
        + _with_count(result),
    ]
    if result["ties"]:
        blocks.append(_ties(result))
    if result["rates"]:
        rates = [list(rate.values()) for rate in result["rates"]]
        blocks.append(aligned(["Rates", "estimate", "std. error"], rates) + _false_names(result))
    blocks.append(_network(result["network"]))
    tests = result["diagnostics"]
    done = [[t["test"], t["statistic"], t["df"], _pvalue(t["p_value"])] for t in tests if t["df"]]
    blocks.append(
        (aligned(["Tests", "statistic", "df", "p"], done) if done else [])
        + [f"{test['test']}: {test['reason']}" for test in tests if test["reason"]]
        + wrapped([_robust_set(result)])
    )
    blocks.append(wrapped(remarks(result)))
    return Summary("\n\n".join("\n".join(block) for block in blocks if block))


def _with_count(result: dict[str, Any]) -> list[str]:
    if not (control := result["count_control"]):
        return []
    first, count = (
        f"{_shown(control[f'{of}estimate'])} ({_shown(control[f'{of}std_error'])})"
        for of in ("", "count_")
    )
    pvalue = _pvalue(control["pvalue"])
    return [f"With peer_count(): {headline(result)} {first}, count {count}, p {pvalue}"]


def _network(network: list[dict[str, Any]]) -> list[str]:
    headings, rows = measure_rows(network)
    lines = aligned(["Network", *headings], [[cell.text for cell in row] for row in rows])
    adjusted = [
        f"{name.lower()} {v.text} {error.text}" for name, v, error in adjusted_rows(network)
    ]
    if adjusted:
        lines.append(f"After adjustment: {'; '.join(adjusted)}.")
    return list(map(_plain, lines))


def _plain(line: str) -> str:
    """ASCII prints on any console."""
    return line.replace("\u2212", "-").replace("\u2013", "-")


def _ties(result: dict[str, Any]) -> list[str]:
    ties, table = result["ties"], []
    if not ties["reason"]:
        pairs = zip(tie_labels(ties), ties["kinds"], strict=True)
        rows = [[label, kind["estimate"], kind["std_error"]] for label, kind in pairs]
        table = aligned(["Effect of a treated peer, by tie", "estimate", "std. error"], rows)
    return table + wrapped(tie_findings(result))


def _false_names(result: dict[str, Any]) -> list[str]:
    """p0 in a unit that those who know the survey can judge."""
    rates = [rate["estimate"] for rate in result["rates"] if rate["rate"].startswith("p0")]
    if (names := sum(rates) / len(rates) * result["strangers"]) <= 0:
        return []
    return [f"That p0 means about {names:.2g} false names for each node."]


def _robust_set(result: dict[str, Any]) -> str:
    of = f", for {headline(result)}" if len(result["peer_terms"]) > 1 else ""
    line = f"95% set robust to weak instruments{of}: {result['weak_instrument_set']['text']}"
    if "rejection" in result["symptoms"]:
        line += ". A test rejects the model, which shrinks this set: it is no sign of precision."
    return line


def wrapped(lines: list[str], indent: str = "  ") -> list[str]:
    return [textwrap.fill(line, _WIDTH, subsequent_indent=indent) for line in lines]
