"""What changes a fingerprint, and what must not."""

import ast
import shutil
import subprocess
import sys

import pytest
from helpers import ROOT

from baselines.discovery import fingerprints
from baselines.discovery.registry import resolve
from runners.protocol.problems import problem

PRINT = """
from runners.protocol import problems, studies
found = {name: studies.method(name).fingerprint for name in ("phoenics", "random")}
names = ("ackley", "camel", "oregonator")
print(found | {name: problems.problem(name).fingerprint for name in names})
"""
SOURCE = '''
class A:
    """Text."""
    def f(self, x: int = 0, *a, **k):
        return f"{x!r:>{a[0]}} {k['b']} é" + "", 0, False, None, b"", [*a], lambda: ...
'''


def fingerprints_in(folder):
    return ast.literal_eval(
        subprocess.check_output([sys.executable, "-B", "-c", PRINT], cwd=folder, text=True)
    )


@pytest.fixture(scope="module")
def unedited():
    return fingerprints_in(ROOT)


@pytest.mark.parametrize(
    ("file", "old", "new", "changed"),
    [
        ("runners/execution/loop.py", "np.random.seed(seed)", "pass", {"phoenics", "random"}),
        ("objectives/continuous.py", "def camel(x: Array", "def camel(x: Array = 0", {"camel"}),
        ("objectives/catalogue.py", "(-32, 32)", "(-30, 30)", {"ackley"}),
        (
            "objectives/catalogue.py",
            "CATALOGUE = {",
            'CATALOGUE = {"new": Entry(abs, (0, 1), 0),',
            set(),
        ),
        ("phoenics/plus/plateau.py", "POOL = 160", "POOL = 9", set()),
    ],
)
def test_an_edit_touches_only_what_it_can_change(tmp_path, unedited, file, old, new, changed):
    for package in fingerprints.PROJECT_PACKAGES:
        shutil.copytree(
            ROOT / package, tmp_path / package, ignore=shutil.ignore_patterns("__pycache__")
        )
    (tmp_path / file).write_text((ROOT / file).read_text().replace(old, new))
    assert (tmp_path / file).read_text() != (ROOT / file).read_text()
    edited = fingerprints_in(tmp_path)
    assert {name for name in edited if edited[name] != unedited[name]} == changed


def test_every_python_gives_the_same_digest(tmp_path):
    (tmp_path / "a.py").write_text(SOURCE, encoding="utf-8")
    assert fingerprints.file_digest(tmp_path / "a.py") == "111d4f8d29bb"


def test_the_start_of_a_package_counts(tmp_path):
    (tmp_path / "pkg").mkdir()
    (tmp_path / "pkg/sub.py").touch()
    (tmp_path / "mine.py").write_text("import pkg.sub\n")
    digests = set()
    for step in (1, 2):
        (tmp_path / "pkg/__init__.py").write_text(f"STEP = {step}")
        digests.add(resolve(f"{tmp_path}/mine.py:Mine").digest)
    assert len(digests) == 2


@pytest.mark.parametrize(
    ("method", "libraries"),
    [
        ("smac-rf", {"scikit-learn", "scipy"}),
        ("skopt-rf", {"scikit-learn", "scipy"}),
        ("botorch-gp", {"scipy"}),
        ("optuna-gp", {"scipy"}),
    ],
)
def test_the_libraries_beneath_a_baseline_count(method, libraries):
    assert libraries <= set(resolve(method).versions)


def test_the_libraries_of_an_objective_count(tmp_path, monkeypatch):
    (information := tmp_path / "site/kinetics-1.dist-info").mkdir(parents=True)
    (tmp_path / "site/kinetics.py").touch()
    (tmp_path / "fit.py").write_text("import kinetics\nbounds = [(0, 1)]\ndef f(x): return 0\n")
    monkeypatch.syspath_prepend(tmp_path / "site")
    found = set()
    for version in (1, 2):
        (information / "METADATA").write_text(f"Name: kinetics\nVersion: {version}\n")
        fingerprints.installed.cache_clear()
        found.add(problem(f"{tmp_path}/fit.py:f").fingerprint)
    assert len(found) == 2
