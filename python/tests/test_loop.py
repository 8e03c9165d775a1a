"""The attributes of a semigroup, and `rows`, `count`, `fit` and `hunt`."""

import inspect
import json
import os
import signal
import threading

import nsurvey
import pandas as pd
import polars as pl
import pytest
import sympy
from conftest import command
from nsurvey import Semigroup, _keywords

EXTRAS = ["omega", "linf", "gluing", "classic", "presentation"]


def test_every_column_is_an_attribute():
    s = Semigroup(9, 10, 23)
    for name, value in s.row(EXTRAS).items():
        found = len(s.betti_elements()) if name == "betti_elements" else getattr(s, name)
        assert (found, type(found)) == (value, type(value)), name
    assert (s.is_harmonic("max_len"), s.dissonance("omega")) == (s.max_len_harmonic, s.omega_dissonance)
    with pytest.raises(ValueError, match="max_len"):
        s.is_harmonic("M")


def test_every_description_gives_the_semigroup_back():
    s = Semigroup(6, 9, 20)
    assert s.apery_set() == [0, 49, 20, 9, 40, 29] and s.pseudo_frobenius == [43] and s.betti_elements() == [18, 60]
    assert s.factorizations(18) == [[0, 2, 0], [3, 0, 0]] and s.factorizations(43) == []
    assert Semigroup.from_gaps(s.gaps) == Semigroup.from_apery(s.apery_set(15)) == s
    assert Semigroup.from_kunz(s.kunz_coordinates) == Semigroup.from_small_elements(s.small_elements) == s
    t = sympy.Symbol("t")
    assert s.hilbert_numerator().to_sympy() == sympy.expand((1 - t**18) * (1 - t**60))
    for bad in (lambda: Semigroup.from_gaps([2]), lambda: s.apery_set(7)):
        with pytest.raises(ValueError, match="no "):
            bad()


@pytest.mark.parametrize(
    "function, name, keywords",
    [
        (nsurvey.run, "run", _keywords.RunKeywords),
        (nsurvey.count, "count", _keywords.CountKeywords),
        (nsurvey.rows, "list", _keywords.RowsKeywords),
        (nsurvey.fit, "fit", _keywords.FitKeywords),
        (nsurvey.hunt, "hunt", _keywords.HuntKeywords),
        (nsurvey.check, "check", _keywords.CheckKeywords),
    ],
)
def test_the_keywords_are_the_flags(function, name, keywords):
    words = [line.split() for line in command(name, "--help").stdout.splitlines() if line.startswith("      --")]
    flags = {first.removeprefix("--") for first, *_ in words} - {"format"}
    assert {_keywords.RENAMED.get(flag, flag.replace("-", "_")) for flag in flags} == set(keywords.__annotations__)
    assert set(keywords.__annotations__) <= set(inspect.signature(function).parameters)
    assert all(f"\n    {keyword}: " in function.__doc__ for keyword in keywords.__annotations__)


def test_rows_and_statistics():
    top = nsurvey.rows(max_genus=10, columns="generators, cm_type", order_by="cm_type DESC", limit=2)
    assert top.rows() == [(list(range(11, 22)), 10), (list(range(10, 20)), 9)]
    assert nsurvey.rows(genus=3, only="false").schema == {"generators": pl.List(pl.Int32), "frobenius": pl.Int64}
    lists = [[6, 9, 20], [4, 5, 11]]
    for given in (lists, map(Semigroup, lists), nsurvey.measure(lists), pd.DataFrame({"generators": lists})):
        table = nsurvey.count(input=given, by="max_len_harmonic", stat="max(genus) AS top, sum(genus) AS total")
        assert table.rows() == [(False, 1, 5, [4, 5, 11], 5), (True, 1, 22, [6, 9, 20], 22)]
    with pytest.raises(ValueError, match="the given lists: line 2.*gcd"):
        nsurvey.rows(input=[[2, 3], [4, 6]])
    survey = nsurvey.run(out="a", input=lists, tally={"t": "avg(genus) AS mean"}, quiet=True)
    assert survey.tally("t").rows() == [(2, 13.5, [4, 5, 11])] and "<table>" in survey._repr_html_()


def test_a_fit_is_a_function():
    f, none = nsurvey.fit("frobenius, sqrt(frobenius * 2)::BIGINT", generators="n, n+3, n+10", for_="n=4..1000")
    assert (f.period, f.degree, f.start, f(2000)) == (10, 2, 44, Semigroup(2000, 2003, 2010).frobenius)
    assert r"\frac{n^2}{10}" in f._repr_latex_() and not none and "no fit" in repr(none)
    with pytest.raises(ValueError, match="from 44 on"):
        f(43)


def test_hunt_gives_the_json_of_the_command():
    flags = ["--embedding-dim=4", "--max-frobenius=500", "--tries=30000", "--format=json"]
    hunt = nsurvey.hunt("cm_type <= 10", embedding_dim=4, max_frobenius=500, tries=30000)
    assert hunt == json.loads(command("hunt", "cm_type <= 10", *flags, status=1).stdout)
    assert "cm_type &lt;= 10" in hunt._repr_html_() and repr(hunt).startswith("The statement is false")


def test_hunt_on_a_function_of_ones_own():
    def second_step(frame):
        return frame["generators"].list.get(1) - frame["multiplicity"] + frame["depth"]

    own = nsurvey.hunt(maximize=second_step, extras=["classic"], max_frobenius=25, tries=2000)
    truth = nsurvey.count(max_frobenius=25, stat="max(generators[2] - multiplicity + depth) AS top")
    assert (own["found"][0]["value"], own["found"][0]["generators"]) == truth.row(0)[1:]
    with pytest.raises(ZeroDivisionError):
        nsurvey.hunt(minimize=lambda frame: [1 / 0], max_frobenius=25)
    with pytest.raises(ValueError, match="gave 0 scores"):
        nsurvey.hunt(maximize=lambda frame: [], max_frobenius=25)
    threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        nsurvey.hunt(maximize=lambda frame: frame["genus"], max_frobenius=80)
