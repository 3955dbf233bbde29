"""`make bench`. To run some of the parts that `main` lists, name them: run.py files study."""

import os
import sys
from pathlib import Path

import application
import files
import large
import monte_carlo
import pipeline
import study
from noisylinks.microfinance.locate import HOW_TO_GET, Archive, find_archive
from noisylinks.pipeline.config import read_yaml, resolve


def main() -> int:
    config = resolve(read_yaml(Path("config/config.yaml")))
    found = find_archive(config.keys.data.path, config.keys.data.folders)
    parts = {
        "large": large.lines,
        "files": files.lines,
        "study": study.lines,
        "monte_carlo": lambda: monte_carlo.lines(config.keys.simulation),
    }
    if found is None:
        print(f"Skipping application and pipeline, which need the real data. {HOW_TO_GET}")
    else:
        parts["application"] = lambda: application.lines(Archive(found), config.specs["paper"])
        parts["pipeline"] = lambda: pipeline.lines(found)
    print(f"{os.cpu_count()} cores\n\n| Work | Measured | Figure | Target |\n|---|---|---|---|")
    missed = False
    for name in sys.argv[1:] or parts:
        for line in parts[name]():
            print(line, flush=True)
            missed |= not line.met
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
