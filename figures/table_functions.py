"""The functions, with their domains and minima.

The minima are computed from the definitions.
"""

if __name__ == "__main__":
    from _script import launch

    launch(__file__)

import pandas as pd

import objectives
from figures.drawing.data import Data
from objectives.catalogue import CATALOGUE
from runners.analysis.formatting import number


def make(_: Data) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "function": name,
            "range of each axis": "{} to {}".format(*entry.domain),
            "minimum in 2-D": number(round(objectives.get(name).minimum or 0, 10), 7),
            "dimensions": " to ".join(map(str, sorted(set(entry.dims)))),
            "optimum at the centre": "yes" if name in objectives.CENTRED else "no",
        }
        for name, entry in CATALOGUE.items()
    )
