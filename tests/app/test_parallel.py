import math
import multiprocessing
import os
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from blife import InputError
from blife.parallel import run_all


@pytest.fixture(params=["here", "processes", "executor"])
def where(request):
    with ThreadPoolExecutor(2) as pool:
        yield {"here": {}, "processes": {"jobs": 2}, "executor": {"executor": pool}}[request.param]
    assert not multiprocessing.active_children()


def test_results_come_in_order_with_progress(where):
    calls = []
    found = run_all(math.isqrt, [9, 1, 4], progress=lambda *c: calls.append(c), label="x", **where)
    assert found == [3, 1, 2]
    assert calls[-1] == ("x", 3, 3)
    assert run_all(math.isqrt, [], **where) == []


def test_the_first_error_in_order_is_raised(where):
    with pytest.raises(ValueError, match="first"):
        run_all(int, ["1", "first", "second"], **where)


def interrupt(*_):
    raise KeyboardInterrupt


def test_ctrl_c_ends_work_that_is_under_way():
    with pytest.raises(KeyboardInterrupt):
        run_all(time.sleep, [3600] * 5, jobs=2, progress=interrupt)
    assert not multiprocessing.active_children()


def test_salvage_keeps_what_was_finished():
    def after_two(_, done, total):
        if done == 2:
            interrupt()

    assert run_all(abs, [-1, -2, -3], progress=after_two, salvage=True) == [1, 2]


def test_a_worker_that_dies_is_an_error_and_no_hang():
    with pytest.raises(InputError, match="worker process ended"):
        run_all(os._exit, [1, 1], jobs=2)


def test_processes_also_start_from_a_thread():
    found = []
    thread = threading.Thread(target=lambda: found.extend(run_all(abs, [-1, -2], jobs=2)))
    thread.start()
    thread.join()
    assert found == [1, 2]


@pytest.mark.parametrize("jobs", [0, -1, 1.5, True, "2"])
def test_bad_jobs(jobs):
    with pytest.raises(InputError, match="jobs"):
        run_all(abs, [1], jobs=jobs)
