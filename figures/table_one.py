"""Table I: evaluations to the threshold, by batch size.

Ours is the expected running time with its 95% interval, then the successes out of the runs and the
mean among them. Runs end without success at the limit. The paper does not say how it counted such
runs, nor which λ it used at p = 1.
"""

if __name__ == "__main__":
    from _script import launch

    launch(__file__)

import pandas as pd

from figures.drawing.data import Data, NoRuns
from runners.analysis import summaries
from runners.protocol import paper, studies


def make(data: Data) -> pd.DataFrame:
    settings = [(f"phoenics, λ = {lam}", studies.lambda_label(lam), 1) for lam in studies.LAMBDAS]
    for method in ("phoenics", *paper.STAND_INS.values(), "phoenics-plus"):
        settings += [
            (method, method, p) for p in paper.BATCH_SIZES if (method, p) != ("phoenics", 1)
        ]
    table = summaries.beside_the_paper(data.results, settings, summaries.in_table_one)
    if table.empty:
        raise NoRuns("batch --p 1 2 4 8")
    return table
