"""The public function `system`, which hands the delay equation to MATLAB, NumPy, LaTeX and python-control."""

from pathlib import Path
from typing import TYPE_CHECKING, Unpack

from consensus_lab.api.analysis import unsolved_at
from consensus_lab.api.files import Source, write_file
from core.export.equation import DelayEquation
from core.export.files import write_equation
from core.export.latex import latex_source
from core.export.matlab import matlab_script
from core.export.state_space import state_space
from core.graph.network import Network
from core.model.initial_states import Starts, Values, checked_start, initial_values
from core.model.model_settings import ModelKeywords

if TYPE_CHECKING:
    from control import StateSpace


class System(DelayEquation):
    """The delay equation y′(t) = Σ matrices[k]·y(t − delays[k]) of one network at one setting. `system` returns it.

    If the controllers are sampled, the sum is evaluated at each tick and held until the next, and `now`·y(t) is added.

    Attributes
    ----------
    delays : ndarray
        The distinct delays in seconds, ascending. They include the lag, and are whole ticks if sampled.
    matrices : ndarray
        The matrix of each delay, with the coupling included. `sparse_matrices` has them as SciPy sparse arrays.
    now, sample_period : ndarray, float or None
        The matrix P of the `now()` terms, and the time between two ticks. Both are None unless sampled.
    variables, names : tuple of str
        The vector y is ordered by variable, and then by agent.
    y0 : ndarray
        The value of y up to t = 0.
    zero_roots : int
        How many roots sit at s = 0 by structure. The verdict leaves them out.
    notes : tuple of str
        What was assumed, and what the terms leave out.
    """

    def save(self, path: Source) -> None:
        """Write a .mat, .npz, .m or .tex file. An existing file is replaced."""
        write_file(Path(path), write_equation(self, Path(path).suffix))

    def to_matlab(self) -> str:
        """Return a script for MATLAB and Octave that defines the terms and, for a small system, finds its roots."""
        return matlab_script(self)

    def to_latex(self) -> str:
        """Return the protocol, the equation and its matrices as LaTeX, for the packages amsmath and graphicx."""
        return latex_source(self)

    def to_control(self, order: int = 6) -> "StateSpace":
        """Return a system for python-control. Its input is added to y′, and its output is y.

        Parameters
        ----------
        order : int
            The order of the Padé approximant of each delay, from 1 to 20. A sampled system needs none.

        Returns
        -------
        control.StateSpace
            If sampled, it is a discrete-time system that is exact at the ticks. Otherwise it is an approximation,
            which is good for roots s with |s|·delay below about the order. Signals are named as in "x[0]" and
            "u_x[0]", with the agents counted from 0.

        Raises
        ------
        ImportError
            If python-control is not installed.
        InputError
            If the delay swings, or the system would have more than 5,000 states.

        Examples
        --------
        Two agents have the Laplacian eigenvalue 2, so at τ = π/4 a pair of roots is at ±2i.

        >>> import consensus_lab as lab
        >>> pair = lab.system(lab.example("ring", 2), protocol="plain", tau=0.785398163)
        >>> print(min(abs(pair.to_control().poles() - 2j)) < 1e-6)
        True
        """
        try:
            import control
        except ModuleNotFoundError as error:
            message = "to_control needs python-control, which is the extra “control”. Install it: pip install control"
            raise ImportError(message) from error
        outputs = [f"{variable}[{agent}]" for variable in self.variables for agent in range(len(self.names))]
        inputs = [f"u_{name}" for name in outputs]
        return control.ss(*state_space(self, order), self.sample_period or 0, inputs=inputs, outputs=outputs)


def system(
    network: Network,
    *,
    epsilon: float | None = None,
    tau: float | None = None,
    x0: Values | None = None,
    z0: Values | None = None,
    start: Starts | None = None,
    **model: Unpack[ModelKeywords],
) -> System:
    """Build the delay equation as (delay, matrix) terms, for use in other tools. This solves nothing.

    Parameters
    ----------
    network : Network
        The agents and their links.
    epsilon, tau : float, optional
        The gain and the delay, as for `analyze`.
    x0, z0, start : optional
        The initial values, as for `simulate`. They become `y0`.
    **model
        The fields of `Model`. Under a swing the delays are the mean ones, and a note says so.

    Returns
    -------
    System
        Its `delays` and `matrices` give y′(t) = Σ matrices[k]·y(t − delays[k]). `save` writes them to a file, and
        `to_matlab`, `to_latex` and `to_control` convert them.

    Examples
    --------
    If only messages are late, plain consensus is x′(t) = −D·x(t) + A·x(t − τ).

    >>> import consensus_lab as lab
    >>> pair = lab.system(lab.example("ring", 2), protocol="plain", tau=0.5, delay_model="messages")
    >>> pair.delays.tolist(), pair.matrices.tolist()
    ([0.0, 0.5], [[[-1.0, 0.0], [0.0, -1.0]], [[0.0, 1.0], [1.0, 0.0]]])
    """
    analysis = unsolved_at(network, epsilon, tau, model, "no delay")
    protocol = analysis.model.equations
    x0, start = checked_start(protocol, x0, start)
    found = System(analysis, initial_values(protocol, network.names, x0, z0, start))
    found.delays  # noqa: B018  (It raises if the equation is past a limit.)
    return found
