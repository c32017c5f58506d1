"""The kinds of question that an exercise can ask, and how each judges an answer."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp


class WrongForm(Exception):
    """The answer is not the kind of thing that was asked for."""


@dataclass(frozen=True)
class Question(ABC):
    """`mistakes` pairs plausible wrong answers with hints of their own; others get `hint`."""

    expected: Any
    hint: str
    mistakes: Sequence[tuple[Any, str]] = ()

    @abstractmethod
    def matches(self, answer: Any, target: Any) -> bool: ...

    def is_blank(self, answer: Any) -> bool:
        if isinstance(answer, tuple | list):
            return any(map(self.is_blank, answer))
        return answer is None or answer is Ellipsis

    def fault(self, answer: Any) -> str | None:
        """A hint at what is wrong with `answer`, or None if it is right."""
        try:
            if self.matches(answer, self.expected):
                return None
            hints = (hint for wrong, hint in self.mistakes if self.matches(answer, wrong))
            return next(hints, self.hint)
        except WrongForm as error:
            return str(error)


@dataclass(frozen=True)
class Number(Question):
    """A number or a sequence of them. The default tolerance admits three significant digits."""

    rtol: float = 5e-3

    def matches(self, answer: Any, target: Any) -> bool:
        count = np.size(target)
        wanted = "one number" if count == 1 else f"{count} numbers"
        try:
            numbers = np.asarray(answer, dtype=float).ravel()
        except (TypeError, ValueError):
            raise WrongForm(f"Give {wanted}, with no symbols left in the answer.") from None
        if numbers.size != count:
            raise WrongForm(f"Give {wanted}; this answer has {numbers.size}.")
        return bool(np.allclose(numbers, np.ravel(target), rtol=self.rtol, atol=0))


@dataclass(frozen=True)
class Formula(Question):
    """A sympy expression, accepted in any equivalent form. Symbols are matched by name.

    Forms are compared by value, because `simplify` misses many true identities. `points` gives
    the values to try, for a formula that needs other than the default: integers from 3 up for
    an integer symbol, and numbers between 0 and 1 for the rest.
    """

    points: Sequence[dict[str, float]] = ()

    def matches(self, answer: Any, target: Any) -> bool:
        try:
            answer = sp.sympify(answer, strict=True)
        except sp.SympifyError:
            answer = None
        if not isinstance(answer, sp.Expr) or answer.is_Matrix:
            raise WrongForm("Give one sympy expression, written with the lesson's symbols.")
        points = self.points or self._default_points()
        names = {symbol.name for symbol in answer.free_symbols}
        if strangers := sorted(names - set(points[0])):
            # A right answer can still hold a symbol that cancels.
            answer = sp.simplify(answer)
            if {symbol.name for symbol in answer.free_symbols} & set(strangers):
                raise WrongForm(f"The answer should not contain {', '.join(strangers)}.")
        try:
            pairs = [(_value(answer, point), _value(target, point)) for point in points]
        except (TypeError, ValueError):
            return False
        return all(abs(mine - right) <= 1e-9 * abs(right) for mine, right in pairs)

    def _default_points(self) -> list[dict[str, float]]:
        forms = [self.expected, *(sp.sympify(wrong) for wrong, _ in self.mistakes)]
        symbols = sorted(set().union(*(form.free_symbols for form in forms)), key=str)
        rng = np.random.default_rng(0)
        return [
            {
                symbol.name: int(rng.integers(3, 30))
                if symbol.is_integer
                else rng.uniform(0.1, 0.9)
                for symbol in symbols
            }
            for _ in range(6)
        ]


def _value(expression: Any, point: dict[str, float]) -> complex:
    expression = sp.sympify(expression)
    # With exact fractions, a power would send sympy looking for a root of enormous order.
    numbers = {name: int(x) if x == int(x) else sp.Float(str(x), 40) for name, x in point.items()}
    values = {symbol: numbers[symbol.name] for symbol in expression.free_symbols}
    return complex(expression.subs(values).doit().evalf(20))


@dataclass(frozen=True)
class Choice(Question):
    """One of a few words that the prompt lists, in any letter case."""

    def matches(self, answer: Any, target: Any) -> bool:
        if not isinstance(answer, str):
            raise WrongForm("Give one of the listed words, in quotes.")
        return answer.strip().casefold() == str(target).casefold()


@dataclass(frozen=True)
class Function(Question):
    """A function, judged by what it returns for each tuple of arguments in `cases`.

    One whose body is still `...`, or that returns `...`, counts as unanswered.
    """

    cases: Sequence[tuple[Any, ...]] = ()
    rtol: float = 1e-6

    def is_blank(self, answer: Any) -> bool:
        try:
            return super().is_blank(
                self._call(answer, self.cases[0]) if callable(answer) else answer
            )
        except WrongForm:
            return False

    def matches(self, answer: Any, target: Any) -> bool:
        if not callable(answer):
            raise WrongForm("Give the function itself, without calling it.")
        number = Number(None, "", rtol=self.rtol)
        return all(number.matches(self._call(answer, case), target(*case)) for case in self.cases)

    @staticmethod
    def _call(function: Callable[..., Any], case: tuple[Any, ...]) -> Any:
        try:
            return function(*case)
        except Exception as error:
            raise WrongForm(f"The function raised {type(error).__name__}: {error}") from None
