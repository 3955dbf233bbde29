"""The `noisylinks` command. Heavy imports wait until a command runs."""

import argparse
import sys
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any, NoReturn

from noisylinks import __version__
from noisylinks.commands.fit import FORMATS, TABLES, run_fit
from noisylinks.errors import NoisyLinksError
from noisylinks.options.flags import add_flags

_FIT_EXAMPLE = """noisylinks fit pupils.csv --links friends.csv --links helpers.csv \\
      --formula "grade ~ age + girl" --group class --same girl --report fit.html"""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"error: {message}\nSee `{self.prog} --help`.\n")


def _add_fit(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "nodes",
        help="A CSV, Parquet, Stata, SPSS, R or Excel file with a row for each person or household "
        "(a node), or - for standard input. A name such as pupils_{group}.csv stands for one file "
        "a group.",
    )
    add("--formula", required=True, help='The outcome and the covariates, as in "y ~ x1 + x2".')
    add_flags(parser)
    add = parser.add_argument_group("output").add_argument
    add("--table", choices=list(TABLES), help="Give this table in place of the coefficients.")
    add(
        "--format",
        choices=["text", *FORMATS.values()],
        help="The form of the output. Default: by the ending of --output, or text.",
    )
    add("--output", type=Path, metavar="FILE", help="Write to this file, not to the screen.")
    add("--report", type=Path, metavar="FILE", help="Also write an HTML page with a figure.")


def _add_study(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, help="The YAML file that describes the study.")
    add = parser.add_mutually_exclusive_group().add_argument
    add("--freeze", action="store_true", help="Store the results beside the file, as a reference.")
    add("--check", action="store_true", help="Rebuild, and fail unless the reference comes out.")
    _add_runner(parser)


def _add_replicate(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "targets",
        nargs="*",
        help="What to build: robustness, validation, check or a result file. Default: the paper's "
        "tables and the report.",
    )
    add(
        "--only",
        action="append",
        metavar="NAME",
        help="With validation, run just this design or group of designs, and print its results.",
    )
    add("--data", type=Path, metavar="PATH", help="The microfinance zip, or its unpacked folder.")
    add(
        "--config",
        "--configfile",
        type=Path,
        action="append",
        metavar="FILE",
        help="A YAML file of your own specifications or settings. Several are merged in order.",
    )
    _add_runner(parser)


def _add_runner(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--cores", type=int, help="The number of steps to run at once. Default: one a core.")
    add(
        "--profile",
        help="Where the steps run: default (here), slurm, or your own Snakemake profile, as a YAML "
        "file or its folder.",
    )
    add("--dry-run", action="store_true", help="List the steps without running them.")
    add("--verbose", action="store_true", help="Show all of Snakemake's own messages.")


_COMMANDS = {
    "fit": (_add_fit, "Estimate a peer effect from your own files.", _FIT_EXAMPLE),
    "study": (
        _add_study,
        "Make a full set of tables and a report from your own files.",
        "noisylinks study schools.yaml --freeze",
    ),
    "replicate": (
        _add_replicate,
        "Replicate the paper in the current folder.",
        "noisylinks replicate robustness --data datav4.0.zip",
    ),
}


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="noisylinks",
        description="Estimate peer effects when a survey misses some links and invents others.",
    )
    parser.add_argument("--version", action="version", version=f"noisylinks {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    for name, (add_arguments, purpose, example) in _COMMANDS.items():
        # Flags left out stay out, so that the library's defaults are the only ones.
        command = commands.add_parser(
            name,
            help=purpose,
            description=f"{purpose} For example:\n\n  {example}",
            usage="%(prog)s nodes --links FILE --formula FORMULA [options]"
            if name == "fit"
            else None,
            formatter_class=argparse.RawDescriptionHelpFormatter,
            argument_default=argparse.SUPPRESS,
            allow_abbrev=False,
        )
        add_arguments(command)
    return parser


def _run(command: str, options: dict[str, Any]) -> int:
    if command == "fit":
        return run_fit(**options)
    from noisylinks.commands.profile import find_profile
    from noisylinks.commands.replicate import replicate
    from noisylinks.commands.runner import Runner
    from noisylinks.pipeline.jobs import lasting_imports

    options["profile"] = find_profile(options.get("profile", "default"))
    runner = Runner(**{each.name: options.pop(each.name, each.default) for each in fields(Runner)})
    if command == "replicate":
        return replicate(runner, **options)
    with lasting_imports():
        from noisylinks.commands.study import run_study

    return run_study(runner, **options)


def main(arguments: Sequence[str] | None = None) -> int:
    options = vars(build_parser().parse_args(arguments))
    try:
        return _run(options.pop("command"), options)
    except (NoisyLinksError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
    except MemoryError:
        print("error: out of memory. Use a subset, or fewer covariates.", file=sys.stderr)
    except KeyboardInterrupt:
        return 130
    return 2
