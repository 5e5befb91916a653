"""Measured delays in the page, and fields that take their units."""

from playwright.sync_api import expect

FLEET = "from,to,latency_ms\na,b,20\nb,c,40\nc,a,30\nc,base,1500\n"


def fill(tab, label, text):
    tab.page.get_by_label(label).locator("visible=true").fill(text)
    tab.keys("Enter")


def exported_delays(tab):
    tab.press("Export")
    rows = tab.download(lambda: tab.page.locator("[data-suffix='.csv']").click()).decode().split()
    tab.keys("Escape")
    expect(tab.page.get_by_role("dialog")).to_have_count(0)
    return [float(row.split(",")[-1]) for row in rows[1:]]


def test_tau_scales_the_measurements_and_never_rewrites_them(tab):
    tab.upload("fleet.csv", FLEET)
    tab.expect(agents=4, tau=1.5)
    tab.type("tau", "2250 ms")
    tab.expect(tau=2.25)
    tab.press("Keep largest component (3)")
    tab.expect(agents=3, tau=0.06)
    tab.says("measured × 1.5", "#delay-scale")
    assert exported_delays(tab) == [0.02, 0.04, 0.03]
    tab.says("τ = 60 ms (measured × 1.5; the file has the measurements)")
    tab.type("tau", "0")
    tab.press("Links")
    fill(tab, "Delay (ms), row 1", "80")
    tab.page.wait_for_function("Object.values(localStorage).some(text => text.includes('\"measured_tau\":0.08'))")
    tab.open()
    tab.expect(tau=0)
    tab.page.click("#delay-scale")
    tab.expect(tau=0.08)
    assert exported_delays(tab) == [0.08, 0.04, 0.03]


def test_tau_follows_the_slowest_link_when_it_is_retyped_or_deleted(tab):
    tab.upload("fleet.csv", FLEET)
    tab.expect(agents=4, tau=1.5)
    tab.type("tau", "3")
    tab.expect(tau=3)
    tab.page.mouse.click(*tab.middle("c", "base"))
    expect(tab.page.locator("#inspector").get_by_label("Delay (ms)")).to_have_value("1500")
    fill(tab, "Delay (ms)", "0.5 s")
    tab.expect(tau=1)
    tab.keys("Delete")
    tab.expect(links=3, tau=0.08)
    tab.says("τ is now 0.08 s")
    tab.keys("Control+z")
    tab.expect(links=4, tau=1)


def test_a_delay_typed_at_tau_zero_cannot_erase_factors(visit):
    tab = visit("?example=ring&agents=3&tau=0")
    tab.press("Links")
    fill(tab, "× τ, row 1", "0.5")
    fill(tab, "Delay (ms), row 2", "20")
    tab.says("Set τ above 0 first", "#editor-error")
    tab.keys("Escape")
    assert [link.get("delay_factor", 1) for link in tab.scenario()["links"]] == [0.5, 1, 1]


def test_the_model_fields_take_units(tab):
    tab.press("Model")
    for label, text in ("Lag", "0.007 s"), ("Sampling", "20ms"), ("Delay swing", "7 %"), ("Swing period", "2 Hz"):
        fill(tab, label, text)
    fill(tab, "Lag", "50 Hz")
    tab.says("The lag must be a time", "#model-error")
    tab.keys("Escape")
    model = tab.scenario()["model"]
    assert [model[name] for name in ("lag", "sample_period", "swing", "swing_period")] == [0.007, 0.02, 0.07, 0.5]


def test_a_delay_with_many_digits_fits_its_field_and_keeps_them(tab):
    tab.upload("links.csv", "source,target,latency_s\na,b,0.0854622222222222\nb,a,0.01\n")
    tab.expect(agents=2, tau=0.0854622222222222)
    field = tab.page.locator("#tau .slider-field input")
    expect(field).to_have_value("0.085462")
    assert field.evaluate("field => field.scrollWidth <= field.clientWidth")
    field.press("Enter")
    assert tab.scenario()["tau"] == 0.0854622222222222
