"""The command `trials`."""

from typing import TYPE_CHECKING, Any

import consensus_lab as lab
from consensus_lab.cli.cluster import Scheduler, executor_at
from consensus_lab.cli.flags.common import Count, Epsilon, Json, Out, Starts, States, Surpluses, Tau, initial_keywords
from consensus_lab.cli.flags.model import keywords, takes_model
from consensus_lab.cli.flags.network import reads_network
from consensus_lab.cli.output import Report, emit, fields_of, progress_bar
from core.base.limits import DEFAULT_TRIALS

if TYPE_CHECKING:
    from core.scenario.inputs import Contents


@reads_network
@takes_model
def trials(
    contents: "Contents",
    epsilon: Epsilon = None,
    tau: Tau = None,
    x0: States = None,
    z0: Surpluses = None,
    start: Starts = None,
    count: Count = DEFAULT_TRIALS,
    scheduler: Scheduler = None,
    as_json: Json = False,
    out: Out = None,
) -> None:
    """Many runs over links with loss and jitter: the share that converge, where they end, and how soon."""
    from dataclasses import replace

    from consensus_lab.api.analysis import analysis_at, run_at
    from core.results.rows import trial_rows
    from core.results.verdict_text import explain_trials
    from core.simulation.assessment import Assessment

    given, initial = keywords(contents, epsilon=epsilon, tau=tau), initial_keywords(contents, x0, z0, start)
    with executor_at(scheduler) as executor, progress_bar("Running") as progress:
        result = lab.trials(contents.network, count=count, executor=executor, progress=progress, **given, **initial)
    names = "count converged converged_interval diverged verdict average final_value settling_time largest_error notes"
    fields: dict[str, Any] = fields_of(result, names) | {"simulated_time": result.time, "seed": contents.model.seed}
    sentence = ""
    if not as_json:
        analysis = analysis_at(contents.network, given.pop("epsilon"), given.pop("tau"), given)  # type: ignore[arg-type]
        words = explain_trials(Assessment.of(run_at(replace(analysis, count=count), **initial)), result)
        sentence = " ".join(filter(None, [words.headline, words.detail]))
    emit(Report(fields, sentence, result, trial_rows(result)), as_json, out)
