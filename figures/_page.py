"""The report: one HTML page that needs no other file and no network."""

from __future__ import annotations

import base64
from collections.abc import Mapping
from html import escape
from typing import TYPE_CHECKING

import pandas as pd

from figures._contents import SECTIONS
from figures._tables import cells
from runners import paper
from runners.claims.rules import WORDS
from runners.folders import IN_CHECKOUT

if TYPE_CHECKING:
    from figures._build import Item

TITLE = "PHOENICS, reproduced"
CLASSES = {WORDS[True]: "yes", WORDS[False]: "no", WORDS[None]: "open"}
CSS = """
body { font: 15px/1.5 system-ui, sans-serif; color: #1a1a1a; background: #fff;
  max-width: 1180px; margin: 0 auto; padding: 1rem 1.2rem 4rem; }
h2 { margin-top: 2.5rem; border-bottom: 2px solid #1a1a1a; }
h3 { margin: 2.2rem 0 .3rem; } h4 { margin: 1rem 0 .3rem; }
p { max-width: 90ch; margin: .4rem 0; } nav a { margin-right: 1.2rem; color: #0072b2; }
img { max-width: 100%; } code { background: #f2f2f2; padding: .1rem .3rem; }
.scroll { overflow-x: auto; } .source { color: #555; font-size: 13px; }
table { border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums; }
th, td { text-align: left; padding: .2rem .6rem; border-bottom: 1px solid #ddd; }
th { border-bottom: 1px solid #1a1a1a; vertical-align: bottom; }
td.short, .yes, .no, .open { white-space: nowrap; }
.yes { background: #d3e9f7; } .no { background: #fadfcb; } .open { background: #eee; }
"""


def render(items: Mapping[str, Item]) -> str:
    links = " ".join(f'<a href="#s{i}">{escape(name)}</a>' for i, name in enumerate(SECTIONS))
    body = [
        f"<h1>{TITLE}</h1>",
        "<p>An independent reproduction of Häse et al. (2018), arXiv:1801.01469. "
        f"{escape(paper.STAND_IN_NOTE)} PHOENICS runs on a closed form of the paper's inference, "
        "which a figure below compares with NUTS. Fresh runs come from your results folders, "
        "and committed ones ship with the suite. Bands are one and two bootstrap standard errors "
        "of the mean, or of its logarithm on a log axis. Regret is the distance of the best value "
        "from the minimum, and is drawn no lower than 10⁻⁸.</p>",
        f"<nav>{links}</nav>",
    ]
    for i, (section, names) in enumerate(SECTIONS.items()):
        body.append(f'<h2 id="s{i}">{escape(section)}</h2>')
        body += [_item(items[name]) for name in names if items[name].parts or items[name].needs]
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<link rel="icon" href="data:,"><title>{TITLE}</title><style>{CSS}</style></head>\n<body>'
        + "\n".join(body)
        + "</body></html>\n"
    )


def _item(item: Item) -> str:
    html = [f'<h3 id="{item.name}">{escape(item.title)}</h3>', f"<p>{escape(item.caption)}</p>"]
    if item.needs:
        html.append(
            f"<p>No runs are stored. <code>phoenics-bench {item.needs}</code> makes them.</p>"
        )
    for part, content in item.parts.items():
        if part:
            html.append(f"<h4>{escape(part.capitalize())}</h4>")
        if isinstance(content, bytes):
            source = f"data:image/png;base64,{base64.b64encode(content).decode()}"
            html.append(f'<img alt="{escape(item.title)}" src="{source}">')
        else:
            html.append(_table(content))
    redraw = (
        f"python figures/{item.name}.py" if IN_CHECKOUT else f"phoenics-report --only {item.name}"
    )
    html.append(f'<p class="source">{item.provenance} Redraw: <code>{redraw}</code></p>')
    return "\n".join(html)


def _table(frame: pd.DataFrame) -> str:
    header, *rows = cells(frame)
    lines = ["".join(f"<th>{escape(cell)}</th>" for cell in header)]
    lines += ["".join(map(_cell, row)) for row in rows]
    return f'<div class="scroll"><table><tr>{"</tr><tr>".join(lines)}</tr></table></div>'


def _cell(text: str) -> str:
    kind = CLASSES.get(text, "short" if len(text) < 26 else "long")
    return f'<td class="{kind}">{escape(text)}</td>'
