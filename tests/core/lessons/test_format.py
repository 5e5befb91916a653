"""Lessons as a lecturer writes them. The pair 1 ↔ 2 under `plain` has abscissa −2 without delay, and τc = π/4."""

import codecs

import pytest

from components.lessons.library import lesson_from
from core.analysis.default_settings import PAPER_SETTINGS
from core.base.errors import InputError
from core.graph.examples import example
from core.lessons.files import lesson_link, lesson_text
from core.lessons.lesson import judge_goals
from core.lessons.text_tree import Element, plain
from core.scenario.json_file import write_link
from core.scenario.schema import scenario_for
from tests.support.server import ROOT

PAIR = """format = "consensus-lab-lesson"
version = 1
title = "Zoë’s pair"

[[steps]]
title = "First"
scenario = { links = ["a <-> b"], states = [9, 1], protocol = "plain", tau = 0 }

[[steps]]
title = "Second"
"""


def second(fields):
    return lesson_from(PAIR + fields).steps[1]


def elements(nodes):
    for node in nodes:
        if isinstance(node, Element):
            yield node
            yield from elements(node.children)


@pytest.mark.parametrize(
    ("formula", "shown"),
    [
        ("abscissa", "−2"),
        ("critical_delay:6", "0.785398"),
        ("x('a', 0.5):5", "6.4715"),  # 5 + 4/e
        ("total(3)", "10"),
        ("at(add='a -> b: 3').weight('a', 'b') - weight('b', 'a')", "2"),
        ("z('a', 1)", "none"),
        ("at(tau=pi / 4).period:5", "3.1416"),
        ("at(coupling=3).abscissa", "−6"),
        ("at(add='a -> b: 3').final_value", "7"),
        ("at(remove='a -> b').final_value", "1"),
        ("step(1).x('b', 0)", "1"),
        ("fastest_delay:4", "0.1839"),  # 1/(2e)
        ("settling_time", "1.96"),  # ln(50)/2
        ("−abscissa ^ 2", "−4"),
        ("period * 2", "none"),
        ("1 / τ", "none"),
        ("0 ≤ τ < critical_delay and verdict == converges", "yes"),
        ("period > 0 or not balanced", "no"),
        ("verdict == 'converges'", "yes"),
    ],
)
def test_formulas(formula, shown):
    assert plain(second(f'text = "{{{{{formula}}}}}"').text) == shown


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ('txet = "a"', "Step 2 (“Second”), txet: There is no such field. Did you mean “text”?"),
        ("scenario = { epsilom = 1 }", "scenario.epsilom: There is no such field. Did you mean “epsilon”?"),
        ("scenario = { tau = -1 }", "Step 2 (“Second”), scenario.tau: The delay τ (tau) must be 0 or more"),
        ('scenario = { tau = "soon" }', "scenario.tau: Input should be a valid number"),
        ("scenario = { tau = nan }", "scenario.tau: Input should be a finite number"),
        ("scenario = { states = [1, 2, 3] }", "scenario.states: They have 3 values, but the network has 2 agents"),
        ('scenario = { remove = ["a -> c"] }', "scenario.remove: There is no agent “c”"),
        ('scenario = { add = ["a - b"] }', "scenario.add: Write a link as"),
        ('scenario = { remove = ["a -> b", "a -> b"] }', "scenario.remove: There is no link a → b"),
        ('scenario = { example = "ring", size = 900 }', "scenario.example: A lesson's network may have at most 200"),
        ('scenario = { example = "ring", links = ["1 -> 2"] }', "scenario: Name the network with only one of"),
        ('scenario = { shared = "#scenario=abc" }', "scenario.shared: The link is cut off"),
        ('[steps.scenario]\ntau = 1\ntext = "a"', "scenario.text: This is a field of a step"),
        ('panels = ["mapp"]', "panels: There is no panel “mapp”. Did you mean “map”?"),
        ('panels = ["states", "error"]', "panels: “states” and “error” are tabs of one card"),
        ('controls = ["gain"]', "controls[1]: Input should be 'epsilon'"),
        ('text = "{{abcissa}}"', "text: There is no quantity “abcissa”. Did you mean “abscissa”?"),
        ('text = "{{step(7).tau}}"', "text: There is no step 7"),
        ('text = "{{x(3, 1)}}"', "text: There is no agent “3”"),
        ('text = "{{verdict + 1}}"', "calculates with a word"),
        ("text = \"{{__import__('os').getcwd()}}\"", "text: Only start, step(2) or at(tau=0.1)"),
        ('text = "{{[1] * 9}}"', "is not something that a formula can do"),
        ('text = "![a](https://example.org/a.png)"', "text: A lesson cannot show images"),
        (r"text = '$\frac{1$'", "text: The mathematics “\\frac{1” cannot be read"),
        (r"text = '$\tua$'", "text: The mathematics has an unknown command, \\tua"),
        (r"text = '$\def\a{\a\a}\a$'", "cannot be read"),
        (r'text = "$\sum x$"', "Step 2, text: This is not valid TOML"),
        (r'text = "$\tau$"', "text: It holds a control character"),
        (r'text = "$\nu$"', "text: It holds a control character"),
        ("text = “a”", "Use straight quotes"),
        ('question = "Well?"', "choices: A question needs two or more"),
        ('choices = [{ text = "a", when = "tau" }, { text = "b" }]', "choices[1].when: “tau” must be true or false"),
        ('goals = [{ text = "a", when = "tau = 1" }]', "goals[1].when: “tau = 1” is not a formula. Compare with =="),
        ('goals = [{ when = "tau > 1" }]', "goals[1].text: This field is missing"),
        ('claims = ["tau <"]', "claims[1]: “tau <” is not a formula"),
    ],
)
def test_a_fault_names_its_step_and_field(fields, message):
    with pytest.raises(InputError) as refusal:
        second(fields)
    assert str(refusal.value).startswith("Step 2")
    assert message in str(refusal.value)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("version = 1", "version = 2", "Upgrade Consensus Lab"),
        ("version = 1", "", 'needs a "version"'),
        ("consensus-lab-lesson", "other", "This is not a lesson"),
        (", tau = 0", "", "Step 1 (“First”), scenario.tau: The first step must set it."),
        ('title = "Second"', "", "Step 2, title: This field is missing."),
    ],
)
def test_faults_of_the_whole(old, new, message):
    with pytest.raises(InputError) as refusal:
        lesson_from(PAIR.replace(old, new))
    assert message in str(refusal.value)


