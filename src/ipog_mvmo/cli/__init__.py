"""The `ipog-mvmo` command. Each subcommand is a module with `add_arguments` and `execute`.

The modules import the rest of the package only when they execute, so that --help is instant.
"""

import argparse
import inspect
import io
import os
import sys
from collections.abc import Sequence
from importlib.metadata import version

from ipog_mvmo.cli import (
    bias_command,
    compare_command,
    complexity_command,
    export_command,
    import_command,
    init_command,
    list_command,
    report_command,
    run_command,
    verify_command,
)
from ipog_mvmo.numerics import ONE_THREAD
from ipog_mvmo.text.names import match_name

__all__ = ["main"]

COMMANDS = {
    "compare": compare_command,
    "bias": bias_command,
    "complexity": complexity_command,
    "list": list_command,
    "run": run_command,
    "verify": verify_command,
    "report": report_command,
    "import": import_command,
    "export": export_command,
    "init": init_command,
}
BAD_INPUT = 2
INTERRUPTED = 130


def build_parser() -> argparse.ArgumentParser:
    """Return the parser of all commands."""
    parser = argparse.ArgumentParser(
        prog="ipog-mvmo",
        description="Compare optimisers, and reproduce IPOG-MVMO on the CEC 2013 benchmark.",
        epilog="The whole experiment is a workflow: run `snakemake --cores all`.",
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {version('ipog-mvmo')}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, module in COMMANDS.items():
        description = inspect.getdoc(module) or ""
        command = commands.add_parser(
            name,
            help=description.partition("\n")[0],
            description=description,
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=name != "compare",  # or it would take some of Snakemake's options
        )
        module.add_arguments(command)
        command.set_defaults(execute=module.execute)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit code."""
    words = list(sys.argv[1:] if argv is None else argv)
    os.environ.update(ONE_THREAD)
    if isinstance(sys.stdout, io.TextIOWrapper):  # A pipe on Windows lacks letters such as λ.
        sys.stdout.reconfigure(errors="backslashreplace")
    parser = build_parser()
    if not words:
        parser.print_help(sys.stderr)
        return BAD_INPUT
    try:
        if not words[0].startswith("-"):
            words[0] = match_name(words[0], COMMANDS, "command")
        arguments, others = parser.parse_known_args(words)
        if others and words[0] != "compare":
            parser.error(f"unrecognized arguments: {' '.join(others)}")
        arguments.others = others
        code: int = arguments.execute(arguments)
        sys.stdout.flush()
        return code
    except BrokenPipeError:  # the reader has closed the pipe, as `head` does
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (ValueError, OSError) as error:
        print(f"ipog-mvmo: error: {error}", file=sys.stderr)
        return BAD_INPUT
    except ModuleNotFoundError as error:
        advice = "Install this package again with its extra [compare] or [workflow]."
        print(f"ipog-mvmo: error: {error}. {advice}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
