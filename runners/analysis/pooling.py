"""Which runs of one setting may stand together, when they come from several versions."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from runners.protocol.run import Setting
from runners.store.records import Record, improvements, is_from_todays_code, key_of

FRESH, COMMITTED = "fresh", "committed"
TOLERANCE = 1e-6
PARTS = ("the method's code", "a library's version", "the objective")
DIFFERENT = "the seeds in common give other results"
UNTESTED = "no seed in common shows that the results are the same"


class LeftOut(NamedTuple):
    setting: Setting
    seed: int
    source: str
    reason: str


def pool(records: list[Record], evaluations: int) -> tuple[list[Record], list[LeftOut]]:
    """For records with the preferred first. Versions are pooled if their common seeds agree."""
    versions: dict[tuple[str, str], list[Record]] = defaultdict(list)
    for record in records:
        committed = record["source"] == COMMITTED  # these are verified to be one version
        versions[record["source"], "" if committed else record["fingerprint"]].append(record)
    if len(versions) < 2:
        return records, []
    newest, *others = versions.values()
    others.sort(key=lambda runs: runs[0]["source"] != COMMITTED)
    if others[0][0]["source"] == COMMITTED and not _may_lead(newest, others[0], evaluations):
        newest, others[0] = others[0], newest
    kept, left_out = list(newest), []
    for runs in others:
        if same := _same_behaviour(kept, runs, evaluations):
            kept += runs
        else:
            reason = (
                f"{_changes(newest[0], runs[0])}, and {UNTESTED if same is None else DIFFERENT}"
            )
            left_out += [LeftOut(*key_of(run), run["source"], reason) for run in runs]
    return kept, left_out


def explained(left_out: Iterable[LeftOut]) -> list[str]:
    """One sentence or two for each method and reason."""
    groups: dict[tuple[str, str, str], Counter[Setting]] = defaultdict(Counter)
    for setting, _, source, reason in sorted(set(left_out)):
        groups[setting.method, source, reason][setting] += 1
    notes = []
    for (_, source, reason), counts in groups.items():
        first, *more = counts
        where = f"{first}{f' and {len(more)} more settings' if more else ''}"
        if source == COMMITTED:
            advice = "Settings without fresh runs still show the committed version."
        elif reason.endswith(UNTESTED):
            advice = "Run a seed that both have, such as 0, or draw with --no-reference."
        else:
            advice = "Run them again to renew them."
        notes.append(f"Left out: {counts.total()} {source} runs of {where}, as {reason}. {advice}")
    return notes


def _may_lead(fresh: list[Record], committed: list[Record], evaluations: int) -> bool:
    """Committed runs give way only to today's code, once it is shown to behave differently."""
    same = _same_behaviour(fresh, committed, evaluations)
    return same is not None and (same or is_from_todays_code(fresh[0]))


def _same_behaviour(first: list[Record], second: list[Record], evaluations: int) -> bool | None:
    """None if nothing shows it either way."""
    if second[0]["fingerprint"] in {run["fingerprint"] for run in first}:
        return True
    by_seed = {run["seed"]: run for run in first}
    pairs = [(by_seed[run["seed"]], run) for run in second if run["seed"] in by_seed]
    return all(_agree(*pair, evaluations) for pair in pairs) if pairs else None


def _agree(first: Record, second: Record, evaluations: int) -> bool:
    """A thin run has only its improvements and its end, which the other must share."""
    end = min(first["evaluations"], second["evaluations"], evaluations)
    steps = [run["evaluation"][improvements(run["value"])] for run in (first, second)]
    if not np.array_equal(*(each[each <= end] for each in steps)):
        return False
    common, left, right = np.intersect1d(first["evaluation"], second["evaluation"], True, True)
    left, right = left[common <= end], right[common <= end]
    values, points = ((first[name][left], second[name][right]) for name in ("value", "x"))
    both = ~np.isnan(points).any(axis=0)  # a committed run keeps few of its points
    return np.allclose(*values, TOLERANCE, 1e-12, equal_nan=True) and np.allclose(
        points[0][both], points[1][both], TOLERANCE, 1e-12
    )


def _changes(first: Record, second: Record) -> str:
    parts = zip(
        PARTS, first["fingerprint"].split("/"), second["fingerprint"].split("/"), strict=True
    )
    return f"{' and '.join(name for name, one, other in parts if one != other)} changed"
