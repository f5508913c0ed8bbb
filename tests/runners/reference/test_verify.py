from argparse import Namespace

import numpy as np
import pandas as pd
import pytest

from runners.cli.reference_commands import verify
from runners.execution.loop import execute
from runners.protocol import studies
from runners.protocol.problems import problem
from runners.protocol.run import Run
from runners.reference import replay
from runners.store.folders import REFERENCE
from runners.store.records import thinned
from runners.store.writing import Writer

DEFAULT = {"method": "phoenics", "options": "{}"}


def record(seed=0, dim=2, **options):
    return execute(Run(studies.method("phoenics", **options), problem("dejong", dim), 4, seed, 40))


def edited_value():
    return record() | {"value": record()["value"] - 0.01 * (np.arange(40) == 30)}


def other_behaviour():
    return thinned(record(precision_exponent=1)) | DEFAULT


@pytest.mark.parametrize(
    ("make", "status", "message"),
    [
        (lambda: thinned(record()), 0, "No faults"),
        (edited_value, 1, "evaluation 31 is stored as"),
        (lambda: record() | {"best": -1.0}, 1, "not the lowest"),
        (lambda: record(seed=1) | {"seed": 0}, 1, "differs from evaluation 1 on"),
        (other_behaviour, 1, "today's code differs"),
    ],
)
def test_edited_and_stale_runs_are_caught(tmp_path, capsys, make, status, message):
    Writer(tmp_path).add([make()])
    assert verify(Namespace(results=tmp_path, method=[])) == status
    assert message in capsys.readouterr().out


@pytest.mark.parametrize(
    ("plain_options", "change", "status", "message"),
    [
        ({}, {}, 0, "rounding can explain"),
        ({}, {"fingerprint": "older/code"}, 1, "today's code differs"),
        ({}, {"seed": 9}, 1, "differs from evaluation 1 on"),
        ({"precision_exponent": 1}, {}, 1, "(d = 3, p = 4), seed 0: today's code differs"),
    ],
)
def test_a_run_may_part_only_if_its_code_is_todays_and_plainer_runs_agree(
    tmp_path, capsys, plain_options, change, status, message
):
    plain = [record(seed, **plain_options) | DEFAULT for seed in range(2)]
    parting = record(dim=3, precision_exponent=1) | DEFAULT | change
    Writer(tmp_path).add([*plain, parting])
    assert verify(Namespace(results=tmp_path, method=[])) == status
    assert message in "".join(capsys.readouterr())


def test_the_committed_runs_of_our_own_methods_are_current(capsys):
    status = verify(Namespace(results=REFERENCE, method=["phoenics", "phoenics-plus"]))
    assert status == 0, capsys.readouterr().out


def test_the_committed_results_are_small():
    assert sum(path.stat().st_size for path in REFERENCE.rglob("*")) < 25e6


def test_no_committed_file_mixes_versions():
    for path in REFERENCE.glob("*.parquet"):
        runs = pd.read_parquet(path, columns=["method", "objective", "fingerprint"])
        parts = runs["fingerprint"].str.rpartition("/")
        assert parts[0].groupby(runs["method"]).nunique().max() == 1, path
        assert parts[2].groupby(runs["objective"]).nunique().max() == 1, path


@pytest.mark.parametrize(("parting", "excused"), [(1, True), (3, False)])
def test_after_an_edit_nearly_all_runs_must_agree(monkeypatch, parting, excused):
    monkeypatch.setattr(replay, "REPLAYED", 10)
    exponents = [1] * parting + [2] * (10 - parting)
    edited = DEFAULT | {"fingerprint": "older/code"}
    runs = [record(seed, 4, precision_exponent=e) | edited for seed, e in enumerate(exponents)]
    found = [each.by_rounding for each in replay.replay_sample(runs) if each.parted_at]
    assert found == [excused] * parting
