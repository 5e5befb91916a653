"""A scenario or a network as a file, in the format that a file name asks for."""

from pathlib import PurePath

from core.contents import Contents
from core.formats.writing import Written, write_network
from core.scenario import scenario_from_contents
from core.scenario_files import SUFFIX, write_scenario


def write_contents(contents: Contents, filename: str) -> Written:
    if filename.lower().endswith(SUFFIX):
        return Written(write_scenario(scenario_from_contents(contents)))
    written = write_network(contents.network, PurePath(filename).suffix)
    if contents.epsilon is None:
        return written
    lost = f"A network file does not hold ε, τ, the model or the initial states; a scenario ({SUFFIX}) does."
    return Written(written.data, (*written.notes, lost))
