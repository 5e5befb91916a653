import base64
import json
import math

import numpy as np
import pytest
from playwright.sync_api import expect

TRACK = "#tau input[type=range]"
RANGES = "[plot.layout.xaxis.range, plot.layout.yaxis.range]"

# The share of one picture's coloured pixels that have none within a pixel in the other.
STRAYS = """async pictures => {
    const [a, b] = await Promise.all(pictures.map(async text => {
        const image = await createImageBitmap(new Blob([Uint8Array.from(atob(text), c => c.charCodeAt(0))]));
        const pen = new OffscreenCanvas(image.width, image.height).getContext('2d');
        pen.drawImage(image, 0, 0);
        return pen.getImageData(0, 0, image.width, image.height);
    }));
    const spread = channels => Math.max(...channels) - Math.min(...channels);
    const coloured = ({data}, i, least) => spread(data.slice(4 * i, 4 * i + 3)) > least;
    const near = [-1, 0, 1].flatMap(dy => [-1, 0, 1].map(dx => dy * a.width + dx));
    const ink = [...Array(a.width * a.height).keys()].filter(i => coloured(a, i, 90));
    return ink.filter(i => !near.some(step => coloured(b, i + step, 30))).length / ink.length;
}"""


def picture(tab, panel):
    return base64.b64encode(tab.page.locator(f"#{panel}").screenshot()).decode()


@pytest.mark.parametrize("measured", [False, True])
def test_a_move_of_a_slider_restyles_next_to_nothing(tab, measured):
    """A `:has()` rule that names an attribute of a slider would restyle the page, and cost a drag its frames."""
    if measured:  # Then each move also rewrites some text.
        tab.upload("links.csv", "from,to,latency_ms\na,b,20\nb,c,40\nc,a,30\n")
        tab.expect(agents=3)
    tab.idle()
    browser = tab.page.context.browser
    tab.page.route("**/_lab/frame", lambda route: None)
    tab.drag(tab.point(TRACK, 0.3), tab.point(TRACK, 0.32), release=False)
    tab.page.wait_for_selector(".behind")
    tab.page.wait_for_function("document.getAnimations().every(each => !(each instanceof CSSTransition))")
    places = [tab.point(TRACK, share) for share in np.linspace(0.33, 0.42, 10)]
    browser.start_tracing(page=tab.page, categories=["devtools.timeline"])
    for place in places:
        tab.page.mouse.move(*place)
        tab.frames(2)
    events = json.loads(browser.stop_tracing())["traceEvents"]
    restyled = [each["args"].get("elementCount", 0) for each in events if each["name"] == "UpdateLayoutTree"]
    assert np.median(restyled) < 10


def test_everything_follows_a_drag_and_nothing_jumps_on_release(tab):
    panels = "trajectories", "spectrum", "curves"
    axes = [tab.plot(panel, RANGES) for panel in panels]
    before = [picture(tab, panel) for panel in panels]
    tab.drag(tab.point(TRACK, 0.45), tab.point(TRACK, 0.55), release=False)
    expect(tab.page.locator("#verdict")).to_have_attribute("data-tau", tab.page.get_attribute("#tau", "data-value"))
    tab.says("Diverges: the delay is above τc = 0.198 s", "#verdict")
    during = [picture(tab, panel) for panel in panels]
    tab.page.mouse.up()
    tab.rest()
    for panel, old, painted in zip(panels, before, during, strict=True):
        assert tab.page.evaluate(STRAYS, [painted, old]) > 0.05, panel
        assert tab.page.evaluate(STRAYS, [painted, picture(tab, panel)]) < 0.01, panel
    assert [tab.plot(panel, RANGES) for panel in panels] == axes
    tab.page.keyboard.press("Control+z")
    tab.expect(tau=0.18, verdict="converges")


def painted(tab, panel):
    return tab.page.evaluate(f"document.querySelector('#{panel} .paint').toDataURL()")


