"""Nothing is lost: faults in real processes."""

import os
import resource
import signal

import pandas as pd
import psutil
import pytest
from helpers import ROOT, command, finish, start, wait_until

import runners

USER = ROOT / "tests" / "user_files.py"
STUDY = ("runners/batch.py", "--objective", "dejong", "--budget", 12, "--out", "out")


def stored(folder):
    return runners.load(folder / "out").drop(columns=["method", "seconds"])


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_failed_runs_are_recorded_and_tried_again(tmp_path):
    study = (*STUDY, "--method", f"{USER}:Faulty", "--seeds", 9, "--jobs", 2, "--timeout", 3)
    done = command(*study, cwd=tmp_path, status=1)
    errors = pd.read_parquet(tmp_path / "out").set_index("seed")["error"]
    causes = ["out of ideas", "signal 9", "timeout of 3 s", "shape", "NaN", "outside", "EOFError"]
    for seed, cause in enumerate(causes):
        assert cause in errors[seed]
        assert f"user_files:Faulty on dejong (d = 2, p = 4), seed {seed}: " in done.stderr
    assert set(stored(tmp_path)["seed"]) == {7, 8}
    header, _, row = done.stdout.splitlines()[:3]
    assert (header.split()[-1], row.split()[-1]) == ("failed", "7")

    (tmp_path / "mended").touch()
    assert "2 stored, 7 to do" in command(*study, cwd=tmp_path).stderr
    assert stored(tmp_path)["seed"].nunique() == 9


def test_interruptions_leave_no_workers_and_the_same_results(tmp_path):
    study = (*STUDY, "--method", f"{USER}:Slow", "--seeds", 20, "--jobs", 2)
    for stop in (signal.SIGINT, signal.SIGKILL):
        files = set(tmp_path.glob("out/*.parquet"))
        process = start(*study, cwd=tmp_path, start_new_session=True)
        wait_until(lambda old=files: set(tmp_path.glob("out/*.parquet")) - old)
        workers = psutil.Process(process.pid).children(recursive=True)
        os.killpg(process.pid, stop)  # a terminal signals the whole group
        done = finish(process, timeout=20)
        wait_until(lambda ended=workers: all(map(has_ended, ended)), timeout=20)
        assert len(workers) >= 2  # each may be in a run, which has a process of its own
        assert 0 < stored(tmp_path)["seed"].nunique() < 20
        if stop == signal.SIGINT:
            assert done.returncode == 130
            assert "run the same command" in done.stderr
            assert "Traceback" not in done.stderr
    command(*study, cwd=tmp_path)

    (unbroken := tmp_path / "unbroken").mkdir()
    command(*STUDY, "--method", f"{USER}:Uniform", "--seeds", 20, "--jobs", 1, cwd=unbroken)
    pd.testing.assert_frame_equal(stored(tmp_path), stored(unbroken))


def test_two_commands_share_a_folder(tmp_path):
    study = (*STUDY, "--method", f"{USER}:Slow", "--seeds", 4, "--jobs", 1, "--first-seed")
    processes = [start(*study, first, cwd=tmp_path) for first in (0, 2)]
    assert [finish(process).returncode for process in processes] == [0, 0]
    assert stored(tmp_path).groupby("seed").size().to_dict() == dict.fromkeys(range(6), 12)


def test_a_full_disk(tmp_path):
    def allow_tiny_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

    study = (*STUDY, "--method", "random", "--seeds", 1)
    done = command(*study, cwd=tmp_path, status=2, preexec_fn=allow_tiny_files)
    assert "is full" in done.stderr
    assert list((tmp_path / "out").iterdir()) == []


@pytest.mark.parametrize("script", ["runners/batch.py", "runners/reproduce.py"])
def test_an_unwritable_folder_fails_before_any_work(tmp_path, script):
    (tmp_path / "file").touch()
    done = command(script, "--method", "random", "--out", "file/out", cwd=tmp_path, status=2)
    assert "cannot write to file/out" in done.stderr
