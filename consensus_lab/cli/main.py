"""The entry point of the command line. It lists the commands, and turns an `InputError` into exit status 2."""

import io
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

import typer

from consensus_lab.cli.commands import analysis, networks, publish, sheet, study, system, teaching, trials, tuning
from consensus_lab.cli.commands.serve import serve
from core.base.errors import InputError

COMMANDS: dict[str, Callable[..., None]] = {
    "serve": serve,
    "info": networks.info,
    "analyze": analysis.analyze,
    "bounds": analysis.bounds,
    "simulate": analysis.simulate,
    "trials": trials.trials,
    "map": analysis.stability_map,
    "optimize": tuning.optimize,
    "advise": tuning.advise,
    "failures": tuning.failures,
    "check": tuning.check,
    "study": study.study,
    "system": system.system,
    "plot": publish.plot,
    "report": publish.report,
    "paper": teaching.paper,
    "lessons": teaching.lessons,
    "sheet": sheet.sheet,
    "convert": networks.convert,
}

app = typer.Typer(
    help="Average consensus on directed networks with delays. With no command, it opens the dashboard.",
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["--help", "-h"]},
)
for _name, _command in COMMANDS.items():
    app.command(_name)(_command)


def main(arguments: Sequence[str] | None = None) -> None:
    """Run a command. The arguments are those of the process by default."""
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            # Windows gives a file or a pipe a legacy code page, which has no ε or τ.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")
    words = list(sys.argv[1:] if arguments is None else arguments)
    try:
        app(["serve", *words] if _means_serve(words) else words, prog_name="consensus-lab")
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)


def _means_serve(words: list[str]) -> bool:
    """Whether the command is an implied `serve`: there are no arguments, or a flag or a network comes first.

    Any other first word is left for Typer to match against the commands.
    """
    if not words:
        return True
    first = words[0]
    if first in COMMANDS or first in ("--help", "-h"):
        return False
    return not first.isalpha() or Path(first).is_file()