def test_text_stays_text():
    markup = "<script>a()</script> <img src=x onerror=a()> [b](javascript:a()) [c](//example.org)"
    tex = r"$\href{https://example.org}{x} \style{background:url(a)}{y} \text{<b>z</b>}$"
    nodes = second(f"text = '''{markup} **bold** [d](https://example.org) {tex}'''").text
    assert "<script>a()</script> <img src=x onerror=a()>" in plain(nodes)
    found = list(elements(nodes))
    assert {each.tag for each in found if each.tag[0] != "m"} == {"p", "strong", "a"}
    assert [each.attributes["href"] for each in found if "href" in each.attributes] == ["https://example.org"]
    assert not any("style" in each.attributes for each in found)


def test_an_indented_text_is_not_code():
    assert [node.tag for node in second("text = '''\n    One.\n\n    - Two\n    '''").text] == ["p", "ul"]


def test_what_the_mathematics_denies_is_a_note_and_no_refusal():
    fields = 'claims = ["tau == 0", "abscissa > 0"]\nchoices = [{ text = "a" }, { text = "b", when = "tau > 1" }]'
    assert lesson_from(PAIR + fields).notes == [
        "Step 2 (“Second”), claims[2]: “abscissa > 0” does not hold.",
        "Step 2 (“Second”), choices: None of them is right.",
    ]


def test_a_solution_must_be_within_the_students_reach():
    fields = 'controls = ["links"]\ngoals = [{ text = "a", when = "tau > 0" }]\nsolution = { tau = 0.1 }'
    assert "solution: It needs “tau”" in lesson_from(PAIR + fields).notes[0]


def test_goals_judge_the_attempt_and_count_a_new_weight_as_a_change():
    text = PAIR + 'goals = [{ text = "{{abscissa}}", when = "abscissa < -3" }, { text = "", when = "links_added < 1" }]'
    attempt = second('scenario = { add = ["a -> b: 4"] }').scenario
    assert [(plain(goal.text), goal.holds) for goal in judge_goals(text, 1, attempt)] == [("−5", True), ("", False)]


def test_a_step_can_start_from_a_share_link():
    scenario = scenario_for(example("paper"), PAPER_SETTINGS)
    assert second(f'scenario = {{ shared = "http://127.0.0.1:8050/{write_link(scenario)}" }}').scenario == scenario


@pytest.mark.parametrize(
    "saved",
    [
        codecs.BOM_UTF8 + PAIR.replace("\n", "\r\n").encode(),
        PAIR.encode("utf-16"),
        PAIR.encode("cp1252"),
        f"```toml\n{PAIR}```\n".encode(),
        f"http://127.0.0.1:8050/{lesson_link(PAIR)}.\n".encode(),
    ],
)
def test_however_it_was_saved(saved):
    assert lesson_from(lesson_text(saved)) == lesson_from(PAIR)


def test_a_network_file_is_no_lesson():
    assert lesson_text(b"source,target\nsteps,format\n", "a.csv") is None


@pytest.mark.parametrize("name", ["version1.lesson.toml", "version1.lesson-link.txt"])
def test_released_lessons_open_whole(name):
    lesson = lesson_from(lesson_text((ROOT / "tests/data/released" / name).read_bytes()))
    first, second, third = lesson.steps
    assert (lesson.title, lesson.notes) == ("Every field", [])
    assert [(a.name, a.position, a.state, a.surplus) for a in first.scenario.agents] == [
        ("b", (0, 0), 9, 1),
        ("a", (120, 0), 1, 0),
    ]
    assert [(link.source, link.target, link.weight) for link in first.scenario.links] == [(1, 0, 2), (0, 1, 2)]
    assert (first.panels, first.controls, first.horizon, first.play) == (["vehicles", "error"], ["tau"], 5, True)
    assert (plain(first.text), [choice.holds for choice in first.choices]) == ("They end at 5.5, $\\tau$.", [1, 0])
    assert (len(second.scenario.agents), second.scenario.model.sample_period, second.controls) == (5, 0.02, ["tau"])
    assert (second.solution.tau, plain(second.reveal)) == (0.04, "Done.")
    assert [(link.source, link.target) for link in third.scenario.links] == [(1, 0), (0, 1)]


def test_prices_are_not_mathematics():
    assert plain(second(r"text = 'A drone costs $5 and a link $2, or \$x\$.'").text).strip() == (
        "A drone costs $5 and a link $2, or $x$."
    )
