"""Numba's `njit`, with a cache that is never stale and that may be absent."""

import hashlib
import inspect
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from numba import njit


def compiled(**options: Any) -> Callable[[Any], Any]:
    """A decorator that takes the options of `njit`."""

    def decorate(function: Any) -> Any:
        # Numba watches only the function's own file, though callees and constants from other
        # files are compiled in. It names its cache files after the function.
        function.__qualname__ += f"_{_sources_digest(Path(inspect.getfile(function)).parent)}"
        try:
            return njit(cache=True, **options)(function)
        except RuntimeError:  # there is no folder that it could write to
            return njit(**options)(function)

    return decorate


@cache
def _sources_digest(folder: Path) -> str:
    """Of the modules in the folder, and in the packages that hold it."""
    digest = hashlib.sha256()
    while (folder / "__init__.py").is_file():
        for path in sorted(folder.glob("[!.]*.py")):
            digest.update(path.read_bytes())
        folder = folder.parent
    return digest.hexdigest()[:12]
