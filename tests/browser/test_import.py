from pathlib import Path

import numpy as np
import pytest
from playwright.sync_api import expect

from consensus_lab import load_network, load_scenario
from tests.core.formats.helpers import xlsx


def drop(tab, path, at_the_last_moment="null"):
    session = tab.page.context.new_cdp_session(tab.page)
    data = {"items": [], "files": [str(path)], "dragOperationsMask": 1}
    for kind in "dragEnter", "dragOver", "drop":
        if kind == "drop":
            tab.page.evaluate(at_the_last_moment)
        session.send("Input.dispatchDragEvent", {"type": kind, "x": 900, "y": 400, "data": data})


def test_a_larger_matrix_opens_stable_can_be_flipped_and_is_one_undo_away(tab):
    matrix = 20 * np.roll(np.eye(30), 1, axis=1) + 10 * np.roll(np.eye(30), 7, axis=1)
    tab.upload("areas.txt", "\n".join(" ".join(f"{value:g}" for value in row) for row in matrix))
    tab.expect(agents=30, links=60, verdict="converges")
    assert tab.plot("map", "plot.data[0].type") == "heatmap"
    assert ("1", "2") in tab.links()
    tab.says("rows are senders", "#notice")
    tab.press("Flip: rows receive")
    tab.rest()
    assert ("2", "1") in tab.links()
    for _ in range(2):
        tab.press("Undo")
    tab.expect(agents=6, links=14, epsilon=1.3, tau=0.18)


def test_a_bad_file_is_named_and_the_network_stays(tab, tmp_path):
    file = tmp_path / "links.csv"
    for content, cause in ("from,to,weight\na,b,1\nb,a,-2\n", "Line 3"), ("", "empty"), ("x" * 33 * 2**20, "32 MB"):
        file.write_text(content)
        tab.page.set_input_files("#upload input[type=file]", file)
        tab.says(cause)
        tab.expect(agents=6, links=14)


def test_an_ambiguous_file_asks_with_a_preview(tab):
    tab.upload("links.csv", "source,target,cost,gain\n<img src=x>,b,1,5\nb,<img src=x>,2,5\n")
    tab.says("<img src=x>", ".preview")
    tab.page.get_by_role("dialog").get_by_role("button", name="gain").click()
    tab.expect(agents=2, links=2)
    assert "<img src=x>" in tab.places()


def test_pasting_on_the_page_and_in_the_dialog(tab):
    tab.paste("A = [0 2 0 0; 0 0 1 0; 0 0 0 1; 1 0 0 0];")
    tab.expect(agents=4, links=4)
    tab.menu("Import", "Paste text")
    tab.page.fill("#pasted", "from\tto\tweight\na\tb\theavy")
    tab.press("Read it")
    tab.says("heavy", "#paste-error")
    tab.page.fill("#pasted", "digraph { a -> b -> c -> a }")
    tab.press("Read it")
    tab.expect(agents=3, links=3)
    expect(tab.page.get_by_role("dialog")).to_have_count(0)


def test_dropping_a_file_anywhere(tab, tmp_path):
    (tmp_path / "pair.csv").write_text("source,target\nx,y\ny,x\n")
    drop(tab, tmp_path / "pair.csv")
    tab.expect(agents=2, links=2)


def test_a_file_is_taken_although_the_page_is_redrawn_under_it_as_it_is_dropped(tab, tmp_path):
    (tmp_path / "pair.csv").write_text("source,target\nx,y\ny,x\n")
    redraw = "(part => part.replaceWith(part.cloneNode(true)))(document.elementFromPoint(900, 400))"
    drop(tab, tmp_path / "pair.csv", at_the_last_moment=redraw)
    tab.expect(agents=2, links=2)


def test_both_repairs_are_one_undo_away(tab):
    tab.upload("parts.csv", "source,target\na,b\nb,c\nc,a\nc,d\nc,e\n")
    tab.expect(verdict="disconnected", agents=5, links=5)
    places = tab.places()
    tab.press("Add 2 links to connect")
    tab.expect(agents=5, links=7)
    assert tab.page.get_attribute("#verdict", "data-verdict") != "disconnected"
    tab.press("Undo")
    tab.expect(links=5)
    tab.press("Keep largest component (3)")
    tab.expect(agents=3, links=3)
    assert tab.places() == {name: places[name] for name in "abc"}
    tab.press("Undo")
    tab.expect(agents=5)


