"""The evaluator for a lesson's formulas, such as `abscissa < 0` or `at(tau=0.1).settling_time`.

A formula is parsed with Python's `ast` module, but never run as Python: only the forms listed here are evaluated.
"""

import ast
import math
import operator
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, get_args

from pydantic import ValidationError

from core.base.errors import InputError
from core.base.verdict import Verdict
from core.base.wording import number
from core.lessons.errors import suggestion
from core.lessons.quantities import QUANTITIES, Case, Value
from core.lessons.schema import Change
from core.lessons.step_scenario import changed
from core.model.protocols.syntax import plain_name
from core.scenario.schema import Scenario

_CONSTANTS: dict[str, Value] = {"pi": math.pi, "true": True, "false": False, "none": None}
_CONSTANTS |= {verdict: verdict for verdict in get_args(Verdict)}
_FUNCTIONS: dict[str, Callable[..., float]] = {"abs": abs, "min": min, "max": max, "log": math.log, "sqrt": math.sqrt}
_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}
_TYPOGRAPHY = str.maketrans({"−": "-", "≤": "<=", "≥": ">=", "ε": "epsilon", "τ": "tau", "π": "pi", "^": "**"})


@dataclass(frozen=True)
class Scope:
    """The context of a formula: the current scenario, and every step's scenario for `step(2).…`."""

    case: Case
    steps: Sequence[Scenario]
    names_alternatives: bool = False
    """Whether links that `at(…)` adds or removes take the place of the student's edits, as in a challenge's reveal."""

    def value(self, formula: str) -> Value:
        """Evaluate a formula, or raise an `InputError`."""
        try:
            with warnings.catch_warnings(action="ignore"):
                tree = ast.parse(" ".join(formula.translate(_TYPOGRAPHY).split()), mode="eval")
            return self._value(tree.body)
        except InputError:
            raise
        except (SyntaxError, ValueError, OverflowError, RecursionError, MemoryError):
            advice = " Compare with ==." if "=" in formula and "==" not in formula else ""
            raise InputError(f"“{formula.strip()[:80]}” is not a formula.{advice}") from None

    def holds(self, condition: bool | str) -> bool:
        """Evaluate a condition, which must be true or false."""
        found = condition if isinstance(condition, bool) else self.value(condition)
        if not isinstance(found, bool):
            raise InputError(f"“{condition}” must be true or false, such as abscissa < 0, but is {in_words(found)}.")
        return found

    def _value(self, node: ast.expr) -> Value:
        match node:
            case ast.Constant(value=bool() | str() | None as constant):
                return constant
            case ast.Constant(value=int() | float() as amount):
                return float(amount)
            case ast.Name(id=name) if name in QUANTITIES:
                return self.case.quantity(name)
            case ast.Name(id=name) if name in _CONSTANTS:
                return _CONSTANTS[name]
            case ast.Name(id=name):
                raise InputError(f"There is no quantity “{name}”.{suggestion(name, [*QUANTITIES, *_CONSTANTS])}")
            case ast.Attribute(value=other, attr=name):
                return self._scope_before_dot(other)._value(ast.Name(name))
            case ast.Call(func=ast.Attribute(value=other, attr=name), args=arguments, keywords=[]):
                return self._scope_before_dot(other)._call_query(name, *map(self._value, arguments))
            case ast.Call(
                func=ast.Name(id="x" | "z" | "value" | "gain" | "total" | "weight" as name), args=arguments, keywords=[]
            ):
                return self._call_query(name, *map(self._value, arguments))
            case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]) if name in _FUNCTIONS:
                return self._apply(_FUNCTIONS[name], node, *map(self._value, arguments))
            case ast.BinOp(left, op, right) if type(op) in _OPERATORS:
                return self._apply(_OPERATORS[type(op)], node, self._value(left), self._value(right))
            case ast.UnaryOp(ast.Not(), operand):
                return not self._value(operand)
            case ast.UnaryOp(op, operand) if type(op) in _OPERATORS:
                return self._apply(_OPERATORS[type(op)], node, self._value(operand))
            case ast.BoolOp(op, parts):
                truths = [bool(self._value(part)) for part in parts]  # No short circuit, which would hide errors.
                return all(truths) if isinstance(op, ast.And) else any(truths)
            case ast.Compare(left, ops, others) if all(type(op) in (ast.Eq, ast.NotEq, *_OPERATORS) for op in ops):
                pairs = pairwise([self._value(part) for part in (left, *others)])
                return all([self._compare(op, node, *pair) for op, pair in zip(ops, pairs, strict=True)])  # noqa: C419
        raise InputError(f"“{ast.unparse(node)[:80]}” is not something that a formula can do.")

    def _scope_before_dot(self, node: ast.expr) -> "Scope":
        """Return the scope that stands before a dot: `start`, `step(2)` or `at(tau=0.1)`."""
        match node:
            case ast.Name(id="start"):
                return self._with_scenario(self.case.start)
            case ast.Call(func=ast.Name(id="step"), args=[ast.Constant(value=int() as place)], keywords=[]):
                if not 1 <= place <= len(self.steps):
                    raise InputError(f"There is no step {place}: the lesson has {len(self.steps)}.")
                return self._with_scenario(self.steps[place - 1])
            case ast.Call(func=ast.Name(id="at"), args=[], keywords=settings):
                given: dict[str, Any] = {str(each.arg): self._value(each.value) for each in settings}
                if absent := [name for name, value in given.items() if value is None]:
                    raise InputError(f"In “{ast.unparse(node)[:80]}”, the value of {absent[0]} does not exist.")
                given |= {name: [given[name]] for name in ("add", "remove") if name in given}
                base = self.case.scenario
                if self.names_alternatives and given.keys() & {"add", "remove"}:
                    base = self.case.start.with_settings(base.settings())
                try:
                    return self._with_scenario(changed(base, Change.model_validate(given)))
                except ValidationError as error:
                    raise InputError(f"at(…) cannot set “{error.errors()[0]['loc'][0]}” like that.") from None
        raise InputError(f"Only start, step(2) or at(tau=0.1) can stand before a dot, not “{ast.unparse(node)[:80]}”.")

    def _with_scenario(self, scenario: Scenario) -> "Scope":
        return Scope(replace(self.case, scenario=scenario), self.steps)

    def _call_query(self, name: str, *arguments: Value) -> Value:
        """Evaluate a call of `x`, `z`, `value`, `gain`, `total` or `weight`."""
        match name, arguments:
            case "x" | "z" | "value" | "total", [*_, None]:
                return None
            case "x" | "z", [agent, float() | int() as time]:
                return self.case.variable(name, _name(agent), time)
            case "value", [str() as variable, agent, float() | int() as time]:
                return self.case.variable(plain_name(variable), _name(agent), time)
            case "gain", [str() as gain]:
                return self.case.analysis.model.equations.gains.get(plain_name(gain))
            case "total", [float() | int() as time]:
                return self.case.total(time)
            case "weight", [sender, receiver]:
                return self.case.weight(_name(sender), _name(receiver))
        raise InputError(
            'The forms are x(agent, time), z(agent, time), value("v", agent, time), gain("alpha"), total(time) and '
            "weight(sender, receiver)."
        )

    def _compare(self, op: ast.cmpop, node: ast.expr, left: Value, right: Value) -> bool:
        """Evaluate one comparison. Two numbers are equal if they agree to nine digits."""
        if not isinstance(op, ast.Eq | ast.NotEq):
            return bool(self._apply(_OPERATORS[type(op)], node, left, right))
        if isinstance(left, float) and isinstance(right, float):
            return math.isclose(left, right, rel_tol=1e-9, abs_tol=1e-12) == isinstance(op, ast.Eq)
        return (left == right) == isinstance(op, ast.Eq)

    @staticmethod
    def _apply(function: Callable[..., Any], node: ast.expr, *values: Value) -> Value:
        """Apply an operator or a function. The result is None if an argument is None, or if it is undefined."""
        if any(isinstance(value, str) for value in values):
            raise InputError(f"“{ast.unparse(node)[:80]}” calculates with a word.")
        try:
            found: Value = None if None in values else function(*values)
        except TypeError:
            raise InputError(f"“{ast.unparse(node)[:80]}” has the wrong number of arguments.") from None
        except (ArithmeticError, ValueError):
            return None
        return None if isinstance(found, float) and not math.isfinite(found) else found


def _name(agent: Value) -> str:
    return agent if isinstance(agent, str) else f"{agent or 0:g}"


def in_words(value: Value, digits: int = 3) -> str:
    """Format a formula's value for a lesson's text."""
    if value is None or isinstance(value, bool):
        return {None: "none", True: "yes", False: "no"}[value]
    return value if isinstance(value, str) else number(value, digits)
