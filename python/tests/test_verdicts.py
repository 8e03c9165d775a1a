"""Python never gives a verdict, or a row, for something other than what was asked."""

import nsurvey
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from conftest import command

LISTS = [[6, 9, 20], [4, 5, 11], [3, 7]]


@pytest.mark.parametrize("frame", [pl.DataFrame, pl.LazyFrame, pd.DataFrame, pa.table, pa.record_batch])
def test_a_frame_is_read_by_rows_or_refused(frame):
    assert nsurvey.measure(frame({"x": [1, 2, 3], "generators": LISTS}))["generators"].to_list() == LISTS
    with pytest.raises(TypeError, match="no column `generators`"):
        nsurvey.measure(frame({"a": [3, 4], "b": [5, 7]}))


def test_a_statement_that_tests_nothing_does_not_pass(folder):
    survey = nsurvey.open(folder)
    with pytest.warns(UserWarning, match="nothing was tested.*indices start at 1"):
        assert not survey.check("generators[0] = 999")
    assert survey.check("generators[3] > 1")
    assert not survey.check("generators[3] > 1", strict=True)
    assert survey.check("generators[1] > 1", strict=True)


def test_a_name_and_a_statement_stay_apart():
    nsurvey.run(out="a", max_frobenius=10, conjecture={"c": "genus > 100 -- was: genus > 0"}, quiet=True)
    assert nsurvey.open("a").summary.select(pl.sum("conjecture_1_fails")).collect().item() == 79


def test_query_sums_past_64_bits():
    large = [1000000007, 1500000001, 2147483647]
    nsurvey.run(out="a", generators=",".join(map(str, large)) + " + 0*n", for_="n=1..11", quiet=True)
    total = 11 * nsurvey.Semigroup(large).row()["num_len_dissonance"]
    printed = command("query", "a", "SELECT sum(num_len_dissonance) AS total FROM rows", "--format", "csv").stdout
    assert total >= 2**63 and printed == f"total\n{total}\n"


@pytest.mark.filterwarnings("ignore:nothing was tested")
def test_holds_is_the_plain_verdict_of_a_check_and_of_a_hunt():
    for statement, holds in [("genus <= frobenius", True), ("cm_type < 2", False), ("generators[40] > 0", False)]:
        assert nsurvey.check(statement, max_genus=6).holds is holds
        assert nsurvey.hunt(statement, max_genus=6, tries=100).holds is holds
    assert not hasattr(nsurvey.hunt(maximize="genus", max_genus=6, tries=10), "holds")
