"""A real Dask scheduler and two workers, all on loopback."""

import json
import os
import re
import shlex
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest
from distributed import Client

import consensus_lab as lab
from consensus_lab.cli import cluster as cluster_module
from consensus_lab.cli.study_file import StudyFile
from core.runtime.cache import CACHE
from tests.support.hosting import free_port
from tests.support.server import ROOT

LOOPBACK = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
STUDY = "study --family random --agents 10 --count 80 --epsilon 0.5 --tau 0.1 --json"


@contextmanager
def scheduler_in(folder):
    environment = os.environ | {"PYTHONPATH": str(ROOT), "DASK_TEMPORARY_DIRECTORY": str(folder)}
    with ExitStack() as stack:

        def start(*words):
            line = [sys.executable, "-m", "dask", *words, *LOOPBACK, "--scheduler-file", "scheduler.json"]
            process = stack.enter_context(subprocess.Popen(line, cwd=folder, env=environment))
            stack.callback(process.kill)
            return process

        scheduler, file = start("scheduler", "--port", "0"), folder / "scheduler.json"
        while not (file.exists() and file.read_text().endswith("}")):
            assert scheduler.poll() is None
            time.sleep(0.05)
        yield SimpleNamespace(address=json.loads(file.read_text())["address"], scheduler=scheduler, start=start, all=[])


@pytest.fixture(scope="module")
def schedulers():
    with ExitStack() as stack:
        yield stack, []


@pytest.fixture
def processes(schedulers, tmp_path_factory):
    """The tests share a scheduler, and get a new one after a test has killed it."""
    stack, started = schedulers
    if not started or started[-1].scheduler.poll() is not None:
        started.append(stack.enter_context(scheduler_in(tmp_path_factory.mktemp("cluster"))))
    return started[-1]


@pytest.fixture
def cluster(processes, monkeypatch):
    """With two live workers, and patience for a machine that is busy with other tests."""
    monkeypatch.setattr(cluster_module, "ANSWER_SECONDS", 30.0)
    workers = [worker for worker in processes.all if worker.poll() is None]
    workers += [processes.start("worker", "--no-nanny", "--nthreads", "1") for _ in range(2 - len(workers))]
    processes.all = workers
    with Client(processes.address, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=60)
    return processes


def test_the_manuals_commands(tmp_path):
    """On loopback, on a free port, and smaller."""
    block = re.search(r"dask scheduler.*?(?=```)", (ROOT / "docs/studies.md").read_text("utf-8"), re.DOTALL)[0]
    for old, new in {"HOST": "127.0.0.1", "8786": str(free_port()), "workers 8": "workers 1", "100000": "5"}.items():
        block = block.replace(old, new)
    *daemons, study = (shlex.split(line, comments=True) for line in block.splitlines())
    with ExitStack() as stack:
        for words in daemons:
            process = subprocess.Popen([sys.executable, "-m", *words, *LOOPBACK], cwd=tmp_path)
            stack.enter_context(process)
            stack.callback(process.terminate)
        with Client(study[study.index("--scheduler") + 1], timeout=60, set_as_default=False) as client:
            client.wait_for_workers(1, timeout=60)
        subprocess.run([sys.executable, "-m", "consensus_lab", *study[1:]], cwd=tmp_path, check=True)
    assert len((tmp_path / "rows.csv").read_text("utf-8").splitlines()) == 1 + 5


def kill_at(row, victims, monkeypatch):
    """While the study writes that row, with the later ones still on the cluster."""
    add, seen = StudyFile.add, []

    def add_and_kill(file, index, values):
        add(file, index, values)
        seen.append(index)
        for victim in victims if len(seen) == row else ():
            victim.kill()
            victim.wait()

    monkeypatch.setattr(StudyFile, "add", add_and_kill)


def test_a_scheduler_without_workers(cli, processes, monkeypatch):
    monkeypatch.setattr(cluster_module, "ANSWER_SECONDS", 1)
    for worker in processes.all:
        worker.kill()
        worker.wait()
    result = cli(f"{STUDY} --scheduler {processes.address}")
    assert result.status == 2
    assert "has no workers" in result.err


