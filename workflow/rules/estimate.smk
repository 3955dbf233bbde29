"""From the cleaned data to one specification's tables."""

OWN, WORK, LOG = RESULTS + "{spec}/", DERIVED + "{spec}/", LOGS + "{spec}/"
TABLES = ("table2a", "table2b", "table3", "table4", "table5", "sample", "rates", "diagnostics")

DATA = "households network_files"
# Keys that decide only the standard errors.
ERRORS = ("vcov", "ols_vcov", "small_sample", "draws", "seed")


def data_of(name, origin):
    root = f"data/derived/{origin}"
    networks = [f"{root}networks/{relation}.parquet" for relation in SPECS[name].measures]
    return {"households": root + "households.parquet", "network_files": networks}


def data(wildcards):
    return data_of(wildcards.spec, wildcards.origin)


def spec_of(name, origin):
    return for_synthetic_data(SPECS[name]) if origin else SPECS[name]


def blind_to(*keys):
    """A step sees, and so is rerun for, all of a specification but these and its presentation."""
    return lambda wildcards: pack(spec=spec_of(wildcards.spec, wildcards.origin).without((*PRESENTATION, *keys)))


rule describe:
    input:
        sources("describe"),
        unpack(data),
    output:
        cells=WORK + "descriptives.csv",
    log:
        LOG + "describe.log",
    params:
        settings=blind_to(*ESTIMATION),
    shell:
        command("describe", DATA, "cells")


rule fit:
    input:
        sources("fit"),
        unpack(data),
    output:
        cells=WORK + "estimates.csv",
        details=WORK + "details.json",
    log:
        LOG + "fit.log",
    params:
        settings=blind_to(),
    shell:
        command("fit", DATA, "cells details")


rule predict:
    input:
        sources("predict"),
        unpack(data),
    output:
        cells=WORK + "predictions.csv",
        notes=WORK + "predictions.json",
    log:
        LOG + "predict.log",
    params:
        settings=blind_to(*ERRORS),
    shell:
        command("predict", DATA, "cells notes")


rule crosscheck:
    input:
        sources("crosscheck"),
        unpack(data),
        cells=rules.fit.output.cells,
    output:
        gaps=OWN + "crosscheck.json",
    log:
        LOG + "crosscheck.log",
    params:
        settings=blind_to(),
    shell:
        command("crosscheck", f"{DATA} cells", "gaps")


rule diagnose:
    input:
        sources("diagnose"),
        unpack(data),
    output:
        tests=OWN + "diagnostics.json",
        sensitivity=OWN + "sensitivity.csv",
        left_out=OWN + "leave_one_out.csv",
    log:
        LOG + "diagnose.log",
    params:
        settings=blind_to(),
    shell:
        command("diagnose", DATA, "tests sensitivity left_out")


rule provenance:
    input:
        sources("provenance"),
        unpack(data),
    output:
        record=OWN + "run.json",
    log:
        LOG + "provenance.log",
    params:
        settings=lambda wildcards: pack(
            spec=spec_of(wildcards.spec, wildcards.origin).model_dump(),
            reference=None if wildcards.origin else KEYS.data.fingerprints,
            versions=versions(),
        ),
    shell:
        command("provenance", DATA, "record")


# No number reaches results/ before linearmodels has confirmed the estimates.
rule cells:
    localrule: True
    input:
        sources("cells"),
        rules.crosscheck.output,
        rules.provenance.output,
        part_files=[rules.describe.output.cells, rules.fit.output.cells, rules.predict.output.cells],
    output:
        cells=OWN + "cells.csv",
    log:
        LOG + "cells.log",
    params:
        settings=pack(),
    shell:
        command("cells", "part_files", "cells")


rule tables:
    localrule: True
    input:
        sources("tables"),
        cells=rules.cells.output.cells,
        details=rules.fit.output.details,
        tests=rules.diagnose.output.tests,
        notes=rules.predict.output.notes,
    output:
        table_files=[OWN + f"tables/{name}.tex" for name in TABLES],
        document=OWN + "tables.tex",
        layout=WORK + "tables.json",
    log:
        LOG + "tables.log",
    params:
        settings=lambda wildcards: pack(
            spec=spec_of(wildcards.spec, wildcards.origin).model_dump(),
            printed_rates=SPECS[wildcards.spec].rates == AS_SHIPPED["published_rates"].rates,
            true_peer=true_peer(wildcards),
        ),
    shell:
        command("tables", "cells details tests notes", "table_files document layout")


COMPARED = ["paper", "as_printed", *KEYS.robustness]


rule robustness_table:
    input:
        sources("robustness"),
        [RESULTS + f"{name}/tables.tex" for name in COMPARED],
        cell_files=[RESULTS + f"{name}/cells.csv" for name in COMPARED],
        detail_files=[DERIVED + f"{name}/details.json" for name in COMPARED],
    output:
        table_files=RESULTS + "robustness/tables/robustness.tex",
        document=RESULTS + "robustness/tables.tex",
        layout=DERIVED + "robustness/tables.json",
        figure_files=multiext(RESULTS + "robustness/robustness", ".pdf", ".svg"),
    log:
        LOGS + "robustness/table.log",
    params:
        settings=lambda wildcards: pack(
            specs=[spec_of(name, wildcards.origin).model_dump() for name in COMPARED], true_peer=true_peer(wildcards)
        ),
    shell:
        command("robustness", "cell_files detail_files", "table_files document layout figure_files")


def robustness_targets(wildcards):
    folder = f"results/{origin_of_data()}robustness"
    return [f"{folder}/tables.tex", *compiled([folder])]


rule robustness:
    localrule: True
    input:
        robustness_targets,
