"""What the map engine is asked to compute, and the resumable job that runs its steps."""

from collections.abc import Callable, Hashable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from core.base.arrays import FloatArray
from core.base.progress import Progress, silent, stage
from core.graph.network import Network
from core.model.model_settings import Model
from core.model.settings import Settings
from core.runtime.parallel import run_jobs
from core.runtime.resumable import ResumableJob
from core.solvers.critical_delay.crossing import Crossing
from core.solvers.interface import RootSolver
from core.solvers.select import solver_for

Key = TypeVar("Key", bound=Hashable)
Result = TypeVar("Result")


@dataclass(frozen=True, eq=False)
class MapGrid:
    """A network that can reach consensus, its model, and the gains and delays at which to solve it."""

    network: Network
    model: Model
    gains: FloatArray
    delays: FloatArray
    gain_name: str = "epsilon"
    """The setting that `gains` are values of: `epsilon`, `coupling`, or a gain such as `gain:alpha`."""
    sparse: bool = False
    """Whether a large network may use the sparse eigen-solver, which can understate a diverging cell's growth."""
    quick: bool = False
    """As for `Analysis`: whether to judge by the sign tolerance, without an error estimate."""
    epsilon: float = 1.0
    """The value of ε if it is not on the axis."""

    def settings(self, column: int) -> Settings:
        return Settings(self.epsilon, 0.0, self.model).with_value(self.gain_name, float(self.gains[column]))

    def solver(self, column: int) -> RootSolver:
        settings = self.settings(column)
        return solver_for(self.network, settings.epsilon, settings.model)


class Column(NamedTuple):
    """The part of a map at one gain."""

    abscissa: FloatArray
    sign: NDArray[np.int8]
    """For each cell, the result of `sign_of_abscissa`."""
    crossing: Crossing
    safe_varying_delay: float | None = None


class MapJob:
    """The steps of one map. Each is computed once, however often the map is stopped, resumed or refined."""

    def __init__(self, grid: MapGrid, executor: Executor | None, in_thread: bool) -> None:
        """Steps run in the calling thread if `in_thread`, or else on the executor, or else on the local cores."""
        axes = grid.gain_name, grid.epsilon, grid.gains.tobytes(), grid.delays.tobytes()
        self._steps = ResumableJob(("map", grid.network.key, grid.model, axes, grid.sparse), silent)
        self._executor, self.grid, self.in_thread = executor, grid, in_thread

    def run(
        self,
        work: Callable[[MapGrid, list[Key], Progress], list[Result]],
        keys: Sequence[Key],
        progress: Progress,
        batch_size: int = 1,
    ) -> list[Result]:
        """The result for each key. `work` must be a module-level function, and gets the missing keys in batches."""
        missing = [key for key in dict.fromkeys(keys) if (work, key) not in self._steps]
        batches = [missing[start : start + batch_size] for start in range(0, len(missing), batch_size)]
        progress = stage(progress, 1 - len(missing) / max(len(keys), 1), 1)

        def record(index: int, results: list[Result]) -> None:
            self._steps.record({(work, key): result for key, result in zip(batches[index], results, strict=True)})

        if self.in_thread:
            for index, batch in enumerate(batches):
                share = stage(progress, index / len(batches), (index + 1) / len(batches))
                record(index, work(self.grid, batch, share))
                share(1)
        elif batches:
            run_jobs(partial(_silently, work, self.grid), batches, len(batches), record, self._executor, progress)
        return [self._steps[work, key] for key in keys]


def _silently(
    work: Callable[[MapGrid, list[Key], Progress], list[Result]], grid: MapGrid, keys: list[Key]
) -> list[Result]:
    return work(grid, keys, silent)
