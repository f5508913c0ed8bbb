from collections import Counter

import baselines
from runners.protocol import paper, profiles
from runners.reference import publishing
from runners.store.folders import REFERENCE
from runners.store.reading import scan


def test_the_paper_profile_is_the_full_protocol():
    runs = profiles.runs_of("paper")
    seeds = Counter(run.setting for run in runs)
    for method, p in (("phoenics", 4), ("botorch-gp", 1), ("smac-rf", 1)):
        assert seeds[method, "oregonator", 7, 0, p, max(2, p)] == 50
        for name in paper.FOUR:
            assert min(seeds[method, name, dim, 0, p, max(2, p)] for dim in range(2, 21)) == 20
            table = [r for r in runs if r.seed < 20 and r.setting[:4] == (method, name, 2, 0)]
            assert Counter((r.batch_size, r.limit) for r in table) == {
                (p, 1000): 20 for p in (1, 2, 4, 8)
            }


def test_bbob_reports_its_first_five_instances():
    runs = profiles.runs_of("reference", ["phoenics-plus"])
    bbob = [run for run in runs if run.problem.name.startswith("bbob")]
    against_hebo = {(4, 1): 24 * 2}
    assert Counter((run.batch_size, run.problem.instance) for run in bbob) == against_hebo | {
        (1, instance): 24 * 4 for instance in range(1, 6)
    }


def test_quick_runs_every_method_that_needs_no_environment():
    left_out = set(baselines.names()) - {run.method.name for run in profiles.runs_of("quick")}
    assert left_out == {"hebo", "phoenics-2020", "smac-2018"}


def test_the_committed_runs_are_exactly_those_of_the_reference_profile():
    for part, runs in publishing.planned("reference").items():
        held, lacking = publishing.split(runs, REFERENCE / part)
        assert not lacking
        assert len(held) == len(scan([REFERENCE / part])) > 0
