"""Logs as other programs wrote them, most cut to their first rows.

The writers were Optuna 5.1, Ax 1.3, Ray 2.61, bayesian-optimization 2.0 and 3.4, OpenMDAO 3.45,
pandas 3.1 and NumPy 2.4. Only r_write_table.txt was made by hand, in the form of R's write.table.
"""

from fractions import Fraction as F
from pathlib import Path

import pytest

from cmfo_ref.core.errors import InputError
from proofs_tests.audit.helpers import problem_on

WRITTEN = Path(__file__).with_name("written")
AX = {"failed": 1, "pruned": 2, "unfinished": 1}
LINE = problem_on([(0, 1)], names=("x",))


@pytest.mark.parametrize(
    ("name", "count", "skipped", "first"),
    [
        ("ax_exp_to_df.csv", 12, AX, "2.5 7.5 24.129964413622268"),
        ("ax_summarize.csv", 12, AX, "2.5 7.5 24.129964413622268"),
        ("ray_dataframe.csv", 4, {}, "4.554425309821815 4.046800706458055 15.331645306279745"),
        ("ray_result.json", 5, {}, "4.554425309821815 4.046800706458055 15.331645306279745"),
        ("bayes2.log", 5, {}, "1.2553300705386103 10.804867401632372 -56.52874004692151"),
        ("bayes_screen.txt", 3, {}, "1.25533 10.804867 -56.52874"),
        ("openmdao.csv", 4, {}, "1 1 27.70290555"),
        ("optuna_multiline.csv", 2, {}, "3.232202558909872 10.727840495586292 73.06930978991562"),
        (
            "optuna_multiindex_userattr.csv",
            3,
            {},
            "3.232202558909872 10.727840495586292 73.06930978991562",
        ),
        (
            "optuna_cli.json",
            6,
            {"failed": 1, "pruned": 1},
            "1.2553300705386103 0.28105402395676027 28.38164985923504",
        ),
        ("pandas.xlsx", 20, {}, "4.554425309821815 4.046800706458055 15.33164530627974"),
        ("pandas_to_string.txt", 4, {}, "4.554425 4.046801 15.331645"),
        ("r_write_table.txt", 4, {}, "4.55442530982181 4.04680070645805 15.3316453062797"),
        (
            "np_header_mismatch.txt",
            4,
            {},
            "4.554425309821814594 4.046800706458054897 15.33164530627974464",
        ),
    ],
)
def test_it_is_read_without_a_doubt(name, count, skipped, first, read):
    log = read((WRITTEN / name).read_bytes())
    assert (len(log.rows), log.skipped, log.doubts) == (count, skipped, [])
    assert [*log.rows[0].x, log.rows[0].y] == list(map(F, first.split()))


@pytest.mark.parametrize("columns", [None, "value=3", "x=7,value=3"])
def test_the_state_in_the_upper_of_two_header_rows_is_heeded(columns, read):
    log = read((WRITTEN / "twopeaks_multiindex.csv").read_bytes(), LINE, columns=columns)
    assert (len(log.rows), log.skipped, log.doubts) == (5, {"pruned": 3}, [])


def test_optunas_table_without_a_state_or_with_constraints_is_doubted(read):
    assert "pruned" in read((WRITTEN / "twopeaks_nostate.csv").read_bytes(), LINE).doubts[0]
    assert "constraints" in read((WRITTEN / "optuna_constrained.csv").read_bytes()).doubts[0]


def test_optunas_journal_is_named_with_its_export(read):
    with pytest.raises(InputError, match=r"journal of Optuna.*optuna trials --storage"):
        read((WRITTEN / "optuna_journal.log").read_bytes())
