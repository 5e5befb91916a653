"""What differs on Windows and macOS, simulated. The interfaces are made up, and nothing connects to them."""

import mimetypes
import os
import socket
import subprocess
import sys
import threading
import time

import ifaddr
import pytest

from components.dashboard import create_app
from components.serving.scheduler import Scheduler
from consensus_lab.cli.hosting.classroom import invitation
from consensus_lab.cli.hosting.waitress_settings import class_server
from consensus_lab.cli.main import main
from tests.support.server import ROOT


@pytest.mark.parametrize(
    ("name", "ip", "is_hotspot"),
    [
        ("Microsoft Wi-Fi Direct Virtual Adapter #2", "192.168.137.1", True),
        ("bridge100", "192.168.2.1", True),
        ("wlp3s0", "10.42.0.1", True),
        ("bridge100", "192.168.64.1", False),
        ("Hyper-V Virtual Ethernet Adapter", "192.168.137.1", False),
    ],
)
def test_the_laptops_own_hotspot_is_chosen(monkeypatch, name, ip, is_hotspot):
    rows = [("Wi-Fi", "10.1.2.3", 255), (name, ip, 24)]
    monkeypatch.setattr(
        ifaddr, "get_adapters", lambda: [ifaddr.Adapter(n, n, [ifaddr.IP(a, p, n)]) for n, a, p in rows]
    )
    assert invitation("0.0.0.0", 80).join == f"http://{ip if is_hotspot else '10.1.2.3'}:80/"


def test_a_port_that_another_server_has_on_loopback_is_refused_though_binding_would_succeed(monkeypatch, capsys):
    with socket.create_server(("127.0.0.1", 0)) as other:
        monkeypatch.setattr(socket, "create_server", lambda *_, **__: pytest.fail("It took the port."))
        with pytest.raises(SystemExit):
            main(["serve", "--classroom", "--no-browser", "--port", str(other.getsockname()[1])])
    assert "already in use" in capsys.readouterr().err


def test_waiting_threads_do_not_spin_on_windows(monkeypatch):
    intervals = []
    monkeypatch.setattr(sys, "setswitchinterval", intervals.append)
    with monkeypatch.context() as windows:
        windows.setattr(sys, "platform", "win32")
        Scheduler().answer("someone", "rest", dict)
    assert min(intervals) >= 0.001


def test_wrong_types_in_the_registry_do_not_reach_the_browser():
    files = {"js/preview/worker.js": "text/javascript", "css/base.css": "text/css", "icon.svg": "image/svg+xml"}
    for suffix in ".js", ".css", ".svg":
        mimetypes.add_type("text/plain", suffix)
    client = create_app().server.test_client()
    assert {name: client.get(f"/assets/{name}").mimetype for name in files} == files


def test_redirected_output_is_utf_8_under_a_legacy_code_page():
    command = [sys.executable, "-m", "consensus_lab", "analyze", "example:paper", "--epsilon", "1.3", "--tau", "0.3"]
    done = subprocess.run(command, cwd=ROOT, env=os.environ | {"PYTHONIOENCODING": "cp1252"}, capture_output=True)
    assert "τc" in done.stdout.decode()


def test_a_stalled_download_is_kept_and_an_idle_connection_is_closed():
    size = 2**22

    def app(_, start_response):
        start_response("200 OK", [("Content-Length", str(size))])
        return [b"x" * size]

    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, 4096)
        server = class_server(app, listener)
        threading.Thread(target=server.run, daemon=True).start()
        with (
            socket.create_connection(listener.getsockname()) as idle,
            socket.create_connection(listener.getsockname()) as stalled,
        ):
            stalled.sendall(b"GET / HTTP/1.1\r\nHost: a\r\n\r\n")
            received = len(stalled.recv(1))
            while any(channel.requests for channel in list(server.active_channels.values())):
                time.sleep(0.01)
            server.maintenance(time.time() + 60)
            assert idle.recv(1) == b""
            while received < size and (part := stalled.recv(2**16)):
                received += len(part)
        server.trigger.pull_trigger(server.close)
    assert received >= size
