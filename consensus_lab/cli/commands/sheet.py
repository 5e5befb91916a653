"""The `sheet` command, which writes exercises to print, and their key."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from consensus_lab.cli.flags.common import Json
from consensus_lab.cli.flags.model import named_protocol
from consensus_lab.cli.output import Report, emit
from core.base.errors import InputError
from core.base.wording import count


def sheet(
    out: Annotated[Path, Option(metavar="FILE", help="The sheet, a .html file. The key gets -key after its name.")],
    networks: Annotated[
        list[str] | None, Argument(metavar="NETWORK", help="Scenarios, network files or examples.", show_default=False)
    ] = None,
    family: Annotated[
        str | None, Option(metavar="NAME", help="Add generated networks: random, ring or the like.")
    ] = None,
    agents: Annotated[int, Option(metavar="N", help="Their size.")] = 4,
    graphs: Annotated[int, Option("--count", metavar="C", help="How many of them.")] = 4,
    seed: Annotated[int, Option(metavar="S", help="It fixes their links, states and delays.")] = 0,
    protocol: Annotated[str, Option(metavar="NAME|FILE", help="Their protocol.")] = "surplus",
    title: Annotated[str | None, Option(metavar="TEXT", help="The heading of both files.")] = None,
    as_json: Json = False,
) -> None:
    """An exercise sheet to print, and a separate key with the working."""
    from components.report.sheet import DEFAULT_TITLE, sheets
    from consensus_lab.api.files import load, write_file
    from consensus_lab.api.publishing import check_destination
    from core.formats.options import ReadOptions
    from core.lessons.errors import within
    from core.lessons.exercises import check_count, exercise_for, family_scenarios
    from core.model.model_settings import Model
    from core.scenario.schema import scenario_from_contents

    check_destination(out, ("html",), "A sheet")
    if not networks and not family:
        raise InputError("Name some scenarios or networks, or a family such as --family random.")
    check_count(len(networks or ()) + graphs * bool(family))
    exercises, notes = [], list[str]()
    for source in networks or ():
        contents = load(source, ReadOptions())
        with within(source):
            exercises.append(exercise_for(scenario_from_contents(contents)))
        notes += [f"{source}: {note}" for note in contents.network.notes]
    if family:
        exercises += map(exercise_for, family_scenarios(family, agents, graphs, seed, Model(named_protocol(protocol))))
    files = out, out.with_stem(f"{out.stem}-key")
    for path, text in zip(files, sheets(exercises, title or DEFAULT_TITLE), strict=True):
        write_file(path, text.encode(errors="replace"))
    sentence = f"Wrote {count(len(exercises), 'exercise')} to {files[0]}, and the key to {files[1]}."
    emit(Report({"files": list(map(str, files)), "notes": notes}, sentence), as_json)
