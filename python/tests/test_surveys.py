import io
import pickle
from pathlib import Path

import nsurvey
import polars as pl
import pytest
from conftest import ROOT, command
from polars.testing import assert_frame_equal


def test_count(folder):
    assert nsurvey.count(max_frobenius=20) == 3515
    assert nsurvey.count(max_frobenius=20, class_="symmetric", only="genus < 0") == 0
    wanted = nsurvey.open(folder).rows.group_by("genus", "symmetric").agg(count=pl.len().cast(pl.Int64))
    found = nsurvey.count(max_frobenius=20, by=["genus", "symmetric"])
    assert_frame_equal(found, wanted.sort("genus", "symmetric").collect())
    assert nsurvey.count(max_genus=2, by="genus", least=True).rows() == [(1, 1, [2, 3]), (2, 2, [3, 4, 5])]
    assert nsurvey.count(generators="n, n+2", for_="n=3..10") == 4
    assert nsurvey.count(max_genus=2, by="genus", only="false").schema == {"genus": pl.Int64, "count": pl.Int64}


def test_a_count_of_a_sample_says_so():
    with pytest.warns(UserWarning, match="SAMPLE"):
        size = nsurvey.count(frobenius=30, sample=500).row(0, named=True)
        table = nsurvey.count(frobenius=30, sample=500, by="max_len_harmonic")
    assert size["draws"] == 500 and size["low"] < nsurvey.count(frobenius=30) < size["high"]
    printed = command("count", "--frobenius=30", "--sample=500", "--by=max_len_harmonic", "--format=csv").stdout
    assert_frame_equal(table, pl.read_csv(io.StringIO(printed)))


def test_a_stored_survey(folder):
    survey = pickle.loads(pickle.dumps(nsurvey.open(folder)))
    assert survey.complete and "Complete" in str(survey)
    assert survey.rows.select(pl.len(), pl.max("genus")).collect().row(0) == (3515, 20)
    assert survey.summary.select(pl.sum("semigroups")).collect().item() == 3515
    counted = nsurvey.count(max_frobenius=20, by="cm_type, symmetric", least=True)
    assert_frame_equal(survey.tally("types"), counted.rename({"count": "semigroups"}))
    assert "3,515" in survey.report("r.md").read_text() and survey.report() == folder / "report.html"


def test_check_is_true_only_without_a_counterexample(folder):
    survey = nsurvey.open(folder)
    assert survey.check("-wilf_number <= 0")
    failed = survey.check("max_len_harmonic", where="embedding_dim = 3", limit=1)
    assert not failed and [found["generators"] for found in failed["counterexamples"]] == [[4, 5, 11]]
    assert "⟨4,5,11⟩" in repr(failed)


def test_keywords_are_flags():
    Path("c.toml").write_text("max-frobenius = 30\nout = 'a'")
    nsurvey.run(config="c.toml", max_frobenius=9, conjecture={"odd: one": "symmetric"}, extras=("linf",), seed=None)
    done = command("run", "--max-frobenius=9", "--conjecture=odd: one: symmetric", "--with=linf", "--out=a")
    assert "Nothing to do" in done.stderr


@pytest.mark.parametrize(
    ("flags", "error", "cause"),
    [
        ({"max_frobenious": 9}, TypeError, "did you mean max_frobenius"),
        ({"max_frobenius": 9.5}, TypeError, "max_frobenius: .*float"),
        ({"max_frobenius": True}, TypeError, "boolean"),
        ({"max_frobenius": 9, "no_rows": 1}, TypeError, "true or false"),
        ({"max_frobenius": -9}, ValueError, "positive whole number"),
        ({"max_frobenius": 10**30}, ValueError, "past every limit"),
        ({"max_frobenius": 9, "where": "genius > 1"}, ValueError, "did you mean genus"),
        ({"max_frobenius": 9, "extras": ["omeg"]}, ValueError, "omega"),
        ({"max_frobenius": 9, "out": None}, ValueError, "--out"),
        ({"multiplicity": 9}, ValueError, "infinite"),
    ],
)
def test_bad_keywords_write_nothing(flags, error, cause):
    with pytest.raises(error, match=cause):
        nsurvey.run(**{"out": "a", **flags})
    assert not Path("a").exists()


def test_damaged_parquet_is_bad_input():
    with pytest.raises(ValueError, match="cannot read this Parquet file"):
        nsurvey.count(input=ROOT / "tests/damaged/short-page.parquet")


def test_other_refusals(folder):
    with pytest.raises(ValueError, match="not a survey"):
        nsurvey.open(".")
    with pytest.raises(ValueError, match="did you mean types"):
        nsurvey.open(folder).tally("type")
    survey = nsurvey.run(out="a", max_frobenius=9)
    Path("a/rows/part-000001.parquet").write_bytes(b"")
    with pytest.raises(OSError, match="damaged"):
        survey.check("true")


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ({"shard": "2/9"}, "UNFINISHED"),
        ({"where": "symmetric"}, "FILTERED"),
        ({"sample": 9}, "SAMPLE"),
        ({"no_rows": True}, "no rows"),
    ],
)
def test_rows_that_are_not_the_whole_family_warn(flags, cause):
    survey = nsurvey.run(out="a", max_frobenius=12, **flags)
    assert survey.complete == ("shard" not in flags)
    with pytest.warns(UserWarning, match=cause) as heard:
        assert survey.rows.collect().height < nsurvey.count(max_frobenius=12)
    assert heard[0].filename == __file__


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_every_stored_format_opens():
    manifests = sorted(ROOT.glob("tests/format-*/*/manifest.json"))
    assert len(manifests) > 7
    for survey in (nsurvey.open(manifest.parent) for manifest in manifests):
        assert survey.rows.collect().height <= survey.summary.select(pl.sum("semigroups")).collect().item() > 0
