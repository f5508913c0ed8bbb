"""The claims that the paper makes in words."""

from collections.abc import Sequence

import numpy as np

import objectives
from runners.analysis.cells import Cell, Results
from runners.analysis.claims import rules
from runners.analysis.claims.rules import Finding, Verdict, at_least, every, tally
from runners.analysis.significance import Contrast, is_better
from runners.protocol import paper, studies
from runners.protocol.problems import OREGONATOR
from runners.store.timings import Rows

DIMS = range(2, 21)
GP, RF = paper.STAND_INS["GP"], paper.STAND_INS["RF"]


def regret_contrast(first: Cell, second: Cell) -> Contrast:
    return Contrast.of(first.regrets(), second.regrets(), first.setting.objective)


def speed_contrast(first: Cell, second: Cell) -> Contrast:
    threshold, limit = paper.THRESHOLDS[first.setting.objective], min(first.limit, second.limit)
    ours, theirs = first.hits(threshold, limit), second.hits(threshold, limit)
    _, left, right = np.intersect1d(ours.seeds, theirs.seeds, return_indices=True)
    return Contrast(np.log10(ours.spent[left] / theirs.spent[right]))


def by_function(results: Results, rival: str, p: int = 1) -> list[Contrast]:
    """PHOENICS at p = 4 against a rival, on each of the 15 functions."""
    return [
        regret_contrast(results.cell("phoenics", name), results.cell(rival, name, p))
        for name in objectives.NAMES
    ]


def batch_contrasts(results: Results) -> list[list[Contrast]]:
    return [by_function(results, studies.lambda_label(lam)) for lam in studies.LAMBDAS]


def better_than_all(rivals: Sequence[Sequence[Contrast]]) -> list[Finding]:
    """For rivals[rival][problem], tested as one family."""
    findings = is_better([contrast for row in rivals for contrast in row])
    problems = len(rivals[0])
    return [every(findings[problem::problems]) for problem in range(problems)]


def against_the_stand_ins(results: Results) -> list[Verdict]:
    forest, process = (is_better(by_function(results, rival)) for rival in (RF, GP))
    named = zip(objectives.NAMES, process, strict=True)
    others = {name: finding for name, finding in named if name not in paper.CONVEX}
    lost = ", ".join(name for name, finding in others.items() if finding is False)
    return [
        _counted("Beats RF on all 15 functions", 15, forest),
        _counted("Beats GP on 12 of the 15 functions", 12, process),
        _counted("Loses to GP only on the three convex functions", 12, list(others.values()), lost),
    ]


def batches_help(results: Results) -> Verdict:
    findings = better_than_all(batch_contrasts(results))
    return _counted("Batches of 4 beat every fixed λ on 12 of the 15 functions", 12, findings)


def sign_of_lambda(results: Results) -> list[Verdict]:
    favoured = {"ackley": 1, "schwefel": 1, "discrete-ackley": -1}
    contrasts = [
        speed_contrast(*(results.cell(studies.lambda_label(s * lam), name, 1) for s in (1, -1)))
        for name, lam in favoured.items()
    ]
    return [
        Verdict(
            f"λ = {lam} is faster than λ = {-lam} on {name}",
            "a ratio below 1",
            contrast.ratio_text(),
            finding,
            "speed",
        )
        for (name, lam), contrast, finding in zip(
            favoured.items(), contrasts, is_better(contrasts), strict=True
        )
    ]


def best_schedule(results: Results) -> Verdict:
    rivals = [
        [
            speed_contrast(results.cell("phoenics", name), results.cell(label, name))
            for name in paper.FOUR
        ]
        for label in map(studies.precision_label, (1, 3))
    ]
    verdict = _counted("n² is the best precision schedule", 3, better_than_all(rivals))
    return verdict._replace(rule="speed")


def dimensions(results: Results) -> list[Verdict]:
    verdicts = []
    for name, dims in (("ackley", DIMS), ("dejong", range(7, DIMS.stop))):
        rivals = [
            [
                regret_contrast(*(results.cell(m, name, dim=dim) for m in ("phoenics", rival)))
                for dim in dims
            ]
            for rival in (GP, RF)
        ]
        findings = better_than_all(rivals)
        lost = [f"d = {d}" for d, finding in zip(dims, findings, strict=True) if finding is False]
        claim = f"Best of the three on {name} from d = {dims[0]} to 20"
        verdicts.append(_counted(claim, len(dims), findings, ", ".join(lost)))
    return verdicts


def linear_cost(scaling: Rows) -> list[Verdict]:
    timed = [row for row in scaling if row["method"] == "phoenics" and row["n"] >= 200]
    n, d, seconds = (np.array([row[key] for row in timed], float) for key in ("n", "d", "seconds"))
    verdicts = []
    for name, sizes, groups in (("the observations", n, d), ("the dimension", d, n)):
        slope = rules.exponent(sizes, seconds, groups)
        ours = f"{slope.text()} (fast engine)" if timed else "not timed"
        finding = rules.within(slope, -np.inf, rules.LINEAR)
        verdicts.append(Verdict(f"Cost is linear in {name}", "exponent 1", ours, finding, "slope"))
    return verdicts


def only_match(results: Results) -> Verdict:
    short, long = studies.OREGONATOR_READINGS
    matches = {
        method: results.cell(method, OREGONATOR, dim=7).curves(n).final < paper.MATCHING_LOSS
        for method, n in (("phoenics", long), (GP, short), (RF, short))
    }
    findings: list[Finding] = []
    for method, matched in matches.items():
        settled = matched.any() or len(matched) >= studies.OREGONATOR_SEEDS
        findings.append(bool(matched.any()) == (method == "phoenics") if settled else None)
    ours = ", ".join(f"{method} {hit.sum()}/{len(hit)}" for method, hit in matches.items())
    claim = "Only PHOENICS matches the Oregonator"
    return Verdict(
        claim, "no GP or RF run under 100", f"under 100: {ours}", every(findings), "match"
    )


def _counted(claim: str, needed: int, findings: list[Finding], lost: str = "") -> Verdict:
    ours = tally(findings) + (f"; lost: {lost}" if lost else "")
    return Verdict(claim, f"{needed} of {len(findings)}", ours, at_least(needed, findings), "wins")
