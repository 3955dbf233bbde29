"""The paper's specifications, as estimate.smk takes them."""

COMPARED = ["paper", "as_printed", *KEYS.robustness]
DATA = "households network_files"
RECORDS = [RESULTS + "{spec}/run.json"]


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
        record=RECORDS[0],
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


def robustness_targets(wildcards):
    folder = f"results/{origin_of_data()}robustness"
    return [f"{folder}/tables.tex", *compiled([folder])]


rule robustness:
    localrule: True
    input:
        robustness_targets,
