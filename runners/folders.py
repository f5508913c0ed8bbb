"""Where results and reports are kept."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
IN_CHECKOUT = not (PACKAGE / "reference").is_dir()  # a wheel carries the reference inside
REFERENCE = PACKAGE.parent / "results" / "reference" if IN_CHECKOUT else PACKAGE / "reference"
FRESH = Path("results", "fresh")
REPORT = Path("report")

# Inside a results folder. Readers pass over names that start with `_`.
THRESHOLDS, FIDELITY, ABLATION, SPEED = "_thresholds", "_fidelity", "_ablation", "_speed.json"
