import numpy as np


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


def test_a_bad_file_is_named_and_the_network_stays(tab):
    for content, cause in (
        ("source,target,weight\na,b,1\nb,a,-2\n", "Line 3"),
        ("", "empty"),
        (b"x" * (33 * 2**20), "32 MB"),
    ):
        tab.upload("links.csv", content)
        tab.says(cause)
        tab.expect(agents=6, links=14)


def test_an_ambiguous_file_asks_with_a_preview(tab):
    tab.upload("links.csv", "source,target,cost,gain\n<img src=x>,b,1,5\nb,<img src=x>,2,5\n")
    tab.says("<img src=x>", ".preview")
    tab.page.get_by_role("dialog").get_by_role("button", name="gain").click()
    tab.expect(agents=2, links=2)
    assert "<img src=x>" in tab.places()
