"""From a specification's data to its tables: the rules that every study shares.

The including workflow says where results go (TOP, RESULTS, FITTED, DERIVED, LOGS), which
specifications are COMPARED, the order of their TABLES, what a job reads (DATA, data, source_of), and
what it is given (spec_of, archive_of, FIT_RESOURCES).
"""

OWN, WORK, LOG = RESULTS + "{spec}/", DERIVED + "{spec}/", LOGS + "{spec}/"


# It is not given the keys that only present the numbers, and so is not rerun for them.
rule fit:
    input:
        sources("fit"),
        unpack(data),
    output:
        cells=FITTED + "{spec}/cells.csv",
        details=WORK + "details.json",
        notes=WORK + "predictions.json",
        gaps=OWN + "crosscheck.json",
        tests=OWN + "diagnostics.json",
        sensitivity=OWN + "sensitivity.csv",
        left_out=OWN + "leave_one_out.csv",
    log:
        LOG + "fit.log",
    threads: 1 if len(COMPARED) > 1 else 2  # several specifications keep the cores busy by themselves
    resources:
        **FIT_RESOURCES,
    priority: 1  # the longest jobs start first
    params:
        settings=lambda wildcards: pack(
            spec=spec_of(wildcards.spec, wildcards).without(PRESENTATION), **source_of(wildcards)
        ),
    shell:
        command("fit", DATA, "cells details notes gaps tests sensitivity left_out")


rule tables:
    localrule: True
    input:
        sources("tables"),
        cells=OWN + "cells.csv",
        details=rules.fit.output.details,
        tests=rules.fit.output.tests,
        notes=rules.fit.output.notes,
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
