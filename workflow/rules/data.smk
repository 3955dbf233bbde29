"""Getting and cleaning the data."""

from uuid import uuid4

# Removed at the end of each run, so that the next one tries again.
DOWNLOAD = "data/derived/download.json"
SYNTHETIC_ARCHIVE = f"data/derived/{SYNTHETIC}archive.zip"


def real_archive():
    """The archive on disk, after a download if that is allowed; None if there is none."""
    try:
        found = find_archive(KEYS.data.path, KEYS.data.folders)
    except NoisyLinksError as error:
        session.refuse(error)
    if found is None and not KEYS.offline:
        checkpoints.download.get()
    return found


def required_archive():
    return real_archive() or session.refuse(f"The microfinance data were not found. {HOW_TO_GET}")


def origin_of_data():
    if required_archive() if KEYS.require_data else real_archive():
        return ""
    session.say_last(NOT_REPLICATED)
    return SYNTHETIC


def true_peer(wildcards):
    return KEYS.synthetic.peer if wildcards.origin else None


def archive_inputs(wildcards):
    if wildcards.origin:
        return SYNTHETIC_ARCHIVE
    required_archive()
    return []  # a user's path is no input, so that it stays out of shell commands and wildcards


def archive_settings(wildcards):
    if wildcards.origin:
        return pack(path=SYNTHETIC_ARCHIVE, state="")
    path = find_archive(KEYS.data.path, KEYS.data.folders)
    return pack(path=str(path), state=path and signature(path))


checkpoint download:
    localrule: True
    output:
        failures=DOWNLOAD,
    log:
        "logs/download.log",
    params:
        settings=pack(
            urls=KEYS.data.urls,
            md5=KEYS.data.md5,
            folder=KEYS.data.folders[0],
            timeout=KEYS.data.timeout,
        ),
        attempt=uuid4().hex,  # a run that was refused or killed leaves DOWNLOAD behind
    shell:
        command("download", "", "failures")


rule synthesize:
    input:
        sources("synthesize"),
    output:
        archive=SYNTHETIC_ARCHIVE,
    log:
        f"logs/{SYNTHETIC}synthesize.log",
    params:
        settings=pack(**KEYS.synthetic.model_dump()),
    shell:
        command("synthesize", "", "archive")


rule get_data:
    localrule: True
    input:
        sources("get_data"),
        archive_inputs,
    output:
        source=DERIVED + "source.json",
    log:
        LOGS + "get_data.log",
    params:
        settings=archive_settings,
    shell:
        command("get_data", "", "source")


rule census:
    input:
        sources("census"),
        source=rules.get_data.output.source,
    output:
        census=DERIVED + "census.parquet",
    log:
        LOGS + "census.log",
    params:
        settings=pack(),
    shell:
        command("census", "source", "census")


rule survey:
    input:
        sources("survey"),
        source=rules.get_data.output.source,
    output:
        heads=DERIVED + "heads.parquet",
    log:
        LOGS + "survey.log",
    params:
        settings=pack(),
    shell:
        command("survey", "source", "heads")


rule households:
    input:
        sources("households"),
        census=rules.census.output.census,
        heads=rules.survey.output.heads,
    output:
        households=DERIVED + "households.parquet",
    log:
        LOGS + "households.log",
    params:
        settings=pack(),
    shell:
        command("households", "census heads", "households")


rule network:
    input:
        sources("network"),
        source=rules.get_data.output.source,
        census=rules.census.output.census,
    output:
        links=DERIVED + "networks/{relation}.parquet",
    log:
        LOGS + "networks/{relation}.log",
    params:
        settings=lambda wildcards: pack(relation=wildcards.relation),
    shell:
        command("network", "source census", "links")
