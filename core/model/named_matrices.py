"""The matrices A, L_in, L_out and M by name, as arrays and as source text for MATLAB, NumPy and LaTeX."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from core.base.arrays import FloatArray
from core.base.errors import InputError
from core.graph.network import Network
from core.model.model_settings import Model
from core.model.settings import Settings
from core.model.system import effective_network, system_matrix

_LARGEST_WRITTEN_WHOLE = 120
_LARGEST_IN_LATEX = 60
_ROWS_RECEIVE = "Rows receive: row i, column j is the weight of the link from agent j to agent i."
_DIRECTION_COMMENT = re.compile(rb"(?m)^[ \t]*[%#] Rows receive:")


@dataclass(frozen=True)
class Matrix:
    """A matrix that the page can show: its description, its LaTeX symbol and the function that builds it."""

    meaning: str
    latex: str
    build: Callable[[Network, Settings], FloatArray]


def _system_matrix(network: Network, settings: Settings) -> FloatArray:
    model = settings.model
    return system_matrix(effective_network(network, model), settings.epsilon, model.equations).dense()


MATRICES = {
    "A": Matrix("Rows receive, as in the paper: A[i, j] is the weight of j → i.", "A", lambda n, _: n.adjacency()),
    "L_in": Matrix("diag(row sums of A) − A.", r"L_{\mathrm{in}}", lambda n, _: n.in_laplacian()),
    "L_out": Matrix("diag(column sums of A) − A.", r"L_{\mathrm{out}}", lambda n, _: n.out_laplacian()),
    "M": Matrix("The sum of all terms of the protocol's equations, whatever their delays.", "M", _system_matrix),
}


def _exact(value: float) -> str:
    return repr(value + 0.0).removesuffix(".0")


def _rows(values: FloatArray, between: str, cell: Callable[[float], str] = _exact) -> list[str]:
    return [between.join(map(cell, row)) for row in values.tolist()]


def _triples(values: FloatArray, first: int, between: str) -> list[str]:
    rows, columns = np.nonzero(values)
    return [between.join(map(_exact, part.tolist())) for part in (rows + first, columns + first, values[rows, columns])]


def _matlab(name: str, values: FloatArray) -> str:
    if (size := len(values)) > _LARGEST_WRITTEN_WHOLE:
        return "{} = sparse([{}], [{}], [{}], {n}, {n});\n".format(name, *_triples(values, 1, " "), n=size)
    return f"{name} = [" + f";\n{' ' * (len(name) + 4)}".join(_rows(values, " ")) + "];\n"


def _numpy(name: str, values: FloatArray) -> str:
    if (size := len(values)) > _LARGEST_WRITTEN_WHOLE:
        filling = "{}[[{}], [{}]] = [{}]\n".format(name, *_triples(values, 0, ", "))
        return f"{name} = np.zeros(({size}, {size}))\n{filling}"
    return f"{name} = np.array([\n" + "".join(f"    [{row}],\n" for row in _rows(values, ", ")) + "])\n"


def _latex(name: str, values: FloatArray) -> str:
    """Write a LaTeX `array`, because `bmatrix` allows only ten columns.

    A is written with all its digits, so that it can be pasted back. The other matrices have six.
    """
    if len(values) > _LARGEST_IN_LATEX:
        raise InputError(f"{len(values):,} rows do not fit on a page; LaTeX is offered up to {_LARGEST_IN_LATEX}.")

    def cell(value: float) -> str:
        digits = _exact(value) if name == "A" else f"{value + 0.0:.6g}"
        return re.sub(r"e\+?(-?)0*(\d+)", r" \\times 10^{\1\2}", digits)

    body = " \\\\\n".join(f"  {row}" for row in _rows(values, " & ", cell))
    return f"{MATRICES[name].latex} = \\left[\\begin{{array}}{{{'r' * len(values)}}}\n{body}\n\\end{{array}}\\right]\n"


LANGUAGES = {"MATLAB": _matlab, "NumPy": _numpy, "LaTeX": _latex}


def matrix_values(name: str, network: Network, settings: Settings) -> FloatArray:
    """Return the matrix with this name as a dense array."""
    if name not in MATRICES:
        raise InputError(f"There is no matrix “{name}”. The matrices are {', '.join(MATRICES)}.")
    return MATRICES[name].build(network, settings)


def matrix_meaning(name: str, model: Model) -> str:
    """Return the description of the matrix with this name. That of M depends on the protocol."""
    if name != "M":
        return MATRICES[name].meaning
    acting = f" It acts on {', then '.join(model.equations.layers)}."
    return MATRICES[name].meaning + acting + " Each weight is multiplied by K." * (model.coupling != 1)


def matrix_source(name: str, values: FloatArray, language: str) -> str:
    """Return the matrix as source text. Agents' names are left out, so that none can be run as code."""
    if language not in LANGUAGES:
        raise InputError(f"A matrix can be written for {', '.join(LANGUAGES)}, not for “{language}”.")
    comment = f"{'#' if language == 'NumPy' else '%'} {_ROWS_RECEIVE}\n" if name == "A" else ""
    return comment + LANGUAGES[language](name, values)


def says_rows_receive(data: bytes) -> bool:
    """Whether a text has the "Rows receive" comment that `matrix_source` puts above A.

    Without that comment, an import reads the rows as senders.
    """
    return bool(_DIRECTION_COMMENT.search(data))
