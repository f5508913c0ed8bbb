"""Notes which files a user's code reads. It cannot be undone, so it needs a process of its own."""

import os
import site
import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from baselines.discovery.user_files import UserFile, in_project
from runners.store.data_files import signature

NOT_DATA = (".pyc", ".nbi", ".nbc", ".so")
SYSTEM = ("/proc", "/sys", "/dev", "/etc", "/usr/share", "/usr/lib", "~/.cache", "~/.config")
CLOCK_SLACK = 0.02  # seconds by which a file's time can lag


class FileWatch:
    def __init__(self, sources: Sequence[UserFile]) -> None:
        self._started, self._modules = time.time() - CLOCK_SLACK, set(sys.modules)
        self._read = {str(path) for source in sources for path in source.named_files()}
        self._written: set[str] = set()
        self._code = {path for source in sources for path, _ in source.sources}
        sys.addaudithook(self._note)

    def signatures(self) -> dict[str, str]:
        """What the run wrote is its output. Code in the snapshot is in the fingerprint."""
        modules = [
            module for name, module in sys.modules.copy().items() if name not in self._modules
        ]
        imported = {getattr(module, "__dict__", {}).get("__file__") for module in modules}
        libraries = [
            *site.getsitepackages(),
            site.getusersitepackages(),
            os.path.dirname(os.__file__),
        ]
        foreign = tuple(os.path.expanduser(each) + os.sep for each in (*libraries, *SYSTEM))
        found = {}
        for name in sorted({each for each in self._read | imported if each} - self._written):
            if name.startswith(foreign) or name.endswith(NOT_DATA):
                continue
            with suppress(OSError):
                path = Path(name).resolve()
                is_input = (
                    path.is_file() and not self._started <= path.stat().st_mtime <= time.time()
                )
                if is_input and path not in self._code and not in_project(path):
                    found[os.path.abspath(name)] = signature(path)
        return found

    def _note(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open" and not isinstance(arguments[0], int):
            writes = arguments[2] & (os.O_WRONLY | os.O_TRUNC)
            (self._written if writes else self._read).add(
                os.path.abspath(os.fsdecode(arguments[0]))
            )
