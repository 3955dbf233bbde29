"""Runs a step, with a log, and moves its outputs into place only once all are written."""

import argparse
import errno
import io
import json
import logging
import os
import sys
import traceback
from contextlib import ExitStack, redirect_stderr, suppress
from importlib import import_module
from pathlib import Path
from typing import Any, TextIO

from noisylinks.errors import NoisyLinksError
from noisylinks.output.files import atomic
from noisylinks.pipeline.jobs import lasting_imports, unpack


class _Tee(io.TextIOBase):
    def __init__(self, terminal: TextIO, log: Path) -> None:
        self._terminal, self._log = terminal, log

    def write(self, text: str) -> int:
        self._terminal.write(text)
        with suppress(OSError), self._log.open("a", encoding="utf-8") as file:
            file.write(text)  # on a full disk, the terminal still gets the message
        return len(text)


def _run(
    step: str, settings: dict[str, Any], reads: list[list[str]], writes: list[list[str]]
) -> None:
    """An argument whose name ends in _files gets a list of paths, and any other gets one."""
    paths = {name: [Path(file) for file in files] for name, *files in reads}
    with ExitStack() as stack:
        for name, *files in writes:
            paths[name] = [stack.enter_context(atomic(Path(file))) for file in files]
        arguments = {name: p if name.endswith("_files") else p[0] for name, p in paths.items()}
        with lasting_imports():
            module = import_module(f"noisylinks.pipeline.steps.{step}")
        module.run(**settings, **arguments)


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m noisylinks.pipeline.steps")
    parser.add_argument("step")
    parser.add_argument("settings", type=unpack)
    parser.add_argument("log", type=Path)
    for flag in ("--read", "--write"):
        parser.add_argument(flag, nargs="+", action="append", default=[])
    job = parser.parse_args()
    # A job's threads go to Arrow. In linear algebra, their number would change the last digits.
    for library in ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
        os.environ[library] = "1"
    # With no writable home folder, matplotlib warns at length and then does well without one.
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    with suppress(OSError):
        job.log.write_text(f"{job.step} {json.dumps(job.settings)}\n", encoding="utf-8")
    with redirect_stderr(_Tee(sys.stderr, job.log)):
        try:
            _run(job.step, job.settings, job.read, job.write)
            return 0
        except NoisyLinksError as error:
            where = f"specification {job.log.parent.name!r}: " if "spec" in job.settings else ""
            print(f"error: {where}{error}", file=sys.stderr)
        except OSError as error:
            remedy = "Free some space" if error.errno == errno.ENOSPC else "Mend that"
            print(f"error: {job.write[0][1]}: {error}. {remedy}, and run again.", file=sys.stderr)
        except MemoryError:
            print(f"error: step {job.step!r} ran out of memory. Use --cores 1.", file=sys.stderr)
        except KeyboardInterrupt:
            print("error: the run was interrupted.", file=sys.stderr)
        except Exception:
            traceback.print_exc()  # a fault of the program, not of its input
    return 1


if __name__ == "__main__":
    sys.exit(main())
