"""Write a study's record, its report and the run's closing lines."""

import platform
from pathlib import Path
from typing import Any

from noisylinks.output.cells import read_cells
from noisylinks.output.files import put, put_json, read_json
from noisylinks.output.opening import Opening
from noisylinks.output.render import render
from noisylinks.output.ties import tie_picture
from noisylinks.study.closing import peer_effect_lines
from noisylinks.study.outline import SECTIONS


def run(
    name: str,
    file: str,
    specs: dict[str, dict[str, Any]],
    inputs: dict[str, str],
    versions: dict[str, str],
    cell_files: list[Path],
    detail_files: list[Path],
    gap_files: list[Path],
    layout_files: list[Path],
    svg_files: list[Path],
    record: Path,
    page: Path,
    text: Path,
) -> None:
    details, gaps, tables = (
        {path.parent.name: read_json(path) for path in files}
        for files in (detail_files, gap_files, layout_files)
    )
    software = {"python": platform.python_version()} | versions
    made_from = {"format_version": 1, "versions": software, "file": file}
    made_from |= {"inputs": inputs, "specs": specs}
    put_json(record, made_from)
    main = specs["main"]
    confirmed = {spec: each["note"] for spec, each in gaps.items()}
    html = render(
        "study.html.j2",
        title=name if main["title"] == "main" else main["title"],
        openings={spec: Opening.of(fit, specs[spec]["labels"]) for spec, fit in details.items()},
        tie_picture=tie_picture(details["main"]),
        sections=SECTIONS,
        tables=tables,
        images={path.stem: path.read_bytes() for path in svg_files},
        confirmed=confirmed,
        record=made_from,
    )
    put(page, html)
    lines = [
        *peer_effect_lines({path.parent.name: read_cells(path) for path in cell_files}, details),
        *(f"WARNING: {spec}: {said}" for spec, d in details.items() for said in d["warnings"]),
        *(f"Note: {spec}: {each['note']}" for spec, each in gaps.items() if not each["whole"]),
        "",
        f"Report: results/{name}/report.html   Tables: results/{name}/main/tables/",
    ]
    put(text, "\n".join(lines) + "\n")
