"""Loss, events and probe logs in the page."""

import re

import pytest
from playwright.sync_api import expect

from tests.support.probe_log import fleet_log
from tests.support.tab import CY

PAPER_AVERAGE = "5.34"


def set_field(tab, name, text):
    tab.page.fill(f"[data-field={name}] input", text)
    tab.keys("Enter")


def events(tab):
    return tab.scenario().get("model", {}).get("events", [])


def pause_at(tab, share):
    tab.press("Play")
    tab.page.wait_for_function("document.getElementById('film').dataset.time")
    tab.page.locator("#scrub input").fill(str(round(500 * share)))
    return float(tab.page.get_attribute("#film", "data-time"))


def await_film(tab, action):
    with tab.page.expect_response(re.compile("/film")):
        action()
    tab.idle()


def test_loss_switches_to_packets_and_running_sums_make_it_exact(tab):
    tab.press("Model")
    tab.press("Packets")
    set_field(tab, "loss", "30")
    tab.says("Switched to packets")
    tab.says("Agrees in 200 of 200 runs, within ±", "#headline")
    tab.says("Running sums would make it exact.", "#detail")
    tab.says("Root, loss-free", "#verdict")
    tab.idle()
    assert "range of 200 runs" in tab.plot("trajectories", "plot.data.map(trace => trace.name)")
    tab.page.get_by_role("switch", name="Running sums").click()
    tab.says(f"Agrees in 200 of 200 runs, on the average, {PAPER_AVERAGE}.", "#headline")

    tab.press("Equations")
    tab.press("Everything")
    tab.says("Without packets, these are off: loss, running sums.")
    tab.press("Undo")
    assert tab.scenario()["model"]["loss"] == 0.3


def test_the_sawtooth_is_offered_only_where_the_bound_is_sharp(visit):
    tab = visit("?tau=0.19")
    assert "safe if τ varies" in tab.plot("map", "plot.data.map(trace => trace.name)")
    tab.press("Model")
    tab.press("Sawtooth")
    tab.expect(verdict="diverges")
    tab.says("errors double every 21 s", "#detail")
    tab.type("tau", "0.188")
    tab.says("This is proved", "#detail")
    tab.expect(verdict="converges")
    tab.press("Sine")
    tab.press("Only messages")
    expect(tab.page.get_by_role("button", name="Sawtooth")).to_be_hidden()


def test_gestures_during_playback_become_events_at_that_moment(visit):
    tab = visit("?tau=0.1")
    positions = [agent["position"] for agent in tab.scenario()["agents"]]
    time = pytest.approx(pause_at(tab, 0.2), rel=5e-3)
    await_film(tab, lambda: tab.page.mouse.click(*tab.middle("6", "5")))
    assert events(tab) == [{"time": time, "action": "remove", "agent": "6", "to": "5"}]
    assert float(tab.page.get_attribute("#film", "data-time")) == time
    assert tab.page.evaluate(f"{CY}.edges('.removed').map(edge => edge.id())") == ["l5-4"]
    assert [each["text"] for each in tab.plot("trajectories", "plot.layout.annotations")] == ["remove 6 → 5"]

    await_film(tab, lambda: tab.page.mouse.click(*tab.middle("6", "5")))
    x, y = tab.places()["2"]
    await_film(tab, lambda: tab.drag((x, y), (x, y + 60)))
    _, restore, shift = events(tab)
    assert (restore["action"], shift["agent"], shift["time"]) == ("restore", "2", time)
    assert shift["amount"] < 0
    scenario = tab.scenario()
    average = (sum(agent["state"] for agent in scenario["agents"]) + shift["amount"]) / 6
    tab.says(f"Converges to the average, {average:.2f}", "#headline")
    assert [agent["position"] for agent in scenario["agents"]] == positions
    tab.keys("Control+z", "Control+z", "Control+z")
    assert events(tab) == []


def test_events_follow_a_renamed_agent_and_go_with_their_link(visit):
    tab = visit("?events=1,remove,6,5;2,shift,6,1")
    tab.page.mouse.click(*tab.places()["6"])
    tab.page.get_by_label("Name", exact=True).fill("<b>a,b")
    tab.keys("Enter")
    tab.idle()
    assert [event["agent"] for event in events(tab)] == ["<b>a,b"] * 2
    tab.page.mouse.click(*tab.places()["5"])
    tab.keys("Delete")
    tab.says("Dropped 1 event whose agent or link is gone.")
    tab.press("Model")
    tab.press("Events")
    tab.says("shift <b>a,b by 1", "#event-list")
    tab.press("Delete the event: shift <b>a,b by 1 at 2 s")
    assert events(tab) == []


def test_a_ping_log_leads_to_a_decision_on_one_page(tab, tmp_path):
    log = fleet_log(rounds=50)
    tab.upload("pings.csv", log)
    lost = sum(line.endswith(",1,2,timeout") for line in log.splitlines())
    expect(tab.page.locator("#log-table tr", has_text=re.compile("^1 → 2"))).to_contain_text(f"{2 * lost}%")
    tab.press("Use its loss and jitter")
    tab.press("Model")
    set_field(tab, "sample_period", "50")
    tab.type("coupling", "4")
    tab.type("epsilon", "4")
    tab.press("Events")
    tab.page.get_by_label("Agent or link").select_option(label="5")
    tab.page.locator("#event-form input").last.fill("2")
    tab.press("Add")
    tab.press("Packets")
    tab.page.get_by_role("switch", name="Running sums").click()
    tab.says("Agrees in 200 of 200 runs, on the average", "#headline")

    tab.press("Export")
    (tmp_path / "report.html").write_bytes(tab.download(lambda: tab.press("Save report")))
    report = tab.page.context.new_page()
    report.set_viewport_size({"width": 673, "height": 1000})  # A4 within the report's margins.
    report.emulate_media(media="print")
    report.goto((tmp_path / "report.html").as_uri())
    assert report.inner_text("h1").startswith("Go")
    assumptions = report.locator("#assumptions")
    for words in "Silence 5 at 0.2 s; restore 5 at 2.2 s", "% lost", "Jitter up to":
        assert words in assumptions.inner_text()
    assert "silent for 2 s" in report.inner_text("#reserves")
    box = assumptions.bounding_box()
    assert box["y"] + box["height"] < 1000


def test_the_lesson_on_lost_packets_lets_a_finger_silence_and_shove_an_agent(visit):
    tab = visit("?lesson=lost-packet&step=4", size=(390, 664), has_touch=True, is_mobile=True)
    tab.press("Reveal")
    tab.page.wait_for_function("document.getElementById('film').dataset.time")
    tab.page.locator("#scrub input").fill("250")
    tab.page.locator("#canvas").evaluate("canvas => canvas.scrollIntoView({block: 'center'})")
    tab.idle()
    x, y = tab.places()["3"]
    await_film(tab, lambda: tab.swipe((x, y), (x, y - 50)))
    await_film(tab, lambda: tab.page.touchscreen.tap(*tab.places()["3"]))
    assert [(event["action"], event["agent"]) for event in events(tab)[2:]] == [("shift", "3"), ("silence", "3")]
