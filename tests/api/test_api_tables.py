"""`certify.table`."""

import pytest
from cli_runner import certify as command

import certify


def test_a_table_is_found_proved_and_can_be_pasted(tmp_path):
    table = certify.table("z", "f2", "K[>=3 2](c)")
    assert table.rows == (("[2 3 2]", "[2 2 2]", 1), ("[2 3^[m] 4 2]", "[2 3^[m+1] 2]", -1))
    assert (table.otherwise, table.holds_from, table.result.verdict) == (0, 4, "proved")
    assert certify.load().define(table.source).check()
    assert certify.verify_certificates(table.result.save(tmp_path))


def test_the_first_size_can_be_chosen():
    assert ("{4 4}", "{2 2}", 1) in certify.table("w", "p4", "KP[>=4](c)", first=7).rows


def test_no_table_is_an_error_with_the_reason():
    with pytest.raises(certify.Undecided, match="No finite table exists"):
        certify.table("count(2 3)", "reverse", "K(c)")
    with pytest.raises(certify.InputError, match="expected a map"):
        certify.table("w", "z", "K(c)")


def test_a_statistic_is_refused_on_tuples_that_it_is_not_meant_for(tmp_path):
    (tmp_path / "own.proof").write_text("import two_bridge\nstatistic twos on K = count(2)")
    run = command("table", "twos", "reverse", "KE(c)", "--with", tmp_path / "own.proof")
    assert run.code == 2 and "`twos` is meant for `K`" in run.err


def test_a_statistic_of_the_first_release_gets_a_warning_there():
    with pytest.warns(UserWarning, match="Positive"):
        certify.table("w", "reverse", "KE(c)")
