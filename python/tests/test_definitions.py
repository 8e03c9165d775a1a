import nsurvey
import polars as pl
import pytest


def test_lists_are_lists_in_a_frame():
    frame = nsurvey.rows(
        generators="6,9,20",
        define={"above(x)": "[g FOR g IN generators IF g > x]"},
        columns="above(6) AS l, [delta_set] AS d",
    )
    assert frame.schema == {"l": pl.List(pl.Int64), "d": pl.List(pl.List(pl.Int64))}
    assert frame.row(0) == ([9, 20], [[1, 2, 3, 4]])


def test_a_function_serves_wherever_a_name_does(tmp_path):
    define = {
        "twice": "2 * step",
        "step": lambda frame: [g[1] - g[0] for g in frame["generators"].to_list()],
        "odd": lambda frame: pl.col("genus") % 2 == 1,
        "ratio": lambda frame: frame["genus"] / frame["frobenius"],
        "rest": lambda frame: frame["generators"].list.slice(2),
    }
    own = nsurvey.rows(max_genus=8, define=define, only="odd", columns="twice, ratio, rest")
    written = "2 * (generators[2] - multiplicity) AS twice, genus / frobenius AS ratio, generators[3:] AS rest"
    assert own.equals(nsurvey.rows(max_genus=8, only="genus % 2 = 1", columns=written))
    assert nsurvey.count(genus=5, define=define, by="odd").rows() == [(True, 12)]
    assert nsurvey.fit("step", generators="n, 2*n+1", for_="n=2..40", define=define)[0].degree == 1
    assert not nsurvey.hunt("step < 20", embedding_dim=3, max_frobenius=200, tries=3000, define=define).holds
    survey = nsurvey.run(max_genus=6, out=tmp_path / "s", define={"w": "width"}, store="w")
    assert survey.check("step <= w", define=define).holds
    with pytest.raises(TypeError, match="repeatable"):
        nsurvey.run(max_genus=3, out=tmp_path / "t", define=define)


def test_what_a_function_raises_is_raised():
    def late(frame):
        return [1 // (40 - f) for f in frame["frobenius"]]

    with pytest.raises(ZeroDivisionError):
        nsurvey.count(max_genus=4, define={"f": lambda frame: [1 // 0]}, by="f")
    with pytest.raises(ZeroDivisionError):
        nsurvey.hunt("f < 9", max_frobenius=60, time=600, define={"f": late})
    with pytest.raises(TypeError, match="gave a float"):
        nsurvey.rows(
            generators="n,n+1",
            for_="n=2..2000",
            columns="f",
            define={"f": lambda it: [n if n < 1900 else 0.5 for n in it["n"]]},
        )


def test_the_columns_of_a_frame_are_names():
    frame = pl.DataFrame({"generators": [[3, 5], [2, 3]], "weight": [-7, None], "name": ["a", "b"]})
    for table in (frame, frame.lazy(), frame.to_pandas(), frame.to_arrow()):
        assert nsurvey.rows(input=table, columns="weight, width").rows() == [(-7, 2), (None, 1)]


def test_fits_in_several_variables_and_of_a_frame():
    [two] = nsurvey.fit("frobenius", generators="a, b", for_=["a=2..20", "b=a+1..30"])
    assert (two.variables, two(100, 101)) == (["a", "b"], 9899)
    counts = nsurvey.count(multiplicity=4, max_genus=90, by="genus", stat="sum(frobenius) AS total")
    of_frame = nsurvey.fit("count, total", table=counts, along="genus")
    of_family = nsurvey.fit("count, sum(frobenius)", multiplicity=4, max_genus=90, along="genus")
    assert of_frame[0](1000) == (1000**2 + 6000) // 12
    assert [it.coefficients for it in of_frame] == [it.coefficients for it in of_family]


def test_a_fit_by_classes_or_by_powers_gives_values():
    [fit] = nsurvey.fit("frobenius", generators="a, a+d, a+2*d", for_=["a=3..30", "d=1..20"])
    assert [fit(a, 101) for a in (77, 78)] == [nsurvey.Semigroup(a, a + 101, a + 202).frobenius for a in (77, 78)]
    [fit] = nsurvey.fit("frobenius", generators="[2^(n+i) - 1 FOR i IN range(n)]", for_="n=2..12")
    assert (fit.formula, fit(100)) == ("4^n - 2^n - 1", 4**100 - 2**100 - 1)
    table = pl.DataFrame({"genus": range(20), "value": [3**genus for genus in range(20)]})
    assert nsurvey.fit("value", table=table, along="genus")[0](50) == 3**50
