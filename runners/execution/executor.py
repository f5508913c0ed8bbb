"""Executes runs in parallel through joblib, on this machine or on a Dask cluster."""

import pickle
import queue
import threading
import time
import uuid
import warnings
from collections.abc import Callable, Sequence
from contextlib import ExitStack

import joblib

from runners.execution import supervisor
from runners.execution.cluster import Cluster
from runners.protocol.run import Run
from runners.store.records import Record

GATHER_SECONDS = 0.25  # runs that finish this close together are stored together
QUEUED_ON_CLUSTER = 500  # so that workers that join later find work

Arrivals = queue.SimpleQueue[Record | Exception]


def execute_all(
    runs: Sequence[Run],
    receive: Callable[[list[Record]], None],
    jobs: int,
    scheduler: str | None = None,
    timeout: float | None = None,
) -> None:
    """Start the runs in order, and pass their records to `receive` as they finish."""
    campaign = uuid.uuid4().hex
    arrivals: Arrivals = queue.SimpleQueue()
    with ExitStack() as cleanup:
        cleanup.callback(supervisor.stop, campaign)
        cluster = Cluster(scheduler) if scheduler else None
        if cluster:
            cleanup.callback(cluster.close, campaign)
            queued = max(QUEUED_ON_CLUSTER, 2 * cluster.wait_for_workers())
            # With one job, joblib would run the tasks here and not on the cluster.
            backend, parallel = "dask", {"n_jobs": -1, "pre_dispatch": queued}
        else:
            # Each thread only waits for its child process.
            backend, parallel = "threading", {"n_jobs": min(jobs, len(runs))}
        arguments = (runs, campaign, timeout, backend, parallel, arrivals)
        threading.Thread(target=_dispatch, args=arguments, daemon=True).start()

        outstanding = len(runs)
        try:
            while outstanding:
                deadline = time.monotonic() + GATHER_SECONDS
                while arrivals.qsize() < outstanding and time.monotonic() < deadline:
                    time.sleep(0.02)
                outstanding -= _pass_on(arrivals, receive)
                if cluster and outstanding:
                    cluster.check()
        except KeyboardInterrupt:
            _pass_on(arrivals, receive)
            raise


def _pass_on(arrivals: Arrivals, receive: Callable[[list[Record]], None]) -> int:
    arrived = [arrivals.get() for _ in range(arrivals.qsize())]
    records = [item for item in arrived if not isinstance(item, Exception)]
    if records:
        receive(records)
    for item in arrived:
        if isinstance(item, Exception):
            raise OSError(f"the runs could not go on: {type(item).__name__}: {item}") from item
    return len(records)


def _dispatch(
    runs: Sequence[Run],
    campaign: str,
    timeout: float | None,
    backend: str,
    parallel: dict[str, int],
    arrivals: Arrivals,
) -> None:
    task = joblib.delayed(supervisor.supervise)
    tasks = (task(pickle.dumps(run), campaign, timeout) for run in runs)
    warnings.filterwarnings("ignore", r".*tasks (have been|which were still)", module="joblib")
    try:
        with joblib.parallel_config(backend):
            pool = joblib.Parallel(batch_size=1, return_as="generator_unordered", **parallel)
            for record in pool(tasks):
                if record is None:
                    return
                arrivals.put(record)
    except Exception as error:
        arrivals.put(error)
