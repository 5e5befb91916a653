"""One student's work reaches no other, and pushes out no other's."""

import json
from concurrent.futures import ThreadPoolExecutor
from threading import Event

import numpy as np
import pytest

from app import server
from components.files import examples_menu
from components.files.examples_menu import example_scenario
from components.serving import fair_store
from components.serving.fair_store import FairStore
from components.serving.visitors import VISITOR
from core.analysis import point, steady
from core.runtime.cache import CACHE, MOST_ENTRIES
from core.runtime.threads import on_all_cores
from core.scenario.schema import Scenario


def post(tab, route, **body):
    while True:
        reply = server.test_client().post(f"/_lab/{route}", data=json.dumps(body), headers={"X-Lab-Tab": tab}).json
        if not reply.get("pending") and reply.get("done", 1) == 1:
            return reply


def work_of(student):
    scenario = example_scenario("paper").plain()
    for number, agent in enumerate(scenario["agents"]):
        agent["name"] = f"{student}{number}"
    return {"scenario": scenario, "epsilon": 1.3, "tau": 0.1}


@pytest.mark.parametrize(
    ("route", "more"),
    [("frame", {}), ("improve", {"task": "advise"}), ("improve", {"task": "failures"})],
)
def test_the_same_links_do_not_bring_anothers_names(route, more):
    assert "alice" in json.dumps(post("a", route, **work_of("alice"), **more))
    second = json.dumps(post("b", route, **work_of("bruno"), **more))
    assert "bruno" in second
    assert "alice" not in second


def test_a_token_is_good_only_in_its_own_tab():
    named = {"token": post("a", "frame", **work_of("alice"))["token"], "epsilon": 1.3, "tau": 0.1}
    assert "figures" in post("a", "frame", **named)
    assert post("b", "frame", **named) == post("b", "frame", **named | {"token": "unknown"}) == {"resend": True}


@pytest.mark.parametrize(("tab", "visitor"), [("a", "tab a"), (None, "address 127.0.0.1"), ([], "address 127.0.0.1")])
def test_a_dash_callback_runs_as_the_tab_that_its_body_names(tab, visitor, monkeypatch):
    seen = []
    monkeypatch.setattr(examples_menu, "example_title", lambda name: seen.append(VISITOR.get()) or name)
    client = server.test_client()
    (callback,) = [each for each in client.get("/_dash-dependencies").json if "example-seed" in str(each["state"])]
    body = {
        "output": callback["output"],
        "outputs": {"id": "inbox", "property": "data"},
        "inputs": [[{"id": {"example": "paper"}, "property": "n_clicks", "value": 1}]],
        "state": callback["state"],
        "changedPropIds": ['{"example":"paper"}.n_clicks'],
        "tab": tab,
    }
    assert client.post("/_dash-update-component", json=body).status_code == 200
    assert (seen, VISITOR.get()) == ([visitor], "")


def test_work_with_the_same_token_does_not_replace_anothers():
    mine, theirs = work_of("same"), work_of("same")
    theirs["scenario"]["agents"][0]["position"] = 999.0, 999.0
    token = post("a", "frame", **mine)["token"]
    assert post("b", "frame", **theirs)["token"] == token
    setup = as_owner("tab a", CACHE.get, ("setup", token))
    assert setup.network.positions.tolist() == [list(agent["position"]) for agent in mine["scenario"]["agents"]]


def test_answers_and_errors_go_to_whoever_asked():
    def student(number):
        work = work_of(f"s{number}-") | {"tau": 0.01 * number}
        if number % 3 == 0:
            work["scenario"]["agents"][1]["name"] = f"s{number}-0"
        return post(str(number), "frame", **work)

    with ThreadPoolExecutor(12) as pool:
        replies = list(pool.map(student, range(12)))
    for number, reply in enumerate(replies):
        assert [other for other in range(12) if f"s{other}-0" in json.dumps(reply)] == [number]
        assert "error" in reply if number % 3 == 0 else reply["verdict"]["data"]["tau"] == 0.01 * number


def test_a_verdict_that_takes_long_holds_up_no_other(monkeypatch):
    entered, released, can_agree = Event(), Event(), steady.can_agree

    def stuck_for_one(network, model, *more):
        if network.names[0] == "slow0" and not entered.is_set():
            entered.set()
            assert released.wait(60), "The other student waited for this one."
        return can_agree(network, model, *more)

    monkeypatch.setattr(steady, "can_agree", stuck_for_one)
    scenario = Scenario.model_validate_json(json.dumps(work_of("slow")["scenario"]))
    with ThreadPoolExecutor(1) as pool:
        slow = pool.submit(lambda: point.Analysis(scenario.network(), scenario.settings()).verdict)
        entered.wait()
        quick = post("b", "frame", **work_of("quick"))
        released.set()
        assert slow.result() == quick["verdict"]["data"]["verdict"] == "converges"


def as_owner(owner, action, *arguments):
    token = VISITOR.set(owner)
    try:
        return action(*arguments)
    finally:
        VISITOR.reset(token)


def test_sixty_long_drags_do_not_push_out_a_solve():
    store = FairStore(CACHE.store.capacity, CACHE.store.quota)
    as_owner("patient", store.put, "solve", (np.zeros(4000, complex),))
    for move in range(MOST_ENTRIES + 1):
        for student in map(str, range(60)):
            as_owner(student, store.put, (student, move), (np.zeros(11, complex),))
    assert store.get("solve")
    assert [bool(store.get(("0", move))) for move in (0, 1)] == [False, True]


@pytest.mark.parametrize(("idle", "survivor"), [(600, ("large", 1)), (0, ("large", 0))], ids=["largest", "idle"])
def test_who_yields_when_the_whole_cache_is_full(idle, survivor, monkeypatch):
    monkeypatch.setattr(fair_store, "IDLE_SECONDS", idle)
    store, keys = FairStore(30_000, 30_000), [("small", 0), ("large", 0), ("large", 1), ("large", 2)]
    for key in keys:
        as_owner(key[0], store.put, key, (np.zeros(1000),))
    assert store.get(survivor)
    assert bool(store.get(("small", 0))) == bool(idle)
    assert store.used <= 30_000


def test_work_on_other_threads_keeps_its_owner():
    assert as_owner("me", list, on_all_cores(lambda _: VISITOR.get(), range(4), 2)) == ["me"] * 4
