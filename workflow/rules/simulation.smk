"""Table 1 and the validation study, in shards."""

from functools import cache

from noisylinks.simulation.validation.config import chosen

TABLE1, VALIDATION = KEYS.simulation, KEYS.validation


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


@cache
def validation_parts():
    """Worked out only in a run that needs them."""
    return {part.name: part for part in VALIDATION.parts()}


def part_of(wildcards):
    return validation_parts()[wildcards.case]


def part_settings(wildcards):
    """What decides this case's results, and nothing else: a change to another reruns only that."""
    part, shard = part_of(wildcards), int(wildcards.shard)
    if not part.trials:
        return pack(study=VALIDATION.of_estimators([part.case]).model_dump(), shard=shard)
    return pack(
        study=part.sharding.model_dump(),
        shard=shard,
        trials=[trial.model_dump(exclude_defaults=True) for trial in part.trials],
        villages=AS_SHIPPED["paper"].villages if part.networks else None,
    )


def true_networks(wildcards):
    if not part_of(wildcards).networks:
        return []
    relations = [f"networks/{name}" for name in AS_SHIPPED["paper"].measures]
    return [f"data/derived/{name}.parquet" for name in ("households", *relations)]


def part_minutes(wildcards):
    part = part_of(wildcards)
    return minutes(part.sharding, len(part.trials or VALIDATION.points))


def runnable(parts):
    """Designs on the microfinance networks run only where the data are."""
    return [part for part in parts if not part.networks or real_archive()]


def records_of(parts):
    prefix = "data/derived/validation/{}/shard"
    return [path for part in parts for path in shards(part.sharding, prefix.format(part.name))]


rule validate:
    input:
        sources("validate"),
        data_files=true_networks,
    output:
        records="data/derived/validation/{case}/shard{shard}.parquet",
    log:
        "logs/validation/{case}/shard{shard}.log",
    wildcard_constraints:
        case=r"[\w-]+\.[\w-]+",
    resources:
        mem_mb=1500,
        runtime=part_minutes,
    params:
        settings=part_settings,
    shell:
        command("validate", "data_files", "records")


def named_parts(wildcards):
    try:
        parts = chosen(list(validation_parts().values()), wildcards.name)
    except NoisyLinksError as error:
        session.refuse(error)
    return runnable(parts) or required_archive()


rule validation_part:
    localrule: True
    input:
        sources("validation_part"),
        record_files=lambda wildcards: records_of(named_parts(wildcards)),
    output:
        summary="results/validation/only/{name}.csv",
        text="results/validation/only/{name}.txt",
    log:
        "logs/validation/only/{name}.log",
    params:
        settings=lambda wildcards: pack(
            study=unsharded(VALIDATION), names=[part.name for part in named_parts(wildcards)]
        ),
    shell:
        command("validation_part", "record_files", "summary text")


LATER_TABLES = [*VALIDATION.active_suites, *(["sweep"] if VALIDATION.sweep else [])]
WITH_FIGURES = ["validation", "surveys"] if VALIDATION.surveys else ["validation"]
FIRST_TABLES = [*WITH_FIGURES, "warnings"] if VALIDATION.surveys else WITH_FIGURES


rule validation_table:
    localrule: True
    input:
        sources("validation"),
        record_files=lambda wildcards: records_of(runnable(validation_parts().values())),
    output:
        summary_files=[f"results/validation/{name}.csv" for name in WITH_FIGURES + LATER_TABLES],
        table_files=[f"results/validation/tables/{name}.tex" for name in FIRST_TABLES + LATER_TABLES],
        figure_files=[
            f"results/validation/{name}.{kind}" for name in WITH_FIGURES for kind in ("pdf", "svg")
        ],
        document="results/validation/tables.tex",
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
            "record_files",
            "summary_files table_files document figure_files layout made_from",
        )


rule validation:
    localrule: True
    input:
        rules.validation_table.output.document,
        lambda wildcards: compiled(["results/validation"]),
