"""The columns of a survey, as attributes of one semigroup."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, Generic, TypeVar, overload

from . import _native
from ._listener import Listener

Value = TypeVar("Value", int, bool)


class Column(Generic[Value]):
    """Computes the column of its own name when it is read."""

    def __init__(self, kind: Callable[[int], Value], meaning: str) -> None:
        self._kind: Callable[[int], Value] = kind
        self.__doc__ = meaning

    def __set_name__(self, _owner: type, name: str) -> None:
        self._name: str = name

    @overload
    def __get__(self, instance: None, _owner: type) -> Column[Value]: ...

    @overload
    def __get__(self, instance: Columns, _owner: type) -> Value: ...

    def __get__(self, instance: Columns | None, _owner: type | None = None) -> Any:
        if instance is None:
            return self
        # Only ℕ has columns without a value.
        value = instance._native.column(self._name, Listener())
        return None if value is None else self._kind(value)


class Columns:
    __slots__ = ("_native",)
    _native: _native.Semigroup

    frobenius = Column(int, "The largest gap.")
    genus = Column(int, "The number of gaps.")
    multiplicity = Column(int, "The least generator.")
    embedding_dim = Column(int, "The number of minimal generators.")
    max_generator = Column(int, "The largest minimal generator.")
    generator_sum = Column(int, "The sum of the minimal generators.")
    cm_type = Column(int, "The number of pseudo-Frobenius numbers.")
    symmetric = Column(bool, "Whether 2·genus = F + 1.")
    pseudo_symmetric = Column(bool, "Whether 2·genus = F + 2.")
    almost_symmetric = Column(bool, "Whether 2·genus = F + cm_type.")
    hilbert_terms = Column(int, "The number of terms of the Hilbert numerator.")
    max_len_harmonic = Column(bool, "Whether max_len equals its quasipolynomial on every element.")
    max_len_dissonance = Column(int, "The dissonance point of max_len.")
    max_len_chi_terms = Column(int, "The number of terms of the χ numerator of max_len.")
    max_len_chihat_terms = Column(int, "The number of terms of the χ̂ numerator of max_len.")
    max_len_chi_degree = Column(int, "The degree of the χ numerator of max_len.")
    max_len_chihat_degree = Column(int, "The degree of the χ̂ numerator of max_len.")
    min_len_harmonic = Column(bool, "Whether min_len equals its quasipolynomial on every element.")
    min_len_dissonance = Column(int, "The dissonance point of min_len.")
    min_len_chi_terms = Column(int, "The number of terms of the χ numerator of min_len.")
    min_len_chihat_terms = Column(int, "The number of terms of the χ̂ numerator of min_len.")
    min_len_chi_degree = Column(int, "The degree of the χ numerator of min_len.")
    min_len_chihat_degree = Column(int, "The degree of the χ̂ numerator of min_len.")
    num_len_harmonic = Column(bool, "Whether num_len equals its quasipolynomial on every element.")
    num_len_dissonance = Column(int, "The dissonance point of num_len.")
    num_len_chi_terms = Column(int, "The number of terms of the χ numerator of num_len.")
    num_len_chihat_terms = Column(int, "The number of terms of the χ̂ numerator of num_len.")
    num_len_chi_degree = Column(int, "The degree of the χ numerator of num_len.")
    num_len_chihat_degree = Column(int, "The degree of the χ̂ numerator of num_len.")
    omega_harmonic = Column(bool, "Whether omega equals its quasipolynomial on every element.")
    omega_dissonance = Column(int, "The dissonance point of omega.")
    omega_chi_terms = Column(int, "The number of terms of the χ numerator of omega.")
    omega_chihat_terms = Column(int, "The number of terms of the χ̂ numerator of omega.")
    omega_chi_degree = Column(int, "The degree of the χ numerator of omega.")
    omega_chihat_degree = Column(int, "The degree of the χ̂ numerator of omega.")
    omega_z_chi_terms = Column(int, "The number of terms of the χ numerator of ω on ℤ.")
    omega_z_dissonance = Column(int, "The last integer at which ω differs from its quasipolynomial.")
    linf_harmonic = Column(bool, "Whether linf equals its quasipolynomial on every element.")
    linf_dissonance = Column(int, "The dissonance point of linf.")
    linf_terms = Column(int, "The number of terms of the numerator of linf.")
    gluing = Column(bool, "Whether it is a gluing of two semigroups.")
    complete_intersection = Column(bool, "Whether it is a complete intersection.")
    max_len_harmonic_gluing = Column(bool, "Whether it is a gluing that is harmonic for max_len.")
    min_len_harmonic_gluing = Column(bool, "Whether it is a gluing that is harmonic for min_len.")
    depth = Column(int, "F + 1 over the multiplicity, rounded up.")
    left_generators = Column(int, "The number of minimal generators below F.")
    wilf_number = Column(int, "What Wilf's conjecture says is never negative.")
    eliahou_number = Column(int, "Eliahou's lower bound on the Wilf number.")
    reduction_number = Column(int, "The least r at which the Hilbert function is the multiplicity.")
    hilbert_function_decreases = Column(bool, "Whether the Hilbert function falls somewhere.")
    presentation_size = Column(int, "The number of relations in a minimal presentation.")
    catenary_degree = Column(int, "The catenary degree.")
    delta_max = Column(int, "The largest difference of neighbouring lengths of any element.")
