"""Reading and writing of files by their path, for the Python API and the command line.

The page never calls these functions, so a visitor to a hosted page cannot name a path on the server.
"""

import os
import sys
from pathlib import Path

from core.base.errors import InputError
from core.base.limits import MAX_FILE_BYTES
from core.formats.options import Latency, ReadOptions, Table
from core.graph.network import Network, Rows
from core.scenario.inputs import Contents
from core.scenario.reading import read_contents

Source = str | os.PathLike[str]


def load_network(
    source: Source,
    *,
    rows: Rows = "send",
    table: Table | None = None,
    weight: str | None = None,
    matrix: str | None = None,
    delay: str | None = None,
    two_way: bool = False,
    delay_unit: str | None = None,
    latency: Latency = "mean",
) -> Network:
    """Read a network from a file. The format is recognised from the content, not from the extension.

    The formats are link lists and adjacency matrices (as text, XLSX, MATLAB, Octave, NumPy, Matrix Market or LaTeX),
    GraphML, GEXF, GML, DOT, Pajek, node-link JSON and scenario files, and gzip of any of these. The network's `notes`
    state each decision that was taken, and those that changed the network come first.

    Parameters
    ----------
    source : str or path
        The file, "-" for standard input, or "example:NAME[:AGENTS[:SEED]]" for a network of `example`.
    rows : {"send", "receive"}
        For a matrix, "send" makes row i, column j the link i → j, as in networkx. "receive" makes it the link j → i,
        as in the paper.
    table : {"links", "matrix"}, optional
        What a table is, if its content does not tell.
    weight : str, optional
        The column (by heading, or by number from 1) or the edge attribute that holds the weights. "none" gives every
        link weight 1, even a repeated one.
    matrix : str, optional
        The variable, sheet, graph or Pajek relation to read, if the file has several.
    delay : str, optional
        The column, edge attribute or MATLAB variable that holds the links' delays. A unit such as "ms" says that a
        matrix's entries are delays and not weights. "none" reads no delays.
    two_way : bool
        Whether to add the reverse of each link that has none, with the same weight and delay.
    delay_unit : {"s", "ms", "us", "ns", "minutes"}, optional
        The unit of the delays for which the file states none. They are otherwise in seconds.
    latency : {"mean", "median", "p95", "max"}
        For a probe log, the figure of each link's rows that becomes its delay.

    Returns
    -------
    Network

    Raises
    ------
    AmbiguousFileError
        If the file can be read in several ways. Its `option` names the keyword that decides, and its `choices` lists
        the values.
    InputError
        If the file cannot be read. The message gives the cause, and the line or cell.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import consensus_lab as lab
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "radios.csv")
    ...     _ = path.write_text("from,to,latency\\nbase,rover,20\\nrover,drone,50\\n")
    ...     network = lab.load_network(path, two_way=True, delay_unit="ms")
    >>> network.names, network.links, network.measured_tau
    (('base', 'rover', 'drone'), 4, 0.05)
    >>> lab.load_network("example:ring:5").agents
    5
    """
    return load(source, ReadOptions(rows, table, weight, matrix, delay, two_way, delay_unit, latency)).network


def load_scenario(source: Source) -> Contents:
    """Read a scenario: a network with its settings and initial states, as the page saves it in a .lab.json file.

    Parameters
    ----------
    source : str or path
        The file, or "-" for standard input. It may also hold the text of a share link.

    Returns
    -------
    Contents
        Its attributes are `network`, the gain `epsilon`, the delay `tau` in seconds, the initial states `x0`, the
        initial surpluses `z0`, and the `model`.

    Raises
    ------
    InputError
        If the file cannot be read, or holds a network without settings. `load_network` reads those.

    Examples
    --------
    A network that is saved as .lab.json gets settings that suit it:

    >>> import pathlib, tempfile
    >>> import consensus_lab as lab
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "paper.lab.json")
    ...     notes = lab.save_network(lab.example("paper"), path)
    ...     scenario = lab.load_scenario(path)
    >>> lab.analyze(scenario.network, epsilon=scenario.epsilon, tau=scenario.tau).verdict
    'converges'
    """
    contents = load(source, ReadOptions())
    if contents.epsilon is None:
        raise InputError(f"{os.fspath(source)} is a network without settings, not a scenario. Use load_network.")
    return contents


def save_network(network: Network, path: Source) -> tuple[str, ...]:
    """Write a network to a file, in the format that the extension names. An existing file is replaced.

    Parameters
    ----------
    network : Network
        The network to write.
    path : str or path
        The file. Its extension is .csv (a link list), .graphml, .gexf, .gml, .dot, .net (Pajek), .json (node-link),
        .mat (MATLAB), or .lab.json (a scenario, with settings that suit the network).

    Returns
    -------
    tuple of str
        Notes on what the format could not hold, such as positions in CSV or delays in Pajek.

    Raises
    ------
    InputError
        If the extension is unknown, or the file cannot be written.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import consensus_lab as lab
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "ring.csv")
    ...     notes = lab.save_network(lab.example("ring", 5), path)
    ...     copy = lab.load_network(path)
    >>> copy.links
    5
    >>> notes
    ('A link list cannot hold the positions of the agents.',)
    """
    return save(Contents(network), Path(path))


def load(source: Source, options: ReadOptions) -> Contents:
    """Return the network or scenario in `source`, which is a file, standard input or an example."""
    if isinstance(source, str) and source.startswith("example:"):
        from core.graph.examples import example_at

        return Contents(example_at(source))
    return read_contents(read_file(source), "" if source == "-" else Path(source).name, options)


def save(contents: Contents, path: Path) -> tuple[str, ...]:
    """Write a network or scenario in the format of the extension, and return notes on what it cannot hold."""
    from core.scenario.writing import write_contents

    written = write_contents(contents, path.name)
    write_file(path, written.data)
    return written.notes


def write_file(path: Path, content: bytes) -> None:
    """Write the bytes. A failure becomes an InputError that names the path and the cause."""
    try:
        path.write_bytes(content)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {_reason(error)}.") from None


def read_file(source: Source) -> bytes:
    """Return the bytes of a file, or of standard input for "-".

    At most one byte more than the size limit is read, which is enough for the caller to refuse a larger file.
    """
    if source == "-":
        return sys.stdin.buffer.read(MAX_FILE_BYTES + 1)
    try:
        with Path(source).open("rb") as file:
            return file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read {os.fspath(source)}: {_reason(error)}.") from None


def _reason(error: OSError) -> str:
    return (error.strerror or str(error)).lower()