def test_a_drag_goes_on_without_the_server_and_dims_what_is_behind(tab):
    held = []
    tab.page.route("**/_lab/frame", lambda route: held.append(route))
    tab.drag(tab.point(TRACK, 0.45), tab.point(TRACK, 0.5), release=False)
    tab.frames(2)
    panels = "trajectories", "spectrum", "map"
    before = [painted(tab, panel) for panel in panels]
    tab.page.mouse.move(*tab.point(TRACK, 0.55))
    tab.frames(2)
    assert all(painted(tab, panel) != old for panel, old in zip(panels, before, strict=True))
    expect(tab.page.locator("#headline").locator("..")).to_have_css("opacity", "0.3")
    assert (tab.shown("tau"), len(held)) == (0.18, 1)
    tab.page.unroute("**/_lab/frame")
    tab.page.mouse.up()
    tab.expect(verdict="diverges")
    expect(tab.page.locator("#lab")).not_to_contain_class("behind")


def test_the_axes_recover_after_a_drag_out_of_divergence(visit):
    tab = visit("?example=paper&epsilon=1.3&tau=0.199")
    tab.drag(tab.point(TRACK, 0.5), tab.point(TRACK, 0.25))
    tab.expect(verdict="converges")
    recovered = tab.plot("trajectories", RANGES)
    tab.open(f"?example=paper&epsilon=1.3&tau={tab.shown('tau')}")
    fitted = tab.plot("trajectories", RANGES)
    assert recovered[0] == fitted[0]
    assert np.ptp(recovered[1]) < 2 * np.ptp(fitted[1])


@pytest.mark.parametrize("by_finger", [False, True])
def test_dragging_the_dot_on_the_map_moves_both_as_one_step(tab, by_finger):
    (low, high), (_, top) = tab.plot("map", RANGES)
    dot = tab.point("#map .nsewdrag", (math.log10(1.3) - low) / (high - low), 1 - 0.18 / top)
    (tab.swipe if by_finger else tab.drag)(dot, tab.point("#map .nsewdrag", 0.25, 0.1))
    tab.says("Diverges", "#headline")
    tab.idle()
    assert (tab.shown("epsilon"), tab.shown("tau")) == pytest.approx(
        (10 ** (0.75 * low + 0.25 * high), 0.9 * top), 0.03
    )
    tab.press("Undo")
    tab.expect(epsilon=1.3, tau=0.18)


def test_a_crowded_server_gives_the_verdict_of_a_release_first(tab):
    rest = []

    def crowded(route):
        body = route.request.post_data_json
        if body["quiet"]:
            return rest.append(route)
        return route.continue_(post_data=body | {"partial": not body["live"]})

    tab.page.route("**/_lab/frame", crowded)
    tab.drag(tab.point(TRACK, 0.45), tab.point(TRACK, 0.3))
    tab.until(lambda: rest)
    expect(tab.page.locator("#verdict")).to_have_attribute("data-tau", tab.page.get_attribute("#tau", "data-value"))
    tab.says("…", "[data-fact=settling]")
    rest[0].continue_()
    tab.says(" s", "[data-fact=settling]")
    tab.rest()


def test_a_first_visit_makes_few_requests(tab):
    assert 10 < tab.page.evaluate("performance.getEntriesByType('resource').length") < 25


def test_a_late_reply_never_overwrites_a_newer_one(tab):
    held = []
    tab.page.route("**/_lab/frame", lambda route: held.append(route), times=1)
    tab.type("tau", "0.3")
    expect(tab.page.locator("#lab")).to_contain_class("stale")
    tab.until(lambda: held)
    late = held[0].fetch()
    tab.type("tau", "0.1")
    tab.expect(tau=0.1)
    held[0].fulfill(response=late)
    tab.idle()
    assert (late.json()["verdict"]["data"]["tau"], tab.shown("tau")) == (0.3, 0.1)


def test_typed_values_and_their_faults(tab):
    for slider, text, cause in [
        ("epsilon", "0", "must be above 0"),
        ("epsilon", "", "is empty"),
        ("tau", "-1", "must be 0 or more"),
        ("tau", "NaN", "must be a finite number"),
    ]:
        tab.type(slider, text)
        tab.says(cause, f"#{slider}")
        tab.expect(epsilon=1.3, tau=0.18, agents=6)
    tab.type("epsilon", "500")
    tab.type("tau", "0,001")
    tab.expect(epsilon=500, tau=0.001, verdict="converges")
    tab.says("off the map", "[data-panel=map]")
    expect(tab.page.locator(".slider-error:not(:empty)")).to_have_count(0)


