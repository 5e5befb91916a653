"""Drives Debian's Firefox and WebKit, which Playwright cannot, with the few WebDriver commands that the tests need.

Each browser has the dashboard as its only proxy. So it can reach nothing else, and the page can be opened under a name
that, like a classroom's address, is not a secure context.
"""

import json
import os
import socket
import subprocess
import time
from contextlib import ExitStack, contextmanager, suppress
from http.client import HTTPConnection
from urllib.parse import urlsplit

from tests.support.hosting import free_port
from tests.support.tab import CY, DRAWN, PATIENCE_SECONDS

CLASSROOM = "http://classroom.test/"
COMMANDS = {
    "url": "Navigate",
    "execute/sync": "ExecuteScript",
    "actions": "PerformActions",
    "window/rect": "SetWindowRect",
}
WATCH = """
window.complaints = [];
addEventListener('error', event => complaints.push(event.message));
addEventListener('unhandledrejection', event => complaints.push(String(event.reason)));
const {createObjectURL} = URL;
URL.createObjectURL = blob => ((window.saved = blob), createObjectURL(blob));
HTMLAnchorElement.prototype.click = () => {};
"""


def patiently(attempt):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while True:
        with suppress(ConnectionRefusedError):
            if found := attempt():
                return found
        assert time.monotonic() < deadline, "The condition did not come true."
        time.sleep(0.1)


class Window:
    """`send` runs a WebDriver command, given its path and its parameters."""

    def __init__(self, send):
        self.send = send

    def open(self, address):
        self.send("url", {"url": address})
        self.run(WATCH)
        self.until("document.querySelector('#verdict[data-verdict]') && " + DRAWN)
        self.rest()

    def run(self, script):
        return self.send("execute/sync", {"script": script, "args": []})

    def value(self, expression):
        return self.run(f"return {expression}")

    def until(self, expression):
        patiently(lambda: self.value(f"Boolean({expression})"))

    def says(self, text, where="body"):
        self.until(f"document.querySelector({where!r})?.innerText.includes({text!r})")

    def rest(self):
        self.until("!document.querySelector('.stale, .waiting, .painting, .reading, [data-survey=running]')")

    def point(self, selector, across=0.5, down=0.5):
        element = f"[...document.querySelectorAll({selector!r})].find(each => each.offsetWidth)"
        self.until(element)
        self.run(f"{element}.scrollIntoView({{block: 'nearest'}})")
        # A dialog slides in, so the element must have kept its place over a few frames.
        box = patiently(
            lambda: self.run(f"""return (async element => {{
                const before = JSON.stringify(element.getBoundingClientRect());
                for (let frame = 0; frame < 6; frame++) await new Promise(requestAnimationFrame);
                return before === JSON.stringify(element.getBoundingClientRect()) && JSON.parse(before);
            }})({element})""")
        )
        return box["x"] + across * box["width"], box["y"] + down * box["height"]

    def agent(self, name):
        left, top = self.point("#network", 0, 0)
        place = self.value(f"{CY}.nodes('[label = \"{name}\"]').renderedPosition()")
        return left + place["x"], top + place["y"]

    def drag(self, *points):
        first, *others = ({"type": "pointerMove", "x": round(x), "y": round(y), "duration": 30} for x, y in points)
        down, up = ({"type": kind, "button": 0} for kind in ("pointerDown", "pointerUp"))
        self.send("actions", {"actions": [{"type": "pointer", "id": "mouse", "actions": [first, down, *others, up]}]})

    def click(self, selector):
        self.drag(self.point(selector))

    def drop(self, name, text):
        self.run(f"""
            const dataTransfer = new DataTransfer();
            dataTransfer.items.add(new File([{json.dumps(text)}], {name!r}));
            dispatchEvent(new DragEvent('drop', {{dataTransfer}}));""")

    def download(self, selector):
        """Return the start of the file that this button saves."""
        self.run("window.saved = null")
        self.click(selector)
        self.until("window.saved")
        return self.value("saved.slice(0, 200).text()")


def _started(stack, command, **options):
    process = stack.enter_context(subprocess.Popen(command, stderr=subprocess.DEVNULL, **options))
    stack.callback(process.terminate)
    return process


def _proxy(address):
    server = urlsplit(address).netloc
    return {"proxyType": "manual", "httpProxy": server, "sslProxy": server}


@contextmanager
def firefox(address, folder):
    """Firefox speaks WebDriver's commands over Marionette: JSON on a socket, each message after its length."""
    port = free_port()
    (folder / "user.js").write_text(f'user_pref("marionette.port", {port});\n')
    with ExitStack() as stack:
        command = ["firefox-esr", "--headless", "--marionette", "--no-remote", "--profile", folder]
        _started(stack, command, env=os.environ | {"HOME": str(folder)})
        connection = stack.enter_context(patiently(lambda: socket.create_connection(("127.0.0.1", port))))
        stream = stack.enter_context(connection.makefile("rb"))

        def receive():
            return json.loads(stream.read(int(b"".join(iter(lambda: stream.read(1) or b":", b":")))))

        def call(name, parameters):
            message = json.dumps([0, 0, f"WebDriver:{name}", parameters]).encode()
            connection.sendall(b"%d:%s" % (len(message), message))
            *_, error, reply = receive()
            assert not error, error["message"]
            return (reply or {}).get("value")

        receive()
        call("NewSession", {"proxy": _proxy(address)})
        yield Window(lambda path, parameters: call(COMMANDS[path], parameters))


@contextmanager
def webkit(address, folder):
    port = free_port()

    def call(method, path, parameters=None):
        connection = HTTPConnection("127.0.0.1", port, timeout=PATIENCE_SECONDS)
        connection.request(method, path, parameters and json.dumps(parameters))
        reply = connection.getresponse()
        value = json.load(reply)["value"]
        connection.close()
        assert reply.status == 200, value
        return value

    with ExitStack() as stack:
        screen = _started(stack, ["Xvfb", "-displayfd", "1", "-screen", "0", "1600x1100x24"], stdout=subprocess.PIPE)
        environment = os.environ | {"DISPLAY": f":{int(screen.stdout.readline())}", "HOME": str(folder)}
        _started(
            stack, ["WebKitWebDriver", f"--port={port}"], env=environment | {"WEBKIT_DISABLE_COMPOSITING_MODE": "1"}
        )
        wishes = {"capabilities": {"alwaysMatch": {"proxy": _proxy(address)}}}
        session = f"/session/{patiently(lambda: call('POST', '/session', wishes))['sessionId']}"
        stack.callback(call, "DELETE", session)
        yield Window(lambda path, parameters: call("POST", f"{session}/{path}", parameters))
