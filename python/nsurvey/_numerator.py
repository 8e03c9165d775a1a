"""A polynomial as a mapping that a notebook can render."""

import importlib
from typing import Any

# The most terms that LaTeX shows.
SHOWN: int = 60


def _term(exponent: int, coefficient: int) -> str:
    size = "" if abs(coefficient) == 1 and exponent != 0 else str(abs(coefficient))
    power = {0: "", 1: "t"}.get(exponent, f"t^{{{exponent}}}")
    return f"{'-' if coefficient < 0 else '+'} {size}{power}"


class Numerator(dict[int, int]):
    """The non-zero coefficients of a polynomial in t, by ascending exponent."""

    def to_sympy(self, variable: Any = "t") -> Any:
        """The polynomial as an expression of sympy, which must be installed. `variable` is a name or a symbol."""
        sympy = importlib.import_module("sympy")
        t = sympy.Symbol(variable) if isinstance(variable, str) else variable
        return sympy.Add(*(coefficient * t**exponent for exponent, coefficient in self.items()))

    def _latex_(self) -> str:
        """What Sage's `latex` gives."""
        terms = list(self.items())
        if len(terms) > SHOWN:
            spelt = [*(_term(*term) for term in terms[: SHOWN - 1]), r"+ \cdots", _term(*terms[-1])]
        else:
            spelt = [_term(*term) for term in terms]
        return " ".join(spelt).removeprefix("+ ") or "0"

    def _repr_latex_(self) -> str:
        return f"${self._latex_()}$"