def test_it_listens_on_loopback_only(cluster):
    sockets = [each for own in (cluster.scheduler, *cluster.all) for each in psutil.Process(own.pid).net_connections()]
    assert {each.laddr.ip for each in sockets if each.status == "LISTEN"} == {"127.0.0.1"}


@pytest.mark.parametrize(
    "line",
    [
        "study here.csv lost.csv example:ring:30 --family small-world --count 5 --epsilon 0.5 --tau 0.1",
        "study --family ring --agents 4,6 --count 2 --protocol flock.txt --gain k=1,2 --epsilon 2",
        "map example:paper --epsilons 0.5:2:5 --taus 0:0.3:4",
        "map example:ring:3 --epsilons 0.5,1 --taus 0:0.3:6 --delay-model messages",
    ],
)
def test_the_same_answers_as_a_local_run(cli, cluster, line):
    Path("here.csv").write_text("source,target\na,b\nb,c\nc,a\n")  # The workers run in another folder.
    Path("flock.txt").write_text("k = 1\nx' = now(v)\nv' = -L*(k*x + epsilon*v)\n")
    remote = cli(f"{line} --json --scheduler {cluster.address}")
    assert remote.status == 0
    assert remote.json == cli(f"{line} --json").json


def test_the_same_rows_when_a_worker_is_killed_midway(cli, cluster, monkeypatch):
    local = cli(STUDY).json
    kill_at(10, cluster.all[:1], monkeypatch)
    assert cli(f"{STUDY} --scheduler {cluster.address} --out rows.json").json == local
    assert json.loads(Path("rows.json").read_text()) == local
    assert cluster.all[0].poll() is not None


def test_trials_on_a_cluster_that_loses_a_worker_are_those_of_one_core(cluster):
    given = {"epsilon": 3, "tau": 0.04, "delay_model": "messages", "sample_period": 0.02, "loss": 0.3, "count": 800}
    alone = lab.trials(lab.example(), **given).runs
    CACHE.clear()
    with Client(cluster.address, set_as_default=False) as client:
        found = lab.trials(
            lab.example(), executor=client.get_executor(), progress=lambda _: cluster.all[0].kill(), **given
        )
    cluster.all[0].wait()
    assert found.runs.tolist() == alone.tolist()


def test_losing_every_worker_keeps_the_finished_rows(cli, cluster, monkeypatch):
    monkeypatch.setattr(cluster_module, "NO_WORKERS_SECONDS", 0)
    kill_at(3, cluster.all, monkeypatch)
    result = cli(f"{STUDY} --count 2000 --scheduler {cluster.address} --out rows.json")
    assert result.status == 2
    assert "lost all its workers" in result.err
    assert len(json.loads(Path("rows.json").read_text())["rows"]) >= 3


def test_losing_the_scheduler(cli, cluster, monkeypatch):
    """The last test that can use it."""
    kill_at(3, [cluster.scheduler], monkeypatch)
    result = cli(f"{STUDY} --count 2000 --scheduler {cluster.address} --out rows.json")
    assert result.status == 2
    assert "was lost" in result.err


def test_a_scheduler_that_does_not_answer(cli, monkeypatch):
    monkeypatch.setattr(cluster_module, "ANSWER_SECONDS", 0.3)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        result = cli(f"map example:paper --scheduler tcp://127.0.0.1:{closed.getsockname()[1]}")
    assert result.status == 2
    assert "No Dask scheduler answers" in result.err


@pytest.mark.parametrize("address", ["''", "tcp://127.0.0.1:port"])
def test_a_malformed_address(cli, address):
    result = cli(f"{STUDY} --scheduler {address}")
    assert result.status == 2
    assert "looks like" in result.err


def test_without_the_extra(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    result = cli(f"{STUDY} --scheduler unused")
    assert result.status == 2
    assert "dask[distributed]" in result.err
