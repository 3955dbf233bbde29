"""A user's study. `noisylinks study` runs this inside the study's own folder of results."""

from noisylinks.pipeline import jobs
from noisylinks.pipeline.memory import fit_memory_mb, profile_memory_mb
from noisylinks.study.file import MAIN, Study
from noisylinks.study.outline import IN_STUDY as TABLES


include: "rules/common.smk"


try:
    STUDY = Study.read(Path(jobs.unpack(config["study"][1:])["path"]))
except NoisyLinksError as error:
    session.refuse(error)
SPECS = STUDY.specs
COMPARED = list(SPECS)
SEVERAL = len(SPECS) > 1
FOLDERS = STUDY.folders
FIGURES = ("peer_effects", "degrees", "sensitivity")

# What rules/estimate.smk asks of a workflow. The user's files are no inputs of Snakemake's, which
# would read braces in their names as wildcards: their hashes are among the settings instead.
TOP, RESULTS, FITTED, DERIVED, LOGS, DATA = "", "", "", "work/", "logs/", ""


def spec_of(name, wildcards):
    return SPECS[name]


def data(wildcards):
    return {}


def source_of(wildcards):
    return {"study": {"folder": str(STUDY.folder), "hashes": STUDY.hashes(wildcards.spec)}}


def archive_of(name, wildcards):
    return None


def memory_of(wildcards, attempt):
    files = (path for _, path in SPECS[wildcards.spec].files(STUDY.folder))
    return max(fit_memory_mb(files, attempt), profile_memory_mb(workflow))


FIT_RESOURCES = {"mem_mb": memory_of}


def input_hashes():
    return {file: digest for name in SPECS for file, digest in STUDY.hashes(name).items()}


wildcard_constraints:
    spec="|".join(SPECS),


include: "rules/estimate.smk"


rule figures:
    input:
        sources("study_figures"),
        cells=f"{MAIN}/cells.csv",
        details=f"work/{MAIN}/details.json",
        sensitivity=f"{MAIN}/sensitivity.csv",
    output:
        pdf_files=[f"figures/{name}.pdf" for name in FIGURES],
        svg_files=[f"figures/{name}.svg" for name in FIGURES],
    log:
        "logs/figures.log",
    params:
        settings=pack(spec=SPECS[MAIN].model_dump()),
    shell:
        command("study_figures", "cells details sensitivity", "pdf_files svg_files")


rule report:
    localrule: True
    input:
        sources("study_report"),
        cell_files=[f"{name}/cells.csv" for name in SPECS],
        detail_files=[f"work/{name}/details.json" for name in SPECS],
        gap_files=[f"{name}/crosscheck.json" for name in SPECS],
        layout_files=[f"work/{name}/tables.json" for name in FOLDERS],
        svg_files=[*rules.figures.output.svg_files, *(["robustness/robustness.svg"] if SEVERAL else [])],
    output:
        record="run.json",
        page="report.html",
        text="summary.txt",
    log:
        "logs/report.log",
    params:
        settings=lambda wildcards: pack(
            name=STUDY.name,
            file=STUDY.path.name,
            specs={name: spec.model_dump() for name, spec in SPECS.items()},
            inputs=input_hashes(),
            versions=versions(),
        ),
    shell:
        command(
            "study_report",
            "cell_files detail_files gap_files layout_files svg_files",
            "record page text",
        )


rule check:
    localrule: True
    input:
        sources("check"),
        result_files=[
            *(f"{name}/cells.csv" for name in SPECS),
            *(f"{name}/tables/{table}.tex" for name in SPECS for table in TABLES),
            *(["robustness/tables/robustness.tex"] if SEVERAL else []),
        ],
    output:
        verdict="check.txt",
    log:
        "logs/check.log",
    params:
        settings=lambda wildcards: pack(
            reference=str(STUDY.reference),
            state="",
            study={"inputs": input_hashes()},
        ),
    shell:
        command("check", "result_files", "verdict")


rule all:
    default_target: True
    localrule: True
    input:
        rules.report.output,
        lambda wildcards: compiled(FOLDERS),


onsuccess:
    verdict = Path("check.txt").read_text(encoding="utf-8") if was_wanted("check") else ""
    session.say_last(Path("summary.txt").read_text(encoding="utf-8") + verdict)


onerror:
    session.repeat_errors()
