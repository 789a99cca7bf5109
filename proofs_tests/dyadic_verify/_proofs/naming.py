"""Hides a function of the spec behind an uninterpreted symbol, so that later lemmas stay linear."""

from collections.abc import Callable
from itertools import count
from typing import Any

from z3 import And, BoolSort, Function, RealSort

from dyadic_verify._proofs.kernel import Fact, Statement, definition
from dyadic_verify._proofs.symbolic import Term, end, leaves, sym, transform


@definition
def a_name_stands_for_its_function() -> Statement:
    return Statement([], True)


def _terms(values: Any) -> list[Term]:
    return [part for value in leaves(transform(sym, values)) for part in (value.finite, value.term)]


class Named:
    """`signs` has the result's shape, and says on which side each part may be infinite."""

    def __init__(self, name: str, function: Callable[..., Any], signs: Any) -> None:
        self.name, self.function, self.signs = name, function, signs

    def __call__(self, *values: Any) -> Any:
        terms, position = _terms(values), count()
        sorts = [term.sort() for term in terms]

        def part(sign: int) -> Any:
            name = f"{self.name}.{next(position)}"
            term = Function(name, *sorts, RealSort())(*terms)
            finite = Function(f"{name}.finite", *sorts, BoolSort())(*terms)
            return end(term, finite, sign) if sign else sym(term)

        return transform(part, self.signs)

    def unfold(self, *values: Any) -> Fact:
        pairs = zip(_terms(self(*values)), _terms(self.function(*values)), strict=True)
        return Fact(And(*(a == b for a, b in pairs)), a_name_stands_for_its_function)
