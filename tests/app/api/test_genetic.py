from concurrent.futures import ThreadPoolExecutor

import pytest

import blife

PROBLEM = blife.example("example2")
SHORT = {"seed": 3, "runs": 3, "generations": 15}


@pytest.mark.parametrize("method", ["ga", "reference"])
def test_results_depend_on_neither_jobs_nor_the_executor(method):
    problem = blife.example("example1")
    settings = {"method": method, **SHORT, "generations": 8, "population": 16, "max_units": 4}
    alone = blife.solve(problem, **settings)
    assert alone.life == max(run.life or 0 for run in alone.runs)
    assert blife.solve(problem, jobs=2, **settings) == alone
    with ThreadPoolExecutor(2) as pool:
        assert blife.solve(problem, executor=pool, **settings) == alone


def test_a_dask_cluster_gives_the_same_result():
    distributed = pytest.importorskip("distributed", reason="needs the extra blife[dask]")
    settings = {"method": "ga", "polish": False, **SHORT}
    cluster = distributed.LocalCluster(
        n_workers=1,
        threads_per_worker=2,
        host="127.0.0.1",
        scheduler_port=0,
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    )
    with cluster, distributed.Client(cluster) as client:
        remote = blife.solve(PROBLEM, executor=client.get_executor(), **settings)
    assert len(remote.runs) == 3 and remote == blife.solve(PROBLEM, **settings)


def test_the_settings_reach_the_runs():
    def runs(**settings):
        return blife.solve(PROBLEM, method="ga", polish=False, **SHORT | settings).runs

    assert runs(seed=4) != runs()
    assert runs(runs=2) == runs()[:2]
    assert {run.evaluations for run in runs(population=10, generations=2)} == {30}
    assert all(run.generations < 9999 for run in runs(stall=2, generations=9999))


@pytest.mark.parametrize("method", ["ga", "reference"])
def test_the_time_limit_is_reported(method):
    solution = blife.solve(PROBLEM, method=method, generations=10**8, time_limit=0.05)
    assert solution.stopped == "time" and solution.status in ("feasible", "unknown")


def test_a_constraint_is_kept():
    def at_most_nine_units(design):
        return sum(sum(mix.values()) for mix in design.values()) - 9

    settings = {"method": "ga", "constraints": [at_most_nine_units], **SHORT}
    problem = blife.example("example1")
    assert at_most_nine_units(blife.solve(problem, **settings).design) <= 0
    with pytest.raises(blife.InputError, match="top level of a module"):
        blife.solve(problem, jobs=2, **settings)
