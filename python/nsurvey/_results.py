"""Results that show themselves in a terminal and in a notebook."""

from __future__ import annotations

import html
import json
import operator
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, SupportsIndex

from ._semigroups import Semigroup

# The most semigroups in the table of a notebook.
SHOWN: int = 5


def as_html(sentences: Sequence[str], table: Sequence[Sequence[object]], has_header: bool = True) -> str:
    rows = []
    for index, row in enumerate(table):
        tag = "th" if has_header and index == 0 else "td"
        rows.append("<tr>" + "".join(f"<{tag}>{html.escape(str(cell))}</{tag}>" for cell in row) + "</tr>")
    paragraphs = "".join(f"<p>{html.escape(sentence)}</p>" for sentence in sentences)
    return paragraphs + (f"<table>{''.join(rows)}</table>" if rows else "")


def _examples(title: str, examples: Sequence[dict[str, Any]]) -> list[list[object]]:
    """A header, and a row for each of the first examples."""

    def facts(example: dict[str, Any]) -> dict[str, object]:
        own = {key: example[key] for key in ("frobenius", "value", "left", "right") if key in example}
        return {**own, **example.get("values", {})}

    rows = [[f"⟨{', '.join(map(str, it['generators']))}⟩", *facts(it).values()] for it in examples[:SHOWN]]
    return [[title, *facts(examples[0])], *rows] if examples else []


def _for_a_notebook(latex: str) -> str:
    return latex.replace("\n\\[", "\n$$").replace("\n\\]", "\n$$")


class Answer(dict[str, Any]):
    """The object that a command prints as JSON. It shows itself as that command's text."""

    text: str = ""

    def __repr__(self) -> str:
        return self.text

    def _repr_pretty_(self, printer: Any, _cycle: bool) -> None:
        printer.text(self.text)

    def _verdict(self) -> list[str]:
        return [" ".join(self.text.split("\n\n")[0].splitlines()), self["expr"]]


class Check(Answer):
    """What `check` and `Survey.check` give. It is true, as `holds` is, where `nsurvey check` exits with 0."""

    holds: bool = False

    @classmethod
    def of(cls, found: str, text: str, holds: bool) -> Check:
        check = cls(json.loads(found))
        check.text, check.holds = text.rstrip(), holds
        return check

    def __bool__(self) -> bool:
        return self.holds

    def _repr_html_(self) -> str:
        failing = _examples("counterexamples", self["counterexamples"])
        return as_html(self._verdict(), failing or _examples("tightest cases", self.get("tightest", [])))


class Hunt(Answer):
    """What `hunt` gives. As any dict with entries it is always true, so ask `holds` for the verdict."""

    @property
    def holds(self) -> bool:
        """Whether the statement held wherever it was tested, and was tested at all. That is evidence, not a proof."""
        if "counterexamples" not in self:
            raise AttributeError("a hunt for an extreme tests no statement, so it has no `holds`")
        return bool(self["counterexamples"] == 0 and self["hypothesis_holds"] > 0)

    def _repr_html_(self) -> str:
        return as_html(self._verdict(), _examples("found", self["found"]) or _examples("closest", self["closest"]))


def _evaluated(expression: str, at: dict[str, int]) -> Any:
    """The value of an expression in some variables, which names nothing of a semigroup."""
    # A loop binds each, as it may have the name of a column.
    loops = ['FOR "' + name.replace('"', '""') + f'" IN [{value}]' for name, value in at.items()]
    return Semigroup(2, 3).evaluate(f"[{expression} {' '.join(loops)}]")[0]


def _by_cases(cases: list[dict[str, str]], at: dict[str, int]) -> Any:
    return next((_evaluated(it["formula"], at) for it in cases if _evaluated(it["conditions"], at)), None)


