"""The `noisylinks` command. Heavy imports wait until a command runs."""

import argparse
import json
import sys
import warnings
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

from noisylinks import __version__
from noisylinks.errors import InputError, NoisyLinksError, NoisyLinksWarning
from noisylinks.options.flags import add_flags, from_flags, input_files
from noisylinks.output.files import spreadsheet_csv, write_text

if TYPE_CHECKING:
    from noisylinks.result import Result

TABLES = {
    "rates": "Misclassification rates",
    "diagnostics": "Tests",
    "sensitivity": "The peer effect at assumed rates",
    "leave-one-out": "The peer effect with each group left out",
}
FORMATS = {".csv": "csv", ".json": "json", ".tex": "latex"}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"error: {message}\nSee `{self.prog} --help`.\n")


def _add_fit(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("nodes", help="CSV, TSV, Parquet, Stata or Excel file with one row a node")
    add("--formula", required=True, help='such as "y ~ x1 + x2"')
    add_flags(parser)
    add = parser.add_argument_group("output").add_argument
    add("--table", choices=list(TABLES), help="in place of the coefficients")
    add("--format", choices=["text", *FORMATS.values()], help="default: by --output, or text")
    add("--output", type=Path, metavar="FILE", help="default: standard output")


def _add_replicate(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("targets", nargs="*", help="robustness, validation, check or a result file")
    add("--data", type=Path, metavar="PATH", help="the microfinance zip, or its unpacked folder")
    add(
        "--config",
        "--configfile",
        type=Path,
        action="append",
        metavar="FILE",
        help="adds to the shipped config",
    )
    _add_runner(parser)


def _add_study(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, help="the study, as YAML")
    add = parser.add_mutually_exclusive_group().add_argument
    add("--freeze", action="store_true", help="store the results as the study's reference")
    add("--check", action="store_true", help="rebuild, and fail unless they equal the reference")
    _add_runner(parser)


def _add_runner(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--cores", type=int, help="default: all")
    add("--profile", choices=["default", "slurm"])
    add("--dry-run", action="store_true", help="list the jobs without running them")
    add("--verbose", action="store_true", help="show all of Snakemake's messages")


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="noisylinks", description="Peer effects with misclassified links.")
    parser.add_argument("--version", action="version", version=f"noisylinks {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    for name, add_arguments, purpose in (
        ("fit", _add_fit, "estimate peer effects on your own data"),
        ("study", _add_study, "make tables and a report from a study file"),
        ("replicate", _add_replicate, "replicate the paper in the current folder"),
    ):
        # Flags left out stay out, so that the library's defaults are the only ones.
        command = commands.add_parser(
            name,
            help=purpose,
            description=purpose,
            argument_default=argparse.SUPPRESS,
            allow_abbrev=False,
        )
        add_arguments(command)
    return parser


def _fit(options: dict[str, Any]) -> int:
    from noisylinks.api import fit
    from noisylinks.output.summary import remarks

    output, table = options.pop("output", None), options.pop("table", None)
    kind = options.pop("format", FORMATS.get(output.suffix.lower(), "text") if output else "text")
    if output and output.resolve() in [path.resolve() for path in input_files(options)]:
        raise InputError(f"--output {output} is one of the inputs. Choose another name.")
    with warnings.catch_warnings(action="ignore", category=NoisyLinksWarning):
        result = fit(**from_flags(options))
    text = _coefficients(result, kind) if table is None else _other_table(result, table, kind)
    if output:
        write_text(output, text)
    else:
        sys.stdout.buffer.write(text.encode())
    if output or table or kind != "text":
        parts = {name: getattr(result, name) for name in ("set_aside", "notes", "warnings")}
        sys.stderr.writelines(f"{line}\n" for line in remarks(parts))
    return 0


def _coefficients(result: "Result", kind: str) -> str:
    return f"{result.summary}\n" if kind == "text" else getattr(result, f"to_{kind}")()


def _other_table(result: "Result", name: str, kind: str) -> str:
    from noisylinks.output import summary
    from noisylinks.output.checks import records
    from noisylinks.output.summary_latex import records_as_latex

    table = getattr(result, "tidy_rates" if name == "rates" else name.replace("-", "_"))()
    if kind == "csv":
        return spreadsheet_csv(table)
    rows = records(table)
    if kind == "json":
        return json.dumps(rows, indent=2, default=str) + "\n"
    if kind == "latex":
        return records_as_latex(name, TABLES[name], rows)
    return "\n".join(summary.aligned(list(table), [list(row.values()) for row in rows])) + "\n"


def main(arguments: Sequence[str] | None = None) -> int:
    options = vars(build_parser().parse_args(arguments))
    try:
        if (command := options.pop("command")) == "fit":
            return _fit(options)
        from noisylinks.pipeline.launch import Runner, replicate

        how = {field.name: options.pop(field.name, field.default) for field in fields(Runner)}
        if command == "study":
            from noisylinks.pipeline.study import run_study

            return run_study(Runner(**how), **options)
        return replicate(Runner(**how), **options)
    except NoisyLinksError as error:
        print(f"error: {error}", file=sys.stderr)
    except MemoryError:
        print("error: out of memory. Use a subset, or fewer covariates.", file=sys.stderr)
    except OSError as error:
        print(f"error: {error}", file=sys.stderr)
    except KeyboardInterrupt:
        return 130
    return 2