def test_the_unstable_part_of_a_track_starts_at_the_critical_delay(visit):
    tab = visit("?example=ring&agents=2&epsilon=1&tau=0.1")
    (left, _), (right, _) = tab.point("#tau .rail", 0), tab.point("#tau .rail", 1)
    share = (tab.point("#tau .hatch", 0)[0] - left) / (right - left)
    assert share * float(tab.page.inner_text("#tau .slider-high")) == pytest.approx(math.pi / 8, rel=0.01)
    tab.page.focus(TRACK)
    tab.page.keyboard.press("End")
    tab.expect(verdict="diverges")


def test_clicking_the_map_sets_both(tab):
    tab.page.mouse.click(*tab.point("#map .nsewdrag", 0.25, 0.3))
    tab.expect(verdict="diverges")
    (low, high), (_, top) = tab.plot("map", RANGES)
    assert tab.shown("epsilon") == pytest.approx(10 ** (low + 0.25 * (high - low)), rel=0.03)
    assert tab.shown("tau") == pytest.approx(0.7 * top, rel=0.02)


def test_views_time_span_and_reshuffle(tab):
    for view, panel, title in [
        ("Error", "trajectories", "|x − average|"),
        ("Roots", "spectrum", "Im s"),
        ("Speed vs τ", "curves", "at this gain"),
        ("Critical delay", "curves", "τ̃ = 0.098"),
    ]:
        tab.press(view)
        tab.says(title, f"#{panel}")
    span = tab.plot("trajectories", RANGES)[0][1]
    tab.press("Longer")
    tab.rest()
    assert tab.plot("trajectories", RANGES)[0][1] == 2 * span
    tab.press("Refit")
    tab.rest()
    assert tab.plot("trajectories", RANGES)[0][1] == span
    headline = tab.page.inner_text("#headline")
    tab.press("Reshuffle states")
    expect(tab.page.locator("#headline")).not_to_have_text(headline)
    tab.press("Undo")
    expect(tab.page.locator("#headline")).to_have_text(headline)


def test_the_answers_of_a_drag_never_go_backwards(visit):
    tab = visit("?example=random&agents=100")
    tab.page.evaluate(
        """() => {
            const verdict = document.getElementById('verdict');
            window.gains = [];
            const note = () => gains.push(Number(verdict.dataset.epsilon));
            new MutationObserver(note).observe(verdict, {attributes: true});
        }"""
    )
    track = "#epsilon input[type=range]"
    tab.page.mouse.move(*tab.point(track, 0.2))
    tab.page.mouse.down()
    tab.page.mouse.move(*tab.point(track, 0.8), steps=120)
    tab.page.mouse.up()
    tab.expect(epsilon=tab.page.get_attribute("#epsilon", "data-value"))
    gains = tab.page.evaluate("gains")
    assert gains == sorted(gains)
    assert len(set(gains)) > 2


def test_a_preview_that_is_solved_after_the_release_does_not_stay_on_screen(visit):
    tab = visit("?example=random&agents=100")
    tab.page.evaluate(
        """() => {
            // Every solve seems slow, and the worker's results wait until a whole frame is being drawn.
            const now = performance.now.bind(performance), listen = Worker.prototype.addEventListener;
            let skipped = 0;
            performance.now = () => now() + (skipped += 20);
            window.held = [];
            Worker.prototype.addEventListener = function (type, run) {
                listen.call(this, type, event => (event.data === 'ready' ? run(event) : held.push(() => run(event))));
            };
        }"""
    )
    track = "#tau input[type=range]"
    tab.drag(tab.point(track, 0.2), tab.point(track, 0.3), release=False)
    shares = iter(range(10_000))
    tab.until(
        lambda: (
            tab.page.mouse.move(*tab.point(track, 0.3 + next(shares) % 20 / 100)) or tab.page.evaluate("held.length")
        )
    )
    tab.page.evaluate(
        """() => {
            const {react} = Plotly;
            Plotly.react = async (...given) => {
                for (const deliver of held.splice(0)) deliver();
                await new Promise(requestAnimationFrame);
                return react(...given);
            };
        }"""
    )
    tab.page.mouse.up()
    tab.idle()
    assert tab.page.evaluate("[held.length, document.querySelector('.painting')]") == [0, None]