class Fit:
    """A formula along a family, or the news that there is none. It is true if there is one.

    For n from `start` on, the value is the polynomial with the `coefficients[n % period]` of 1, n, n², …. A class in
    which the family has no semigroup has None there. With several `variables` there are `cases` instead, each with its
    `conditions` and its `formula` as expressions. If there is only one, its `terms` are the exponents of each monomial
    and its coefficient. Values that grow exponentially have a `formula`. A fit is evidence, not a proof.
    """

    __module__ = "nsurvey"

    def __init__(self, found: str, text: str, latex: str) -> None:
        facts = json.loads(found)
        self.expr: str = facts["expr"]
        self.period: int | None = facts.get("period")
        self.degree: int | None = facts["degree"]
        self.start: int | None = facts.get("from")
        # How many values it gives rightly without being shaped by them.
        self.confirmed: int | None = facts["confirmed"]
        self.coefficients: list[list[Fraction] | None] = [
            None if texts is None else list(map(Fraction, texts)) for texts in facts.get("coefficients") or []
        ]
        self.variables: list[str] = facts.get("variables") or [facts["variable"]]
        self.terms: list[tuple[tuple[int, ...], Fraction]] = [
            (tuple(exponents), Fraction(text)) for exponents, text in facts.get("terms") or []
        ]
        self.cases: list[dict[str, str]] = facts.get("cases") or []
        self.formula: str | None = facts.get("formula")
        self._text: str = text
        self._latex: str = latex

    def __call__(self, n: SupportsIndex, *others: SupportsIndex) -> int:
        """The value of the formula at `n` and any other variables, which may lie past the range that was fitted."""
        if 1 + len(others) != len(self.variables):
            raise TypeError(f"give a value for each of {', '.join(self.variables)}")
        at = dict(zip(self.variables, map(operator.index, (n, *others)), strict=True))
        n = operator.index(n)
        if not self:
            raise ValueError(f"`{self.expr}` has no fit")
        if self.start is not None and n < self.start:
            raise ValueError(f"the formula holds only from {self.start} on")
        if self.period is None:
            value = _evaluated(self.formula, at) if self.formula else _by_cases(self.cases, at)
            if value is None or value != int(value):
                raise ValueError(f"the formula gives {value} there, which is no integer")
            return int(value)
        coefficients = self.coefficients[n % self.period]
        if coefficients is None:
            raise ValueError(f"the family has no value for {n}")
        # A polynomial that is whole at degree + 1 neighbours in a class is whole in all of it.
        return int(sum(coefficient * n**power for power, coefficient in enumerate(coefficients)))

    def __bool__(self) -> bool:
        return self.confirmed is not None

    def __repr__(self) -> str:
        return self._text

    def _repr_latex_(self) -> str | None:
        return _for_a_notebook(self._latex) if self else None


class Proof(Answer):
    """What has become of one expression, or of one multiplicity. It is true only if that is proved.

    Its keys are those of the command's JSON. `latex` is the theorem, for a paper.
    """

    latex: str = ""

    @classmethod
    def of(cls, found: str, text: str, latex: str) -> Proof:
        proof = cls(json.loads(found))
        proof.text, proof.latex = text, latex
        return proof

    @property
    def status(self) -> str:
        """One of "proved", "false" and "undecided"."""
        return str(self["status"])

    def __bool__(self) -> bool:
        return self.status == "proved"

    def _in_several_variables(self, values: list[int]) -> Any:
        at = dict(zip(self["variables"], values, strict=True))
        for (name, value), first in zip(at.items(), self["first"], strict=True):
            if value < _evaluated(first, at):
                raise ValueError(f"the formula is proved only from {name} = {first} on")
        return _by_cases(self["cases"], at)

    def __call__(self, n: SupportsIndex, *further: SupportsIndex) -> Any:
        """Along a template, the value at `n`: an integer, a list, 0 or 1 for a condition, or None if it has none.

        With several variables, give a value for each. The result has a meaning only if they give a member.
        """
        n = operator.index(n)
        if len(self.get("variables", "n")) != 1 + len(further):
            raise TypeError("give one value for each variable of the template")
        if "cases" in self:
            return self._in_several_variables([n, *map(operator.index, further)])
        if "coefficients" not in self:
            raise ValueError(f"`{self['expr']}` has no formula along a template")
        first = self["from"] if self["exceptions"] is None else self["first"]
        if n < first:
            raise ValueError(f"the formula is proved only from {first} on")

        def value(formula: list[Any] | None) -> Any:
            if formula and isinstance(formula[0], str):
                return int(sum(Fraction(text) * n**power for power, text in enumerate(formula)))
            return None if formula is None else list(map(value, formula))

        exceptions = dict(self["exceptions"] or [])
        return exceptions[n] if n in exceptions else value(self["coefficients"][n % self["period"]])


class Proofs(list[Proof]):
    """What `prove` gives. Unlike other lists with items, it is true only if each of them is."""

    def __bool__(self) -> bool:
        return len(self) > 0 and all(self)

    @property
    def holds(self) -> bool:
        """Whether `nsurvey prove` exits with 0."""
        return bool(self)

    def __repr__(self) -> str:
        return "\n\n".join(map(repr, self))

    def _repr_pretty_(self, printer: Any, _cycle: bool) -> None:
        printer.text(repr(self))
