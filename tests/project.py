"""Running the workflow in a scratch copy of the project, and editing archives."""

import os
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path, PurePosixPath

import yaml

from noisylinks.microfinance.census import clean_census
from noisylinks.microfinance.households import merge_households
from noisylinks.microfinance.locate import Archive
from noisylinks.microfinance.networks import build_network
from noisylinks.microfinance.survey import clean_survey
from noisylinks.pipeline.config import merged, read_yaml, resolve

ROOT = Path(__file__).parents[1]
QUICK = {"simulation": {"replications": 4, "shards": 2}}


def shipped():
    return read_yaml(ROOT / "config" / "config.yaml")


def spec_with(**changes):
    return resolve(merged(shipped(), {"specs": {"mine": changes}})).specs["mine"]


def cleaned(path, relations=("visitgo", "visitcome")):
    archive = Archive(path)
    census = clean_census(archive)
    networks = {name: build_network(archive, census, name) for name in relations}
    return merge_households(census, clean_survey(archive)), networks


def edited(source, target, edits, prefix=""):
    """A copy of an archive. `edits` maps a base name to a function of its bytes, or to None."""
    archive = Archive(source)
    names = [name for name in archive.names if "adj_" not in name or "adj_visit" in name]
    with zipfile.ZipFile(target, "w") as copy:
        for name in dict.fromkeys([*names, *edits]):
            if (edit := edits.get(name, bytes)) is not None:
                content = edit(archive.read(name) if name in archive else b"")
                copy.writestr(str(PurePosixPath(prefix, "datav4.0", name)), content)
    return target


class Project:
    def __init__(self, parent):
        self.root = parent / "a path with spaces" / "noisy links"
        for name in ("src", "workflow", "profiles", "config", "results/reference"):
            shutil.copytree(ROOT / name, self.root / name, ignore=shutil.ignore_patterns("*.pyc"))
        for name in ("Snakefile", "published.csv"):
            shutil.copy(ROOT / name, self.root)

    def start(self, *arguments, config=None, env=None, **options):
        (self.root / "mine.yaml").write_text(yaml.safe_dump(QUICK if config is None else config))
        return subprocess.Popen(
            [sys.executable, "-m", "snakemake", *arguments, "--configfile", "mine.yaml"],
            cwd=self.root,
            env=os.environ | {"PYTHONPATH": str(self.root / "src")} | (env or {}),
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            **options,
        )

    def run(self, *arguments, fails=False, **options):
        process = self.start(*arguments, **options)
        said = process.communicate(timeout=900)[0]
        assert (process.returncode != 0) == fails, said
        assert "Traceback" not in said
        return said

    def planned(self, *arguments, **options):
        """The rules that a run would execute."""
        said = self.run(*arguments, "--dry-run", "--quiet", "host", **options)
        return set(re.findall(r"^(?:local)?rule (\w+):", said, re.MULTILINE)) - {"all", "pdf"}

    def results(self):
        folder = self.root / "results"
        files = (path for path in folder.rglob("*") if path.is_file())
        found = {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}
        return {name: data for name, data in found.items() if not name.startswith("reference/")}
