"""Budgets, saving and progress, for every kind of search."""

import _thread
import random
from fractions import Fraction

import pytest
from schedulers import least_loaded

import ratiohunt

FOR_EVER = 10**6


def anywhere(loads, size):
    return random.randrange(len(loads))


DICE = ratiohunt.randomized(anywhere)


def test_an_adversary_search_keeps_its_time_beside_a_count(tmp_path):
    found = ratiohunt.adversary(8, time=0.2, evals=10**12, cold=True, out=tmp_path / "a.json")
    assert ratiohunt.check(tmp_path / "a.json").ratio == found.ratio
    lower = ratiohunt.adversary(8, time=0, cold=True, out=tmp_path / "a.json")
    assert lower.ratio < found.ratio and "was kept" in lower.notes[0]


@pytest.mark.parametrize("is_in_scheduler", [True, False])
def test_ctrl_c_leaves_the_latest_estimate(is_in_scheduler, tmp_path):
    calls = []

    def interrupted(loads, size):
        calls.append(size)
        if len(calls) == 20_000 and is_in_scheduler:
            raise KeyboardInterrupt
        return anywhere(loads, size)

    def watch(ratio, evaluations):
        if evaluations > 1000 and not is_in_scheduler:
            _thread.interrupt_main()

    scheduler, path = ratiohunt.randomized(interrupted), tmp_path / "e.json"
    with pytest.raises(KeyboardInterrupt):
        ratiohunt.search(scheduler, 4, time=FOR_EVER, out=path, progress=watch)
    assert ratiohunt.check(path, DICE).ratio > 1


def test_an_estimate_is_shrunk_and_measured_again():
    found = ratiohunt.evaluate(DICE, [5000] * 4 + [1, 2, 3] * 5, 4, claim="1.8", trials=2000)
    small = ratiohunt.shrink(found, evals=20_000)
    assert isinstance(small, ratiohunt.Estimate) and small.verdict == "violated"
    assert small.jobs == [1] * 4 and small.trials == 2000


class Enough(Exception):
    pass


@pytest.mark.parametrize("scheduler", ["kpt:1.945", least_loaded, DICE, None])
def test_progress_reaches_a_function_whose_exception_ends_the_work(scheduler):
    def watch(ratio, evaluations):
        if ratio > Fraction(3, 2) and evaluations > 0:
            raise Enough

    with pytest.raises(Enough):
        if scheduler is None:
            ratiohunt.adversary(30, time=FOR_EVER, progress=watch)
        else:
            ratiohunt.search(scheduler, 30, time=FOR_EVER, progress=watch)


def test_progress_is_a_line_on_standard_error_only_if_asked_for(capsys):
    ratiohunt.search(least_loaded, 4, evals=500)
    assert capsys.readouterr().err == ""
    ratiohunt.search(least_loaded, 4, evals=500, progress=True)
    assert "evaluations" in capsys.readouterr().err
