import re

import numpy as np
import pytest

from core.errors import InputError
from core.examples import example
from core.matrices import matrix_source, matrix_values
from core.network import Network
from core.settings import Settings
from tests.support.oracles import block_matrix

PAIR = Network.from_links([("a", "b", 1 / 3), ("b", "a", 2e-7)])


@pytest.mark.parametrize("network", [PAIR, example("platoon", 70)])
def test_numpy_source_runs_and_loses_no_digit(network):
    space = {"np": np}
    exec(matrix_source("M", matrix_values("M", network, Settings(0.1)), "NumPy"), space)
    assert space["M"] == pytest.approx(block_matrix(network, 0.1), rel=1e-15, abs=0)


def test_matlab_and_latex():
    values = matrix_values("L_in", PAIR, Settings(1))
    matlab = "L_in = [2e-07 -2e-07; -0.3333333333333333 0.3333333333333333];"
    assert " ".join(matrix_source("L_in", values, "MATLAB").split()) == matlab
    assert r"2 \times 10^{-7} & -2 \times 10^{-7} \\" in matrix_source("L_in", values, "LaTeX")


def test_a_large_matrix_is_sparse_in_matlab_and_refused_in_latex():
    values = matrix_values("A", example("ring", 130), Settings(1))
    rows, columns = re.match(
        r"A = sparse\(\[(.*?)\], \[(.*?)\], .*130, 130\)", matrix_source("A", values, "MATLAB")
    ).groups()
    assert (rows.split()[:2], columns.split()[:2]) == (["1", "2"], ["130", "1"])
    with pytest.raises(InputError, match="130 rows"):
        matrix_source("A", values, "LaTeX")