def test_numbers_that_were_taken_for_weights_can_be_read_again(tab):
    tab.press("Model")
    tab.press("Only messages")
    tab.upload("fleet.csv", "from,to,packets\na,b,950\nb,a,980\n")
    tab.says("The model is the paper’s again")
    tab.upload("empty.csv", "")
    tab.says("empty.csv could not be read")
    tab.press("Give every link weight 1")
    tab.says("Each link has weight 1", "#notice")
    expect(tab.page.get_by_text("could not be read")).to_have_count(0)
    assert [link["weight"] for link in tab.scenario()["links"]] == [1, 1]
    tab.paste("0 15 0\n0 0 60\n30 0 0")
    tab.press("The entries are delays in ms")
    tab.expect(agents=3, tau=0.06)


def test_buttons_combine_and_give_the_network_of_the_same_options(tab, tmp_path):
    file, saved = tmp_path / "network.txt", tmp_path / "saved.lab.json"
    triangle = ["Flip: rows receive", "The entries are delays in ms", "Make links two-way"]
    mesh = '{"nodes": [{"node_id": "a"}, {"node_id": "b"}], "links": [{"source": "a", "target": "b", "tq": 3}]}'
    faulty = "digraph { a -> b [weight=heavy]; b -> c [dir=back] }"
    for text, buttons, options in [
        ("0 0 0\n20 0 0\n30 40 0", triangle, {"rows": "receive", "delay": "ms", "two_way": True}),
        (mesh, ["Weights from tq", "Make links two-way"], {"weight": "tq", "two_way": True}),
        (faulty, ["Give every link weight 1"], {"weight": "none"}),
    ]:
        file.write_text(text)
        tab.upload(file.name, text)
        for label in buttons:
            expect(tab.page.get_by_role("button", name=label)).to_be_visible()
            assert "--" not in tab.page.inner_text("body")
            tab.press(label)
            expect(tab.page.get_by_role("button", name=label)).to_have_count(0)
        wanted = load_network(file, **options)
        tab.expect(agents=wanted.agents, links=wanted.links)
        saved.write_bytes(tab.download(lambda: tab.keys("Control+s")))
        assert load_scenario(saved).network == wanted
    tab.says("Followed the arrowhead of 1 edge", "#notice-cautions")


def test_dropped_files_give_the_networks_of_the_command_line(tab, tmp_path):
    octave = Path(__file__).parents[1] / "core/formats/octave"
    log = "time,src,dst,latency\n1,a,b,10\n2,a,b,30\n3,a,b,lost\n4,b,a,5\n"
    files = {
        "log.csv": (log.encode(), ["The delays are in ms"], {"delay_unit": "ms"}),
        "units.csv": ("de;vers;latence\n;;ms\né;b;10\nb;c;2,5\nc;é;3\n".encode("cp1252"), [], {}),
        "log.txt": (b"a b 10\na b 30\nb a 5\n", ["Delays from column 3"], {"delay": "3"}),
        "gephi.csv": ("Source,Target,Type\na,b,Orienté\nb,c,\n".encode(), ["Make links two-way"], {"two_way": True}),
        "regions.xlsx": (xlsx(Sheet=[["Latency (ms)", "a", "b"], ["a", None, 9], ["b", 8], ["c", 7, 6]]), [], {}),
        "saved.mat": ((octave / "workspace.txt").read_bytes(), [], {}),
        "session.txt": ((octave / "session_laplacian.txt").read_bytes(), ["Flip: rows receive"], {"rows": "receive"}),
    }
    saved = tmp_path / "saved.lab.json"
    for name, (data, buttons, options) in files.items():
        (tmp_path / name).write_bytes(data)
        drop(tab, tmp_path / name)
        tab.says(name, "#notice")
        for label in buttons:
            tab.press(label)
            expect(tab.page.get_by_role("button", name=label)).to_have_count(0)
        saved.write_bytes(tab.download(lambda: tab.keys("Control+s")))
        assert load_scenario(saved).network == load_network(tmp_path / name, **options), name


@pytest.mark.parametrize("size", [(1440, 900), (390, 780)])
def test_a_long_refusal_and_its_button_fit_their_toast(visit, size):
    tab = visit(size=size)
    tab.upload("readings.txt", "0.5 1.5 10\n1.5 2.5 20\n2.5 0.5 30\n3.5 1.5 12\n4.5 1.5 12\n")
    toast = tab.page.get_by_role("alert").filter(has_text="readings.txt could not be read")
    expect(toast.get_by_role("button", name="Read as a link list")).to_be_in_viewport(ratio=1)
    assert toast.evaluate("toast => [toast, ...toast.children].every(part => part.scrollHeight <= part.clientHeight)")
