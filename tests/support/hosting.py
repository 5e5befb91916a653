"""Gunicorn and nginx as docs/hosting.md sets them up, on loopback."""

import http.client
import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import pytest

from tests.support.server import ROOT

PREFIX = "/lab/"


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def await_health(process, port, path="/healthz"):
    for _ in range(1200):
        assert process.poll() is None, "The server did not start."
        connection = http.client.HTTPConnection("127.0.0.1", port, timeout=60)
        with suppress(OSError):
            connection.request("GET", path)
            if connection.getresponse().status == 200:
                return connection.close()
        time.sleep(0.1)
    pytest.fail("The server does not answer.")


def kill(process):
    """With its children and without warning, as when a machine fails."""
    if process.poll() is None:
        os.killpg(process.pid, signal.SIGKILL)
        process.wait()


@contextmanager
def running(command, **options):
    process = subprocess.Popen(command, start_new_session=True, **options)
    try:
        yield process
    finally:
        kill(process)


@contextmanager
def replica(port):
    command = [sys.executable, "-m", "gunicorn", "--bind", f"127.0.0.1:{port}", "app:server"]
    with running(command, cwd=ROOT, env=os.environ | {"DASH_REQUESTS_PATHNAME_PREFIX": PREFIX}) as process:
        await_health(process, port)
        yield process


def find_nginx():
    program = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")
    if not program:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("nginx is not installed.")
    return program


@contextmanager
def nginx(folder, ports, sticky=True):
    """Yields the page's address. Only the ports differ from the manual, and without `sticky` the `hash` line."""
    (site,) = re.findall(r"```nginx\n(.*?)```", (ROOT / "docs/hosting.md").read_text("utf-8"), re.DOTALL)
    port = free_port()
    changes = {":8051 ": f":{ports[0]} ", ":8052 ": f":{ports[1]} ", "listen 8080": f"listen 127.0.0.1:{port}"}
    for old, new in (changes | ({} if sticky else {"hash $http_x_lab_tab consistent;": ""})).items():
        assert old in site
        site = site.replace(old, new)
    spools = "".join(f"{name}_temp_path {name};" for name in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
    log = "log_format brief '$upstream_addr $request_uri'; access_log access.log brief;"
    main = f"daemon off; master_process off; pid nginx.pid; events {{}} http {{ {spools} {log} {site} }}"
    (folder / "nginx.conf").write_text(main)
    with running([find_nginx(), "-p", folder, "-c", "nginx.conf", "-e", "error.log"]) as process:
        await_health(process, port, f"{PREFIX}healthz")
        yield f"http://127.0.0.1:{port}{PREFIX}"


def ports_asked(folder, route):
    """Of the replicas that answered this route, in order."""
    return [int(port) for port in re.findall(rf":(\d+) {PREFIX}_lab/{route}\n", (folder / "access.log").read_text())]
