"""What the paper's workflow and a user's study both start from."""

import sys
from pathlib import Path

from noisylinks.errors import NoisyLinksError
from noisylinks.pipeline import latex, progress, session
from noisylinks.pipeline.jobs import command, pack, versions
from noisylinks.pipeline.sources import sources as step_sources
from noisylinks.study.specification import PRESENTATION

PYTHON = sys.executable
MEMORY = session.memory_mark(Path(".snakemake/noisylinks.mark"))
progress.show_steps(workflow)


def sources(step):
    return [MEMORY, *step_sources(step)]


def compiled(folders):
    """The PDFs of these result folders, where this machine can make them."""
    pdfs = [f"{folder}/tables.pdf" for folder in folders]
    # Asking LaTeX about its packages is slow, and a PDF that is there already shows them.
    made_before = latex.engine() and all(Path(pdf).exists() for pdf in pdfs)
    return pdfs if made_before or latex.can_compile() else []


def was_wanted(rule):
    return any(job.rule.name == rule for job in workflow.dag.jobs)


onstart:
    session.lock()
