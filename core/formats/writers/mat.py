"""A MATLAB file, which `digraph(A, names)` turns into the same network."""

import io

import numpy as np

from core.formats.options import Written
from core.network import Network

_LARGEST_DENSE = 1_000
"""A dense matrix of twice this size would fill the size limit by itself."""


def write_mat(network: Network) -> Written:
    from scipy.io import savemat
    from scipy.sparse import csc_array

    matrix = network.adjacency().T
    variables = {
        "A": matrix if network.agents <= _LARGEST_DENSE else csc_array(matrix),
        "names": np.array(network.names, dtype=object),
    }
    if network.positions is not None:
        variables["xy"] = network.positions * (1, -1)
    file = io.BytesIO()
    savemat(file, variables, do_compression=True, oned_as="column")
    note = "The rows of A are senders, as in MATLAB's digraph(A, names). The paper's A is its transpose."
    return Written(file.getvalue(), (note,))
