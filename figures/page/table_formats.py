"""A table as CSV, Markdown and LaTeX. Whatever a user named a thing, it stays text."""

import csv
import io
import re

import pandas as pd

_NUMERIC = re.compile(r"-([\d.e+\-,; ±\[\]]|inf)*")
_LATEX = {
    **{symbol: f"\\{symbol}" for symbol in "&%$#_{}"},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"},
    **{"[": "{[}", "]": "{]}", "*": "{*}"},  # after \\ these would be its arguments
    **{"±": r"$\pm$", "λ": r"$\lambda$", "α": r"$\alpha$", "η": r"$\eta$", "ρ": r"$\rho$"},
    **{"²": "$^2$", "³": "$^3$", "⁴": "$^4$", "⁻": "$^-$", "⁶": "$^6$", "–": "--"},
}


def cells(frame: pd.DataFrame) -> list[list[str]]:
    """The header and the rows, each cell on one line."""
    rows = [frame.columns, *frame.itertuples(index=False)]
    return [[" ".join(str(cell).split()) for cell in row] for row in rows]


def as_csv(frame: pd.DataFrame) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_no_formula, row) for row in cells(frame))
    return text.getvalue()


def as_markdown(frame: pd.DataFrame) -> str:
    rows = [[re.sub(r"([\\`*_|<>&$~]|\](?=\())", r"\\\1", c) for c in row] for row in cells(frame)]
    rows.insert(1, ["---"] * len(frame.columns))
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


def as_latex(frame: pd.DataFrame) -> str:
    header, *body = (" & ".join(map(_escaped, row)) + r" \\" for row in cells(frame))
    opening = rf"\begin{{tabular}}{{{'l' * len(frame.columns)}}}"
    return "\n".join(
        [opening, r"\hline", header, r"\hline", *body, r"\hline", r"\end{tabular}", ""]
    )


def _no_formula(cell: str) -> str:
    """A spreadsheet would run a cell that starts like a formula."""
    return f"'{cell}" if cell[:1] in tuple("=+-@") and not _NUMERIC.fullmatch(cell) else cell


def _escaped(cell: str) -> str:
    return "".join(_LATEX.get(character, character) for character in cell)


FORMATS = {".csv": as_csv, ".md": as_markdown, ".tex": as_latex}
