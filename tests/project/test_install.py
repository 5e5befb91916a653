"""The package as users get it, in a new environment and from another folder, beside a `core.py` of their own."""

import json
import os
import re
import subprocess
import sys
import venv
from importlib.metadata import version
from urllib.request import urlopen

import pytest
from distributed import Client
from playwright.sync_api import sync_playwright

from tests.support.chromium import launch_options
from tests.support.hosting import free_port, running
from tests.support.server import ROOT, serving

pytestmark = pytest.mark.install


def wheel(folder):
    """By way of the sdist, so that it is complete too."""
    subprocess.run([sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, ROOT], check=True)
    return next(folder.glob("*.whl"))


@pytest.mark.parametrize("source", [wheel, lambda _: f"git+{ROOT.as_uri()}"], ids=["wheel", "git"])
def test_the_command_line_and_the_page(source, tmp_path):
    venv.create(tmp_path / "env", with_pip=True)
    programs, home = tmp_path / "env" / ("Scripts" if sys.platform == "win32" else "bin"), tmp_path / "home"
    install = [programs / "pip", "install", "--quiet", "--no-compile", "-c", ROOT / "requirements.txt"]
    subprocess.run([*install, source(tmp_path / "dist")], check=True)
    home.mkdir()
    for stray in "core.py", "components.py", "app.py":
        (home / stray).write_text("raise SystemExit('A file of the user was imported.')")

    module = [programs / "python", "-m", "consensus_lab"]
    for command in [programs / "consensus-lab"], module:
        line = [*command, "analyze", "example:paper", "--epsilon", "1.3", "--tau", "0.18", "--json"]
        assert json.loads(subprocess.check_output(line, cwd=home))["critical_delay"] == pytest.approx(0.19761359)
    assert b"0.785 s" in subprocess.check_output([*module, "lessons", "overshoot"], cwd=home)

    with serving(module, home) as address, sync_playwright() as playwright:
        page = playwright.chromium.launch(**launch_options()).new_page()
        page.goto(address)
        page.wait_for_selector("#map .hm", state="attached")
        assert page.get_attribute("#verdict", "data-verdict") == "converges"


def test_the_readmes_first_commands_in_a_clean_clone_and_its_wheel_as_dask_workers(tmp_path):
    clone, flags = tmp_path / "clone", ["--no-browser", "--port", "0"]
    subprocess.run(["git", "clone", "--quiet", ROOT, clone], check=True)
    for line in [sys.executable, "start.py", *flags], ["make", "run", f"ARGS={' '.join(flags)}"]:
        with running(line, cwd=clone, stdout=subprocess.PIPE, text=True) as server, server.stdout:
            address = next(filter(None, (re.search(r"is at (http://\S+)", said) for said in server.stdout)))[1]
            assert urlopen(f"{address}healthz").status == 200
    programs = clone / ".venv/bin"
    dask = [f"{name}=={version(name)}" for name in ("dask", "distributed")]
    subprocess.run([programs / "pip", "install", "--quiet", ".[cluster]", *dask], cwd=clone, check=True)
    assert b"overshoot" in subprocess.check_output([programs / "consensus-lab", "lessons"], cwd=clone)

    address, quiet = f"tcp://127.0.0.1:{free_port()}", ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    study = ["study", "example:paper", "--epsilon", "1.3", "--json", "--scheduler", address]
    elsewhere = {"cwd": tmp_path, "env": {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}}
    with (
        running([programs / "dask", "scheduler", "--host", address, *quiet], **elsewhere),
        running([programs / "dask", "worker", address, "--host", "127.0.0.1", "--no-nanny", *quiet], **elsewhere),
        Client(address, timeout=60, set_as_default=False) as client,
    ):
        client.wait_for_workers(1, timeout=60)
        rows = json.loads(subprocess.check_output([sys.executable, "-m", "consensus_lab", *study], cwd=ROOT))["rows"]
    assert rows[0]["critical_delay"] == pytest.approx(0.19761359)
