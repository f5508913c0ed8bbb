"""The report: one HTML page that needs no other file and no network."""

import base64
from collections.abc import Mapping, Sequence
from pathlib import Path

import jinja2

from figures.page.answer import Answer
from figures.page.contents import OPENING, SECTIONS
from figures.page.item import Item
from figures.page.table_formats import cells
from runners.analysis.claims.verdict import Word
from runners.protocol import paper
from runners.store.folders import IN_CHECKOUT

CLASSES = {word.value: word.name.lower() for word in Word}
LONGEST_OPEN_TABLE = 12  # rows


def render(items: Mapping[str, Item], answer: Answer, notes: Sequence[str] = ()) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"cells": cells, "base64": lambda png: base64.b64encode(png).decode()}
    environment.tests["picture"] = lambda content: isinstance(content, bytes)
    return environment.get_template("report.html.jinja").render(
        sections={title: [items[name] for name in names] for title, names in SECTIONS.items()},
        answer=answer,
        opening=items[OPENING],
        titles={name: item.title for name, item in items.items() if item.parts},
        longest_open_table=LONGEST_OPEN_TABLE,
        notes=notes,
        classes=CLASSES,
        stand_in_note=paper.STAND_IN_NOTE,
        redraw="python figures/%s.py" if IN_CHECKOUT else "phoenics-report --only %s",
    )
