"""Sizes, files, bounds and adversaries."""

import json
import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from schedulers import alg, assert_true_of, least_loaded

import ratiohunt

TENTHS = [3, 3, 2, 2, 2]


def test_the_optimum_comes_with_a_packing():
    best = ratiohunt.optimum(TENTHS, machines=2)
    assert (best.upper, type(best.upper), best.optimal) == (6, int, True)
    assert sorted(best.packing) == [[2, 2, 2], [3, 3]]
    assert best.assignment in ([0, 0, 1, 1, 1], [1, 1, 0, 0, 0])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "sizes",
    [
        [Fraction(n, 10) for n in TENTHS],
        [Decimal(n) / 10 for n in TENTHS],
        [n / 10 for n in TENTHS],
        np.array(TENTHS) / 10,
        np.array([0.3, 0.3, 0.2, 0.2, 0.2], dtype=np.float32),
        [0.3, Decimal("0.30"), Fraction(1, 5), np.float64(0.2), 0.2],
    ],
)
def test_sizes_of_any_type_are_exact_and_come_back_in_their_unit(sizes):
    assert ratiohunt.optimum(sizes, 2).upper == Fraction(3, 5)
    found = ratiohunt.evaluate(least_loaded, sizes, 2)
    assert (found.alg_makespan, found.ratio) == (Fraction(7, 10), Fraction(7, 6))
    assert_true_of(least_loaded, found)


def test_numpy_integers_do_not_wrap():
    assert ratiohunt.optimum(np.array([200, 200], dtype=np.uint8), 1).upper == 400


@pytest.mark.parametrize("sizes", [[1e-30, 1.5], [10**30 + 1, 7], [Fraction(1, 3**50), 1]])
def test_rounding_is_reported(sizes):
    with pytest.warns(ratiohunt.RoundingWarning, match="sizes were rounded") as caught:
        best = ratiohunt.optimum(sizes, 1)
    assert caught[0].filename == __file__
    assert str(caught[0].message) in best.notes
    assert abs(best.upper / sum(map(Fraction, sizes)) - 1) < 1e-15


@pytest.mark.parametrize(
    "bad", [0, -1, float("nan"), float("inf"), Decimal("1e999999999"), "2", None, True, [1], 1j]
)
def test_a_bad_size_is_named(bad):
    with pytest.raises((TypeError, ValueError), match=r"jobs\[1\]"):
        ratiohunt.optimum([1, bad], 2)


@pytest.mark.parametrize("jobs", ["jobs.csv", {1: 2}, 5, []])
def test_what_is_no_list_of_sizes_is_refused(jobs):
    with pytest.raises((TypeError, ValueError), match="`jobs`"):
        ratiohunt.optimum(jobs, 2)


def test_a_job_file_loads_in_its_own_unit(tmp_path):
    path = tmp_path / "jobs.csv"
    path.write_text("name,a,b\nx,1.5,1\ny,0.25,oops\n")
    file = ratiohunt.load(path, column="a")
    assert file.jobs == [Fraction(3, 2), Fraction(1, 4)]
    assert ratiohunt.optimum(file, 1).upper == Fraction(7, 4)
    with pytest.raises(ValueError, match="jobs.csv, line 3"):
        ratiohunt.load(path, column="b")
    path.write_text("from,to\n1,4\n2,2.5\n")
    assert ratiohunt.load(path, start_column="from", end_column="to").jobs == [3, Fraction(1, 2)]
    with pytest.raises(FileNotFoundError):
        ratiohunt.load(tmp_path / "none.csv")


def test_a_file_is_checked_and_never_runs_code(tmp_path):
    path = tmp_path / "found.json"
    found = ratiohunt.search("kpt:1.945", 6, evals=3000)
    found.save(path)
    assert ratiohunt.check(path, strict=True).ratio == found.ratio
    assert ratiohunt.evaluate(alg, ratiohunt.load(path), evals=1).ratio >= found.ratio
    assert pickle.loads(pickle.dumps(found)) == found
    saved = json.loads(path.read_text())
    path.write_text(json.dumps(saved | {"alg_makespan": saved["alg_makespan"] + 1}))
    with pytest.raises(ratiohunt.CheckError, match="alg_makespan"):
        ratiohunt.check(path)
    path.write_text(json.dumps(saved | {"algorithm": f"exec:touch {tmp_path}/ran"}))
    with pytest.raises(ValueError, match="pass `scheduler`"):
        ratiohunt.check(path)
    assert not (tmp_path / "ran").exists()


def test_a_bound_saves_a_certificate_that_checks(tmp_path):
    proved = ratiohunt.bound("kpt:1.945", 4, best_alpha=True)
    assert proved.ratio < Fraction(7, 4)
    proved.save(tmp_path / "proof.json")
    assert ratiohunt.check(tmp_path / "proof.json") == proved
    assert ratiohunt.bound("lpt", 3).ratio == Fraction(11, 9)
    assert ratiohunt.bound("kpt-after:1.9", 8) is None
    with pytest.raises(ValueError, match="no certificate"):
        ratiohunt.bound("list").save(tmp_path / "none.json")


def test_an_adversary_forces_its_ratio_on_a_function(tmp_path):
    forcing = ratiohunt.adversary(4, evals=50)
    assert forcing.ratio > Fraction("1.7")
    assert forcing.play(alg).ratio >= forcing.ratio
    forcing.save(tmp_path / "adversary.json")
    assert ratiohunt.check(tmp_path / "adversary.json", claim="1.7").verdict == "violated"
