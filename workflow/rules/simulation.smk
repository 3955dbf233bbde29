"""Table 1 and the validation study, in shards."""

TABLE1, VALIDATION = KEYS.simulation, KEYS.validation
SURVEYS, SURVEY_SHARDING = VALIDATION.surveys, VALIDATION.survey_sharding()


def shards(study, prefix):
    return [f"{prefix}{k}.parquet" for k in range(min(study.shards, study.replications))]


def unsharded(study):
    """What decides a study's results; the number of shards does not."""
    return study.model_dump() | {"shards": 1}


def minutes(study, designs):
    """Generous: a second for each replication of a design."""
    return 10 + study.replications * designs // study.shards // 60


TABLE1_SHARDS = shards(TABLE1, "data/derived/simulation/shard")
VALIDATION_STAMP = "data/derived/validation/stamp.txt"


rule simulate:
    input:
        sources("simulate"),
    output:
        records="data/derived/simulation/shard{shard}.parquet",
    log:
        "logs/simulation/shard{shard}.log",
    resources:
        mem_mb=1500,
        runtime=minutes(TABLE1, len(TABLE1.designs())),
    params:
        settings=lambda wildcards: pack(study=TABLE1.model_dump(), shard=int(wildcards.shard)),
    shell:
        command("simulate", "", "records")


rule table1_cells:
    localrule: True
    input:
        sources("table1_cells"),
        record_files=TABLE1_SHARDS,
    output:
        cells="results/simulation/cells.csv",
    log:
        "logs/simulation/cells.log",
    params:
        settings=pack(),
    shell:
        command("table1_cells", "record_files", "cells")


rule table1:
    localrule: True
    input:
        sources("table1"),
        cells=rules.table1_cells.output.cells,
    output:
        table_files=[f"results/simulation/tables/table1{part}.tex" for part in "abc"],
        document="results/simulation/tables.tex",
        layout="data/derived/simulation/tables.json",
    log:
        "logs/simulation/tables.log",
    params:
        settings=pack(study=unsharded(TABLE1)),
    shell:
        command("table1", "cells", "table_files document layout")


def one_case(wildcards):
    study = VALIDATION.model_dump(exclude={"surveys"})
    study["cases"] = {wildcards.case: study["cases"][wildcards.case] | {"title": ""}}
    return pack(study=study, shard=int(wildcards.shard))


rule validate:
    input:
        sources("validate"),
    output:
        records="data/derived/validation/{case}/shard{shard}.parquet",
    log:
        "logs/validation/{case}/shard{shard}.log",
    wildcard_constraints:
        case="|".join(VALIDATION.cases),
    resources:
        mem_mb=1500,
        runtime=minutes(VALIDATION, len(VALIDATION.points)),
    params:
        settings=one_case,
    shell:
        command("validate", "", "records")


# One job a shard for all the designs, which are many and quick.
rule validate_surveys:
    input:
        sources("validate"),
    output:
        records="data/derived/validation/surveys_shard{shard}.parquet",
    log:
        "logs/validation/surveys_shard{shard}.log",
    resources:
        mem_mb=1500,
        runtime=minutes(SURVEY_SHARDING, len(SURVEYS.designs()) if SURVEYS else 0),
    params:
        settings=lambda wildcards: pack(
            study=SURVEY_SHARDING.model_dump(),
            surveys=SURVEYS.model_dump(),
            shard=int(wildcards.shard),
        ),
    shell:
        command("validate", "", "records")


def with_surveys(value):
    """A list or a text that is empty when the config leaves the survey designs out."""
    return value if SURVEYS else value[:0]


rule validation_table:
    localrule: True
    input:
        sources("validation"),
        record_files=[
            path
            for case in VALIDATION.cases
            for path in shards(VALIDATION, f"data/derived/validation/{case}/shard")
        ],
        survey_files=with_surveys(shards(SURVEY_SHARDING, "data/derived/validation/surveys_shard")),
    output:
        summary="results/validation/validation.csv",
        table_files=[
            f"results/validation/tables/{name}.tex"
            for name in ["validation", *with_surveys(["surveys", "warnings"])]
        ],
        survey_result_files=with_surveys(
            [f"results/validation/surveys.{kind}" for kind in ("csv", "pdf", "svg")]
        ),
        document="results/validation/tables.tex",
        figure_files=multiext("results/validation/validation", ".pdf", ".svg"),
        layout="data/derived/validation/tables.json",
        made_from=VALIDATION_STAMP,
    log:
        "logs/validation/table.log",
    params:
        settings=lambda wildcards: pack(
            study=unsharded(VALIDATION), stamp=stamp("validate", unsharded(VALIDATION))
        ),
    shell:
        command(
            "validation",
            "record_files" + with_surveys(" survey_files"),
            "summary table_files document figure_files layout made_from"
            + with_surveys(" survey_result_files"),
        )


rule validation:
    localrule: True
    input:
        rules.validation_table.output.document,
        lambda wildcards: compiled(["results/validation"]),
