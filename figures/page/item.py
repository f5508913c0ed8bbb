"""A part of the report."""

from dataclasses import dataclass, field

import pandas as pd


@dataclass
class Item:
    """What one script made. Its docstring is the title, and then the caption."""

    name: str
    title: str
    caption: str
    parts: dict[str, bytes | pd.DataFrame] = field(default_factory=dict)  # a picture is a PNG
    open_parts: tuple[str, ...] | None = None  # by default, tables fold away if they are long
    provenance: str = ""
    needs: str = ""  # the command that makes its runs, if there are none
