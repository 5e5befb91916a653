import csv
from pathlib import Path
from xml.etree import ElementTree

from components.lessons.library import text_of


def test_the_list_of_lessons(cli):
    lessons = cli("lessons --json").json["lessons"]
    assert len(lessons) == 11 + 3 + 1
    assert {"name": "delay-limit", "title": "The delay limit"}.items() <= lessons[3].items()


def test_checking_a_lesson(cli):
    assert "[x] They cross, swing back, and settle" in cli("lessons overshoot").out
    Path("a.toml").write_text(text_of("overshoot").replace("pi / 4", "pi / 2"), "utf-8")
    denied = cli("lessons a.toml")
    assert (denied.status, "Step 4 (“Too late”), claims[2]" in denied.err) == (3, True)
    Path("a.toml").write_text(text_of("overshoot").replace("tau = 0.5", "tau = -1"), "utf-8")
    faulty = cli("lessons a.toml")
    assert (faulty.status, "Step 3 (“Later still”), scenario.tau" in faulty.err) == (2, True)
    assert "Did you mean “overshoot”?" in cli("lessons overshot").err


def test_the_papers_figures_and_table(cli):
    assert cli("paper --out new/folder").status == 0
    figures = sorted(Path("new/folder").glob("*.svg"))
    words = [" ".join(ElementTree.parse(path).getroot().itertext()) for path in figures]
    wanted = ["6", "state x", "surplus z", "computed, 1.071", "computed, 0.1576", "critical delay", "printed optimum"]
    assert [phrase in text for phrase, text in zip(wanted, words, strict=True)] == [True] * 7
    with Path("new/folder/values.csv").open(encoding="utf-8-sig") as file:
        rows = {(row["figure"], row["printed"], row["computed"]) for row in csv.DictReader(file)}
    assert {("4", "1.1", "1.0708"), ("5", "0.19", "0.1576"), ("7", "1.1", "1.0529"), ("7", "0.19", "0.1579")} <= rows


def test_a_file_in_place_of_the_folder(cli):
    Path("taken").touch()
    done = cli("paper --out taken")
    assert (done.status, "Cannot make the folder taken" in done.err) == (2, True)
