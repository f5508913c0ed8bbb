"""What each part of phoenics-plus is worth.

How often the regret is lower with the part than without it, with ties as halves, on five
families of problems. It is a mean over problems, seeds and readings
at 25, 50, 100 and 200 evaluations, with a 95% bootstrap interval. Above 0.5, the part helps.
"""

if __name__ == "__main__":
    from _script import launch

    launch(__file__)

import pandas as pd

from figures.drawing.data import Data, NoRuns
from runners.analysis import ablation


def make(data: Data) -> pd.DataFrame:
    if (table := ablation.table(data.ablation)).empty:
        raise NoRuns("ablation")
    return table
