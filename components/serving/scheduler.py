"""The scheduler, which decides whose request runs first when several visitors share one Python process.

Frames are computed for one visitor at a time. Threads that run side by side would pass the interpreter's lock back and
forth at each NumPy call, which costs more than it gains. Time slices of long work have a separate queue. A request
waits only for other visitors. The frames of a drag are paced, since the browser's preview fills the time between them.
"""

import sys
import time
from collections.abc import Callable
from threading import Lock
from typing import Literal

from components.figures.traces import Json
from components.serving.fair_queue import FairQueue
from components.serving.solve_worker import LEASE_SECONDS, NotYetError

Kind = Literal["live", "previewed", "rest", "edit", "later", "slice"]
"""What a request asks for: a frame of a drag without or with a preview, a frame at rest or after an edit, a frame that
only adds to a picture that is right, or a time slice."""

_HANDICAP_SECONDS: dict[Kind, float] = {"rest": 0.0, "edit": 0.0, "live": 0.3, "previewed": 2.0, "later": 30.0}
"""A request is queued as if it came this much later."""
_DRAGS = "live", "previewed"
_CROWD = 6
_SWITCH_SECONDS, _CROWDED_SWITCH_SECONDS = 0.0003, 0.005
"""How soon a thread must hand over the interpreter's lock. A frame releases it hundreds of times, and beside a long
request would wait this long after each. In a crowd, the threads that read and send would interrupt it as often."""
_WINDOWS_SWITCH_SECONDS = 0.002
"""Windows waits in whole milliseconds, rounded down. Under one, every waiting thread would spin."""
_LIVE_SHARE = 0.15
"""The share of the process's time that all drags together may take."""
_LEAST_SECONDS = 0.005
"""A frame counts as at least this long in that share, or a fast server's drags would fill a classroom's Wi-Fi."""
_REST_BESIDE_A_PREVIEW, _MOST_REST = 2, 10
"""In frames' worth of time. A browser on the same machine needs the processor for its preview."""
_SECONDS_PER_REST = 0.005
"""Each time that a frame takes this long adds one more, since its preview is then a costly one too."""
_LEAST_REST_SECONDS = 0.04
"""Showing an answer costs the browser frames of its preview, however quickly it was computed."""
_LONGEST_WAIT_SECONDS = 3.0
_SILENT_SECONDS = 1.0
"""A drag that asks for nothing for this long counts as over, since a closed tab sends no release."""


class Scheduler:
    """`clock` gives the wall time and `work` the processor time of the current thread, both in seconds."""

    def __init__(
        self, clock: Callable[[], float] = time.monotonic, work: Callable[[], float] = time.thread_time
    ) -> None:
        self._clock, self._work = clock, work
        self.frames = FairQueue(longest=0.3, patience=10.0, clock=clock)
        # A slice may be keeping a long solve alive, so the page must be able to ask again before the lease ends.
        self.slices = FairQueue(longest=0.5, patience=LEASE_SECONDS / 2, clock=clock)
        self._drags: dict[str, float] = {}
        self._solving: dict[str, float] = {}
        self._lock = Lock()

    def answer(self, visitor: str, kind: Kind, compute: Callable[[], Json]) -> Json:
        """Return `compute()` in the visitor's turn. Raise NotYetError if the turn or a long solve takes too long.

        During a drag the reply may have `wait`, the seconds for which the page should not ask again.
        """
        is_crowded = self.is_crowded(visitor)
        usual = _WINDOWS_SWITCH_SECONDS if sys.platform == "win32" else _SWITCH_SECONDS
        sys.setswitchinterval(_CROWDED_SWITCH_SECONDS if is_crowded else usual)
        if kind == "slice":
            with self.frames.turn(visitor, _HANDICAP_SECONDS["later"]) if is_crowded else self.slices.turn(visitor):
                return compute()
        with self._lock:
            now = self._clock()
            self._solving = {other: until for other, until in self._solving.items() if until > now}
            solving = self._solving.pop(visitor, None) is not None
            if kind not in _DRAGS:
                self._drags.pop(visitor, None)

        def noting_solves() -> Json:
            try:
                return compute()
            except NotYetError:
                with self._lock:
                    self._solving[visitor] = self._clock() + LEASE_SECONDS
                raise

        # A request that awaits a long solve skips the queue. It mostly sleeps, and the solve ends if it comes late.
        if solving:
            return noting_solves()
        return (self._paced if kind in _DRAGS else self._in_turn)(visitor, kind, noting_solves)

    def is_crowded(self, visitor: str) -> bool:
        """Whether many others are waiting. A release then gets its verdict first, and long work waits for frames."""
        return self.frames.others_waiting(visitor) >= _CROWD

    def _in_turn(self, visitor: str, kind: Kind, compute: Callable[[], Json]) -> Json:
        with self.frames.turn(visitor, _HANDICAP_SECONDS[kind], optional=kind not in ("rest", "edit")):
            return compute()

    def _paced(self, visitor: str, kind: Kind, compute: Callable[[], Json]) -> Json:
        """Each drag gets the same share of time. Someone who drags alone, and has no preview, does not wait."""
        began = self._work()
        frame = self._in_turn(visitor, kind, compute)
        with self._lock:
            now = self._clock()
            self._drags = {other: until for other, until in self._drags.items() if until > now and other != visitor}
            cost = self._work() - began
            rests = min(_REST_BESIDE_A_PREVIEW + cost // _SECONDS_PER_REST, _MOST_REST)
            rest = max(cost * rests, _LEAST_REST_SECONDS) * (kind == "previewed")
            wait = min(max(cost, _LEAST_SECONDS) * len(self._drags) / _LIVE_SHARE + rest, _LONGEST_WAIT_SECONDS)
            self._drags[visitor] = now + wait + _SILENT_SECONDS
        return frame | {"wait": round(wait, 3)} if wait else frame
