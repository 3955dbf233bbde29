"""The paper's specifications, as estimate.smk takes them."""

from noisylinks.study.outline import IN_PAPER as TABLES

COMPARED = ["paper", "as_printed", *KEYS.robustness]
DATA = "households network_files"
FITTED = DERIVED
FIT_RESOURCES = {}


def spec_of(name, wildcards):
    return for_synthetic_data(SPECS[name]) if wildcards.origin else SPECS[name]


def data_of(name, origin):
    root = f"data/derived/{origin}"
    networks = [f"{root}networks/{relation}.parquet" for relation in SPECS[name].measures]
    return {"households": root + "households.parquet", "network_files": networks}


def data(wildcards):
    return data_of(wildcards.spec, wildcards.origin)


def source_of(wildcards):
    return {}


def archive_of(name, wildcards):
    printed = SPECS[name].rates == AS_SHIPPED["published_rates"].rates
    return {"printed_rates": printed, "true_peer": true_peer(wildcards)}


rule provenance:
    input:
        sources("provenance"),
        unpack(data),
    output:
        record=RESULTS + "{spec}/run.json",
    log:
        LOGS + "{spec}/provenance.log",
    params:
        settings=lambda wildcards: pack(
            spec=spec_of(wildcards.spec, wildcards).model_dump(),
            reference=None if wildcards.origin else KEYS.data.fingerprints,
            versions=versions(),
        ),
    shell:
        command("provenance", DATA, "record")


# No number reaches results/ before its data have been compared with the reference's. If `fit` itself
# waited for the record, which holds the title too, a new title would refit.
rule cells:
    localrule: True
    input:
        sources("cells"),
        rules.provenance.output,
        fitted=FITTED + "{spec}/cells.csv",
    output:
        cells=RESULTS + "{spec}/cells.csv",
    log:
        LOGS + "{spec}/cells.log",
    params:
        settings=pack(),
    shell:
        command("cells", "fitted", "cells")


def robustness_targets(wildcards):
    folder = f"results/{origin_of_data()}robustness"
    return [f"{folder}/tables.tex", *compiled([folder])]


rule robustness:
    localrule: True
    input:
        robustness_targets,
