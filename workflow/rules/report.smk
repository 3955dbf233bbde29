"""The comparison with the paper, the report, and the check against the reference."""

FIGURES = ("peer_effects", "degrees", "village", "sensitivity", "simulation")
PUBLISHED = str(ROOT / "published.csv")
HEADLINE = ("as_printed", "paper")
CHECKED = "results/check.txt"


def comparison(wildcards):
    return [] if wildcards.origin else rules.compare.output.comparison


def say_closing_lines():
    if was_wanted("check"):
        session.say_last(Path(CHECKED).read_text())
    elif was_wanted("all"):
        session.say_last(Path(f"results/{origin_of_data()}summary.txt").read_text())


rule compare:
    localrule: True
    input:
        sources("compare"),
        published=PUBLISHED,
        cell_files=[f"results/{name}/cells.csv" for name in (*SHIPPED, "simulation")],
        record="results/paper/run.json",
    output:
        comparison="results/replication.csv",
    log:
        "logs/compare.log",
    params:
        settings=pack(changed=any(SPECS[name] != AS_SHIPPED[name] for name in SHIPPED)),
    shell:
        command("compare", "published cell_files record", "comparison")


rule assumptions:
    input:
        sources("assumptions"),
        **data_of("paper", ""),
    output:
        cells="results/assumptions.csv",
        table="results/assumptions.tex",
        layout="data/derived/assumptions.json",
    log:
        "logs/assumptions.log",
    params:
        settings=pack(spec=SPECS["paper"].without(PRESENTATION) | {"respondent": "asked"}),
    shell:
        command("assumptions", DATA, "cells table layout")


rule summary:
    localrule: True
    input:
        sources("summary"),
        cell_files=[RESULTS + f"{name}/cells.csv" for name in KEYS.specs],
        record_files=[RESULTS + f"{name}/run.json" for name in KEYS.specs],
        detail_files=[DERIVED + f"{name}/details.json" for name in KEYS.specs],
        comparison_files=comparison,
    output:
        text=RESULTS + "summary.txt",
        record=RESULTS + "run.json",
        macro_file=RESULTS + "macros.tex",
    log:
        LOGS + "summary.log",
    params:
        settings=lambda wildcards: pack(config=CONFIG.resolved(), true_peer=true_peer(wildcards)),
    shell:
        command(
            "summary",
            "cell_files record_files detail_files comparison_files",
            "text record macro_file",
        )


rule figures:
    input:
        sources("figures"),
        unpack(lambda wildcards: data_of("as_printed", wildcards.origin)),
        cell_files=[RESULTS + f"{name}/cells.csv" for name in HEADLINE],
        details=DERIVED + "as_printed/details.json",
        published=PUBLISHED,
        sensitivity=RESULTS + "as_printed/sensitivity.csv",
        record_files=TABLE1_SHARDS,
    output:
        pdf_files=[RESULTS + f"figures/{name}.pdf" for name in FIGURES],
        svg_files=[RESULTS + f"figures/{name}.svg" for name in FIGURES],
    log:
        LOGS + "figures.log",
    params:
        settings=lambda wildcards: pack(
            spec=spec_of("as_printed", wildcards).model_dump(),
            archive=archive_of("as_printed", wildcards),
            simulated_peer=next(iter(TABLE1.designs().values())).peer,
        ),
    shell:
        command(
            "figures",
            f"{DATA} cell_files details published sensitivity record_files",
            "pdf_files svg_files",
        )


def with_robustness(patterns, extra):
    """Robustness results join the report, and are kept up to date, once they have been built."""

    def paths(wildcards):
        built = Path(f"results/{wildcards.origin}robustness/tables.tex").exists()
        return [path.format(origin=wildcards.origin) for path in ([*patterns, extra] if built else patterns)]

    return paths


def report_settings(wildcards):
    made = rules.validation_table.output
    layout = str(made.layout)
    figures = [str(path) for path in made if path.endswith(".svg")]
    built = all(Path(path).exists() for path in (VALIDATION_STAMP, layout, *figures))
    fresh = built and Path(VALIDATION_STAMP).read_text() == stamp("validate", unsharded(VALIDATION))
    return pack(
        validation={"layout": layout, "figures": figures, "state": signature(Path(layout))} if fresh else None,
        validation_is_stale=built and not fresh,
        true_peer=true_peer(wildcards),
    )


rule report:
    localrule: True
    input:
        sources("report"),
        layout_files=with_robustness(
            [*(DERIVED + f"{name}/tables.json" for name in KEYS.specs), rules.table1.output.layout],
            DERIVED + "robustness/tables.json",
        ),
        svg_files=with_robustness(
            rules.figures.output.svg_files, RESULTS + "robustness/robustness.svg"
        ),
        comparison_files=comparison,
        cell_files=[RESULTS + f"{name}/cells.csv" for name in HEADLINE],
        detail_files=with_robustness(
            [DERIVED + "paper/details.json"], DERIVED + "with_peer_mean/details.json"
        ),
        assumption_files=lambda wildcards: [] if wildcards.origin else rules.assumptions.output.layout,
        record=rules.summary.output.record,
    output:
        page=RESULTS + "report.html",
    log:
        LOGS + "report.log",
    params:
        settings=report_settings,
    shell:
        command(
            "report",
            "layout_files svg_files comparison_files cell_files detail_files assumption_files record",
            "page",
        )


rule check:
    localrule: True
    input:
        sources("check"),
        result_files=[
            *(f"results/{name}/cells.csv" for name in (*SHIPPED, "simulation")),
            *(f"results/{name}/tables/{table}.tex" for name in SHIPPED for table in TABLES),
            *rules.table1.output.table_files,
        ],
    output:
        verdict=CHECKED,
    log:
        "logs/check.log",
    params:
        settings=pack(
            reference=str(ROOT / "results" / "reference"),
            state=signature(ROOT / "results" / "reference"),
        ),
    shell:
        command("check", "result_files", "verdict")
