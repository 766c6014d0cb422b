"""A pass must mean something."""

import os
import pickle
import random
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest

import ratiohunt as rh


def lightest(loads, size=0):
    return loads.index(min(loads))


def up_to_a_minute(loads, size):
    return 0 if loads[0] + size <= 60 else lightest(loads)


def run(script, **environment):
    command = [sys.executable, "-c", f"import ratiohunt as rh\n{script}"]
    return subprocess.run(
        command,
        capture_output=True,
        text=True,
        timeout=60,
        check=False,
        env=os.environ | environment,
    )


def test_a_token_search_fails_or_warns():
    assert rh.search("kpt:1.95", 20_000, cold=True, evals=1, claim="1.9").verdict == "violated"
    with pytest.warns(rh.WeakTestWarning, match="sent only"):
        rh.assert_ratio(lightest, 8, "15/8", evals=1)


def test_a_scheduler_that_notices_the_scale_needs_a_unit():
    jobs = [12.5] * 4
    with pytest.raises(rh.UndecidedError, match="depend on the scale"):
        rh.assert_ratio(up_to_a_minute, 4, "2.5", jobs=[12.1] * 4)
    with pytest.raises(AssertionError):
        rh.assert_ratio(up_to_a_minute, 4, "2.5", jobs=jobs, unit=2.5)
    with pytest.raises(ValueError, match=r"jobs\[0\] is 12.5, which is no multiple"):
        rh.evaluate(up_to_a_minute, jobs, 4, unit=1)
    assert rh.assert_ratio(up_to_a_minute, 4, 1, jobs=jobs, unit="0.001").unit == Fraction(1, 1000)
    assert "scaled by 2" in str(rh.evaluate(lightest, jobs, 4))


def test_the_regression_line_sends_the_same_sizes(tmp_path):
    def place(loads, size):
        return 0 if size > 20 else lightest(loads)

    (tmp_path / "jobs").write_text("0.25\n0.25\n")
    with pytest.raises(AssertionError) as failure:
        rh.assert_ratio(place, 2, "1.5", jobs=rh.load(tmp_path / "jobs"))
    with pytest.raises(AssertionError):
        exec(str(failure.value).splitlines()[-1].strip(), {"ratiohunt": rh, "place": place})  # noqa: S102


def test_randomized_claims_get_the_runs_that_they_need():
    assert (
        rh.evaluate(rh.randomized(lambda loads, size: 0), [1] * 8, 8, claim="1.1", trials=1).verdict
        == "violated"
    )
    coin = rh.randomized(lambda loads, size: random.randrange(2))
    assert rh.assert_ratio(coin, 2, "3/2", jobs=[1, 1]).verdict == "undecided"
    with pytest.raises(rh.UndecidedError):
        rh.assert_ratio(coin, 2, "3/2", jobs=[1, 1], must_decide=True)
    assert "same result" in str(rh.evaluate(rh.randomized(lightest), [1, 1], 2))


def test_a_stand_in_is_named_and_not_counted():
    found = rh.search(rh.batch(largest_first), 3, evals=10_000)
    assert found.calls / 2 <= found.scheduler_runs <= found.calls < found.evaluations
    assert "it resembles lpt" in str(found)


def largest_first(sizes, machines):
    loads, chosen = [0] * machines, {}
    for job in sorted(range(len(sizes)), key=lambda job: -sizes[job]):
        chosen[job] = lightest(loads)
        loads[chosen[job]] += sizes[job]
    return [chosen[job] for job in range(len(sizes))]


def test_check_plays_an_adversary_against_the_scheduler(tmp_path):
    rh.adversary(4, evals=100).save(tmp_path / "a.json")
    assert rh.check(tmp_path / "a.json", lambda loads, size: 0, claim=3).verdict == "violated"


def test_an_endless_loop_ends_with_its_jobs():
    def place(loads, size):
        while loads[0]:
            try:
                loads.index(-1)
            except Exception:  # noqa: BLE001, S112
                continue
        return 0

    with pytest.raises(rh.SchedulerError, match="stopped answering") as caught:
        rh.search(place, 4, time=0.2)
    assert len(caught.value.jobs) == 2


@pytest.mark.parametrize(
    "scheduler", ["lambda loads, size: sorted(range(8), key=loads.__getitem__)[0]", "'mr'"]
)
def test_a_search_in_a_daemon_thread_lets_python_exit(scheduler):
    script = f"""import threading, time
threading.Thread(target=lambda: rh.search({scheduler}, 8, time=50, progress=max), daemon=True).start()
time.sleep(0.3)"""
    assert [(it.returncode, it.stderr) for it in map(run, [script] * 3)] == [(0, "")] * 3


def test_a_scheduler_that_differs_between_processes_is_suspected_of_it(tmp_path):
    place = "place = lambda loads, size: 0 if hash('a') == FIRST else loads.index(min(loads))\n"
    path = repr(str(tmp_path / "w.json"))
    saved = run(
        f"FIRST = hash('a')\n{place}rh.evaluate(place, [1, 1], 2).save({path}); print(FIRST)",
        PYTHONHASHSEED="1",
    )
    assert (
        "PYTHONHASHSEED"
        in run(f"FIRST = {saved.stdout}{place}rh.check({path}, place)", PYTHONHASHSEED="2").stderr
    )


def test_jobs_and_optima_can_be_pickled(tmp_path):
    (tmp_path / "jobs").write_text("1.5\n1.5\n2\n")
    file = rh.load(tmp_path / "jobs")
    best = rh.optimum(file, 2)
    file_again, best_again = pickle.loads(pickle.dumps((file, best)))
    assert (file_again, file_again.jobs, best_again.assignment) == (
        file,
        file.jobs,
        best.assignment,
    )
    assert "scaled by 10" in str(rh.evaluate("list", file_again, 2))


@pytest.mark.parametrize("lines", ["2,4-5", [2, range(4, 6)], (2, 4, 5)])
def test_load_takes_lines_and_columns_by_number(tmp_path, lines):
    (tmp_path / "jobs.csv").write_text("a,b,c\nx,y,z\n1,2,3\n?\n?\n4,5,6\n")
    assert rh.load(tmp_path / "jobs.csv", column=3, skip_lines=lines, unit=0.5).jobs == [3, 6]


def test_a_table_is_not_taken_for_its_labels():
    class Frame:
        ndim = 2

        def __iter__(self):
            return iter([1, 2])

    for table in (Frame(), np.ones((2, 2))):
        with pytest.raises(TypeError, match="pass one column"):
            rh.optimum(table, 2)
