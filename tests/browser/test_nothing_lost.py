import json

from playwright.sync_api import expect

from core.scenario.json_file import read_scenario
from tests.browser.test_keeping import FRAGMENT, TEXT, add_agent
from tests.browser.test_tables import cell, links

PAIR = "source,target\nmine,yours\nyours,mine\n"


def recent_names(tab):
    tab.menu("Import", "Recent work")
    tab.page.wait_for_selector("#recent .row")
    return tab.page.locator("#recent .name").all_text_contents()


def test_copies_and_lesson_steps_leave_stored_work_alone(visit, address):
    stored, scenario = {}, read_scenario(TEXT).plain()
    for index in range(21):  # As the previous release kept them.
        stored[f"consensus-lab:autosave:{index}"] = json.dumps(scenario | {"epsilon": index + 1})
        stored[f"consensus-lab:facts:{index}"] = json.dumps({"edited": True, "saved": index + 1})
    tab = visit(stored=stored)
    for _ in range(3):
        tab.upload("pair.csv", PAIR)
        tab.expect(agents=2)
        tab.page.goto(address + FRAGMENT)
        tab.expect(agents=3)
    names = recent_names(tab)
    assert (len(names), names[:2]) == (23, ["Shared link", "pair.csv"])
    expect(tab.page.locator("#recent svg.thumbnail")).to_have_count(23)

    tab.open("?lesson=challenge-ring&step=1")
    tab.press("Links")
    cell(tab, "From, row 1").click()
    tab.paste("from,to\n1,3\n")
    tab.says("Added 1 link")
    for _ in range(21):
        tab.page.evaluate("import('lab/js/lessons/lesson.js').then(({turnByKey}) => turnByKey(0))")
    names = recent_names(tab)
    assert len(names) == 24
    assert names[0].endswith(", step 1")
    tab.page.locator("#recent .row").last.get_by_role("button", name="Open").click()
    tab.expect(agents=3, epsilon=1)


def test_full_storage_gives_up_an_unedited_import_for_work_and_says_so(tab):
    tab.upload("old.csv", "source,target\n" + "".join(f"{i},{i + 1}\n" for i in range(40)))
    tab.expect(agents=41)
    tab.menu("Examples", "Star")
    tab.expect(agents=8)
    tab.menu("Import", "Recent work")
    for label in "Remove", "Remove for good":
        tab.press(label)
    tab.keys("Escape")
    expect(tab.page.get_by_role("dialog")).to_have_count(0)
    tab.page.evaluate(
        """() => {
            for (let size = 2 ** 22; size >= 1; size /= 2) {
                try { localStorage.setItem(`filler ${size}`, 'x'.repeat(size)); } catch {}
            }
        }"""
    )
    add_agent(tab, 9)
    tab.says("Recent work dropped: old.csv")


def test_a_paste_changes_only_the_links_that_it_names(visit):
    tab = visit("?example=ring&agents=3")
    tab.press("Links")
    cell(tab, "From, row 1").click()
    tab.paste("From\tTo\tWeight\n3\t1\t5\n1\t3\t2\n")
    tab.says("Updated 1 link already in the table. Added 1 link.")
    cell(tab, "From, row 1").click()
    tab.paste("3\t1\t900\n2\t1\t40\n")
    tab.press("Delays in milliseconds")
    tab.says("as milliseconds. Updated 1 link")
    tab.expect(links=5, tau=0.9)
    assert links(tab) == {("1", "2"): 1, ("2", "3"): 1, ("3", "1"): 5, ("1", "3"): 2, ("2", "1"): 1}
    expect(cell(tab, "Delay (ms), row 5")).to_have_value("40")
    cell(tab, "Weight, row 1").click()
    tab.paste("1\n-2\n")
    tab.says("Line 2: the weight of 2 → 3 is negative", "#editor-error")


def test_a_copy_of_a_pastes_back_with_its_direction(tab):
    tab.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    before = links(tab)
    tab.press("Matrices")
    tab.press("MATLAB")
    tab.says("Copied A")
    tab.keys("Control+v")
    tab.says("rows are receivers", "#notice")
    assert links(tab) == before


def test_a_repair_that_an_edit_overtakes_is_reported(tab):
    add_agent(tab, 7)
    held = []
    tab.page.route("**/_dash-update-component*", lambda route: held.append(route))
    with tab.page.expect_request("**/_dash-update-component*"):
        tab.page.click("#repair-largest")
    add_agent(tab, 8, across=0.9)
    tab.until(lambda: held)
    held[0].continue_()
    tab.says("The repair was not applied")
    tab.expect(agents=8)


def test_an_embed_opens_in_full_with_the_visitors_changes(visit):
    tab = visit("?example=ring&agents=4&tau=0.2&panel=map")
    tab.page.fill("#tau .slider-field input", "0.05")
    with tab.page.context.expect_page() as opened:
        tab.page.get_by_role("link", name="Open in full").click()
    expect(opened.value.locator("#verdict")).to_have_attribute("data-tau", "0.05")
    expect(opened.value.locator("#verdict")).to_have_attribute("data-agents", "4")
    expect(opened.value.locator(".embedded")).to_have_count(0)
