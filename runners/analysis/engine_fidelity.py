"""How far the fast engine is from NUTS, beside how far two NUTS chains are from each other."""

import json
from collections import defaultdict
from functools import lru_cache

import numpy as np
import pandas as pd

from phoenics.base.checks import Array
from phoenics.base.history import unit_values
from phoenics.paper.acquisition import Mixture, acquisition, acquisition_mixture, shares
from phoenics.paper.fast import Engine
from phoenics.paper.kernels import Kernels, prior_precision
from phoenics.paper.search import LEAST_DISTANCE, Starts, Taken, descend
from runners.analysis.formatting import number
from runners.analysis.results import Results
from runners.protocol.studies import LAMBDAS
from runners.store.records import Record

WIDTH_TARGET, PROPOSAL_TARGET = 5.0, 2.0  # percent
PROBES = 2000
RIVALS = ("fast", "chain 2")  # each is measured against chain 1


@lru_cache(maxsize=1)
def agreement(results: Results) -> pd.DataFrame:
    """One row per set of observations and rival. docs/algorithm.md defines the columns."""
    sets: dict[tuple[int, int, str], dict[int, Record]] = defaultdict(dict)
    for setting in results.by_setting:
        if setting.method.startswith("chain:"):
            (record,) = results.at(setting).runs(1)
            key = (setting.dim, record["evaluations"], setting.objective)
            sets[key][json.loads(record["options"])["chain"]] = record
    complete = [chains for _, chains in sorted(sets.items()) if len(chains) == 2]
    pairs = [(c[1], c[2]) for c in complete if np.array_equal(c[1]["value"], c[2]["value"])]
    return pd.DataFrame([row for pair in pairs for row in _compare(*pair)])


def tables(results: Results) -> dict[str, pd.DataFrame]:
    """The comparison as text, in parts that fit a page. Parts without runs are left out."""
    parts = {}
    if len(frame := agreement(results)):
        text = frame.map(lambda value: f"{value:.2f}" if isinstance(value, float) else value)
        names = ["objective", "d", "n", "against chain 1"]
        kernels = ["on a face", "width %", "centre (widths)", "surface %"]
        parts["kernels"] = text[[*names, *kernels, "divergences", "at_full_depth", "seconds"]]
        scores = text[names].copy()
        for measure in ("proposal %", "own proposal %", "minimum %", "distance"):
            columns = text[[f"{measure} λ={lam}" for lam in LAMBDAS]]
            scores[f"{measure} (λ = -1, 0, 1)"] = columns.agg(", ".join, axis=1)
        parts["proposals"] = scores
    rows = [
        {
            "method": setting.method,
            "runs": len(runs),
            "median best value": number(np.median([run["best"] for run in runs])),
            "CPU seconds per run": np.mean([run["optimizer_seconds"] for run in runs]),
        }
        for setting in results.by_setting
        if setting.method.startswith("phoenics") and (runs := results.at(setting).runs(1))
    ]
    if rows:
        runs_table = parts["runs"] = pd.DataFrame(rows)
        seconds = runs_table["CPU seconds per run"]
        runs_table["times the quickest"] = (seconds / seconds.min()).map(number)
        runs_table["CPU seconds per run"] = seconds.map(number)
    return parts


def sampled_kernels(record: Record) -> tuple[Array, Kernels]:
    """A chain's observations in the unit cube, and its kernels."""
    stored = json.loads(record["diagnostics"])
    points, centres, widths = (np.array(stored.pop(key)) for key in ("points", "centres", "widths"))
    return points, Kernels(centres, np.ones_like(centres) * widths[:, None, None], stored)


def fast_kernels(points: Array) -> Kernels:
    return Engine().fit(points, prior_precision(len(points)), np.random.default_rng(0))


def _compare(first: Record, second: Record) -> list[Record]:
    points, reference = sampled_kernels(first)
    values = np.sqrt(unit_values(first["value"]))
    centres, widths = reference.moments()
    truth = acquisition_mixture(reference, values)
    rng = np.random.default_rng(0)
    # Uniform points alone would flatter: above a few dimensions α is flat at all of them.
    around = rng.integers(len(points), size=PROBES)
    steps = rng.standard_normal((PROBES, points.shape[1])) * rng.uniform(0, 4, (PROBES, 1))
    near = np.clip(centres[around] + steps * widths[around], 0, 1)
    probes = np.concatenate([near, rng.random(near.shape)])

    known, unknown = shares(truth, probes)
    surfaces = {lam: known + lam * unknown for lam in LAMBDAS}
    search, upside_down = _Search(truth), _Search(truth._replace(values=-truth.values))
    own = {lam: search.proposal(lam, points) for lam in LAMBDAS}
    extremes = {}
    for lam, surface in surfaces.items():
        found = np.concatenate([search.minimum(lam), upside_down.minimum(-lam)])
        scores = np.append(acquisition(truth, found, lam), surface)
        extremes[lam] = float(scores.min()), float(scores.max())
    rows = []
    for rival, kernels in zip(
        RIVALS, (fast_kernels(points), sampled_kernels(second)[1]), strict=True
    ):
        rival_centres, rival_widths = kernels.moments()
        mixture = acquisition_mixture(kernels, values)
        chain = kernels.diagnostics or reference.diagnostics
        row = {
            "objective": first["objective"],
            "d": points.shape[1],
            "n": len(points),
            "on a face": int(((points == 0) | (points == 1)).any(axis=1).sum()),
            "against chain 1": rival,
            "width %": 100 * np.abs(rival_widths / widths - 1).mean(),
            "centre (widths)": np.abs((rival_centres - centres) / widths).mean(),
        }
        known, unknown = shares(mixture, probes)
        search, errors = _Search(mixture), []
        for lam, (lowest, highest) in extremes.items():
            percent = 100 / (highest - lowest)
            errors.append(percent * np.abs(known + lam * unknown - surfaces[lam]).mean())
            proposals = {
                "proposal": search.proposal(lam, points),
                "own proposal": own[lam],
                "minimum": search.minimum(lam),
            }
            for column, point in proposals.items():
                score = acquisition(truth, point, lam)[0]
                row[f"{column} % λ={lam}"] = percent * max(score - lowest, 0.0)
            row[f"distance λ={lam}"] = np.linalg.norm(proposals["proposal"] - own[lam])
        row["surface %"] = np.mean(errors)
        rows.append(row | {key: chain[key] for key in ("divergences", "at_full_depth", "seconds")})
    return rows


class _Search:
    """PHOENICS' search of one acquisition, from the same starts for each λ."""

    def __init__(self, mixture: Mixture) -> None:
        self._mixture, self._starts = mixture, Starts.draw(mixture, np.random.default_rng(1))

    def proposal(self, lam: float, measured: Array) -> Array:
        taken = Taken.around(measured, measured[:0], LEAST_DISTANCE)
        return descend(self._mixture, float(lam), self._starts, taken)[None]

    def minimum(self, lam: float) -> Array:
        """Over the whole cube, with no distance kept from the observations."""
        return self.proposal(lam, self._mixture.centres[:0])
