"""From a specification's data to its tables: the rules that every study shares.

The including workflow says where results go (TOP, RESULTS, DERIVED, LOGS), which specifications are
COMPARED, what a job reads (DATA, data, source_of), and what it is given (spec_of, archive_of).
"""

OWN, WORK, LOG = RESULTS + "{spec}/", DERIVED + "{spec}/", LOGS + "{spec}/"
TABLES = ("table2a", "table2b", "table3", "table4", "table5", "sample", "rates", "diagnostics", "network")

# Keys that decide only the standard errors.
ERRORS = ("vcov", "ols_vcov", "small_sample", "draws", "seed")


def blind_to(*keys):
    """A step sees, and so is rerun for, all of a specification but these and its presentation."""

    def settings(wildcards):
        spec = spec_of(wildcards.spec, wildcards).without((*PRESENTATION, *keys))
        return pack(spec=spec, **source_of(wildcards))

    return settings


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


# No number reaches results/ before linearmodels has confirmed the estimates.
rule cells:
    localrule: True
    input:
        sources("cells"),
        rules.crosscheck.output,
        RECORDS,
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
            spec=spec_of(wildcards.spec, wildcards).model_dump(),
            archive=archive_of(wildcards.spec, wildcards),
        ),
    shell:
        command("tables", "cells details tests notes", "table_files document layout")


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
            specs=[spec_of(name, wildcards).model_dump() for name in COMPARED],
            archive=archive_of(COMPARED[0], wildcards),
        ),
    shell:
        command("robustness", "cell_files detail_files", "table_files document layout figure_files")


rule pdf:
    localrule: True
    input:
        sources("pdf"),
        document=TOP + "{folder}/tables.tex",
    output:
        pdf=TOP + "{folder}/tables.pdf",
    log:
        "logs/{folder}/pdf.log",
    params:
        settings=pack(),
    shell:
        command("pdf", "document", "pdf")
