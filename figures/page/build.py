"""Runs the figure scripts, on all cores, and writes what they make."""

import gc
import importlib
import io
import signal
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from pathlib import Path

import joblib
from matplotlib.figure import Figure

from figures.drawing.data import Data, NoRuns
from figures.page import rendering
from figures.page.answer import answer
from figures.page.contents import SCRIPTS
from figures.page.item import Item
from figures.page.table_formats import FORMATS
from runners.analysis.pooling import explained
from runners.cli.terminal import say
from runners.store.writing import check_writable, write_atomically

DPI = 130
MOST_JOBS = 8  # each process reads all the results
SLOWEST = ("verdicts", "head_to_head", "engine_fidelity")  # first, so that no core waits at the end
SUFFIXES = (".png", ".pdf", *FORMATS)


def build(
    fresh: Sequence[Path], committed: Sequence[Path], out: Path, only: Sequence[str] | None
) -> int:
    check_writable(out)
    make = partial(_make, tuple(fresh), tuple(committed), out)
    if only:
        made = list(map(make, only))
        _data.cache_clear()
    else:
        with ProcessPoolExecutor(
            min(joblib.cpu_count(), MOST_JOBS), initializer=_prepare_process
        ) as pool:
            made = list(pool.map(make, sorted(SCRIPTS, key=lambda name: name not in SLOWEST)))
    items = {item.name: item for item in made}
    for item in items.values():
        if item.needs:
            print(f"No runs for {item.name}: `phoenics-bench {item.needs}` makes them.")
        elif only:
            print(
                f"Wrote {item.name} to {out}" if item.parts else f"{item.name} has nothing to show"
            )
    notes = explained(run for item in made for run in item.left_out) + made[0].warnings
    for note in notes:
        say(note)
    if not only:
        page = rendering.render(items, items["verdicts"].answer, notes)
        write_atomically(out / "index.html", page.encode())
        print(f"Wrote {out / 'index.html'}, with each figure and table beside it.")
    return int(bool(only) and any(item.needs for item in items.values()))


def _prepare_process() -> None:
    gc.set_threshold(50_000)  # each full collection walks all the stored runs
    # After Ctrl-C the command has the last word, and not a traceback from each process.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)


@cache
def _data(fresh: tuple[Path, ...], committed: tuple[Path, ...]) -> Data:
    return Data(fresh, committed)


def _make(fresh: tuple[Path, ...], committed: tuple[Path, ...], out: Path, name: str) -> Item:
    data = _data(fresh, committed)
    script = importlib.import_module(f"figures.{name}")
    title, _, caption = str(script.__doc__).partition("\n")
    item = Item(name, title.removesuffix("."), " ".join(caption.split()))
    item.open_parts = getattr(script, "OPEN", None)
    try:
        made = script.make(data)
    except NoRuns as absent:
        made, item.needs = {}, str(absent)
    item.provenance = data.take_provenance()
    item.left_out, item.warnings = data.left_out(), data.results.warnings
    if name == "verdicts":
        item.answer = answer(data.statements, data.table_verdicts)
    files: dict[str, bytes] = {}
    for part, content in (made if isinstance(made, dict) else {"": made}).items():
        stem = f"{name}-{part.replace(' ', '_')}" if part else name
        if isinstance(content, Figure):
            files |= _pictures(content, stem)
            item.parts[part] = files[f"{stem}.png"]
        else:
            files |= {stem + suffix: write(content).encode() for suffix, write in FORMATS.items()}
            item.parts[part] = content
    for file, content in files.items():
        write_atomically(out / file, content)
    # What an earlier call drew from other runs must not pass for part of this report.
    for stem in (
        name,
        *(f"{name}-{part.replace(' ', '_')}" for part in getattr(script, "PARTS", ())),
    ):
        for file in {stem + suffix for suffix in SUFFIXES} - set(files):
            (out / file).unlink(missing_ok=True)
    return item


def _pictures(figure: Figure, stem: str) -> dict[str, bytes]:
    png, pdf = io.BytesIO(), io.BytesIO()
    figure.set_dpi(DPI)
    if layout := figure.get_layout_engine():
        layout.execute(figure)
        figure.set_layout_engine(None)  # or each file would be laid out again, and drawn twice
    figure.savefig(png, format="png", dpi=DPI)
    figure.savefig(pdf, format="pdf", metadata={"CreationDate": None})
    return {f"{stem}.png": png.getvalue(), f"{stem}.pdf": pdf.getvalue()}
