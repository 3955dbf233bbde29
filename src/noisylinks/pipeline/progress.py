"""One line for each step, in place of Snakemake's bookkeeping."""

import logging
import os
import sys
from typing import Any

from noisylinks.pipeline.session import step_errors

VERBOSE = "NOISYLINKS_VERBOSE"

# By rule. A rule that only gathers others has no line.
DOING = {
    "download": "Downloading the microfinance data",
    "synthesize": "Making synthetic data",
    "get_data": "Checking the archive",
    "census": "Cleaning the census",
    "survey": "Cleaning the survey",
    "households": "Merging the census and the survey",
    "network": "Reading the {relation} links",
    "fit": "{spec}: estimating, testing, and confirming with linearmodels",
    "provenance": "{spec}: recording the inputs",
    "cells": "{spec}: writing cells.csv",
    "tables": "{spec}: writing the tables",
    "pdf": "{folder}: compiling the PDF",
    "simulate": "Simulating Table 1, part {shard}",
    "table1_cells": "Summarising the simulation",
    "table1": "Writing Table 1",
    "validate": "Validating {case}, part {shard}",
    "validation_part": "Summarising {name}",
    "validation_table": "Summarising the validation",
    "robustness_table": "Comparing the specifications",
    "compare": "Comparing with the printed numbers",
    "assumptions": "Estimating the rates by who was surveyed",
    "summary": "Summarising the run",
    "figures": "Drawing the figures",
    "report": "Writing the report",
    "check": "Comparing with the reference",
}


class _Progress(logging.Filter):
    def __init__(self, idle_message: str) -> None:
        super().__init__()
        self.idle_message = idle_message
        self.started = self.total = 0

    def filter(self, record: logging.LogRecord) -> bool:
        fields = vars(record)
        if "stats" in fields:
            self.total = sum(n for rule, n in fields["stats"].items() if rule in DOING)
        elif "total" in fields:  # a download can add jobs
            self.total = max(self.total, fields["total"] - 1)
        elif fields.get("aux_logs"):  # a cluster's job has failed, perhaps before its step began
            logs = ", ".join(map(str, fields["aux_logs"]))
            print(
                f"error: a job of the rule {fields.get('rule_name')} failed. See {logs}.",
                file=sys.stderr,
            )
        elif "wildcards" in fields and fields.get("rule_name") in DOING:
            self.started += 1
            doing = DOING[fields["rule_name"]].format(**fields["wildcards"])
            print(f"[{self.started}/{max(self.total, self.started)}] {doing}", file=sys.stderr)
        if record.levelno >= logging.ERROR:
            return not step_errors()  # Snakemake would only echo what a step has explained
        return record.levelno >= logging.WARNING or record.msg == self.idle_message


def show_steps(workflow: Any) -> None:
    """A dry run, or one that asks for more or for nothing, is left to Snakemake."""
    settings = workflow.output_settings
    silent = "ALL" in {level.name for level in settings.quiet or ()}
    if settings.dryrun or settings.verbose or silent or os.environ.get(VERBOSE):
        return
    try:
        from snakemake.common import NOTHING_TO_BE_DONE_MSG
    except ImportError:
        return  # Snakemake's own account is longer, but says the same
    for handler in logging.getLogger("snakemake.logging").handlers:
        if getattr(handler, "stream", None) in (sys.stderr, sys.stdout):  # not the log file's
            handler.filters.insert(0, _Progress(NOTHING_TO_BE_DONE_MSG))
