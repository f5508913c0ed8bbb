"""`path/to/file.py:name`: a snapshot of a user's code that any worker can load."""

import sys
import tempfile
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from types import ModuleType
from typing import Any

from baselines.discovery.fingerprints import PROJECT_PACKAGES, PROJECT_ROOT, Code, short_hash


def is_user_file(spec: str) -> bool:
    return spec.endswith(".py") or ".py:" in spec


@dataclass(frozen=True)
class UserFile:
    path: Path
    attribute: str
    sources: tuple[tuple[str, bytes], ...]  # the file and the neighbours it imports, by name

    @classmethod
    def read(cls, spec: str) -> tuple["UserFile", Code]:
        location, _, attribute = spec.rpartition(":")
        if not location.endswith(".py") or not attribute.isidentifier():
            raise ValueError(f"{spec!r} must have the form path/to/file.py:name")
        path = Path(location).expanduser().resolve()
        if not path.is_file():
            raise ValueError(f"there is no file {location}")
        code = Code().add_file(path, path.parent)
        sources = tuple(
            (file.relative_to(path.parent).as_posix(), source)
            for file, source in code.files.items()
            if file == path or (file.is_relative_to(path.parent) and not _in_project(file))
        )
        return cls(path, attribute, sources), code

    @cached_property
    def label(self) -> str:
        return f"{self.path.stem}:{self.attribute}"

    def module(self) -> ModuleType:
        return _execute(self.path, self.sources)

    def load(self) -> Any:
        module = self.module()
        if not hasattr(module, self.attribute):
            defined = [
                name
                for name, value in vars(module).items()
                if getattr(value, "__module__", None) == module.__name__
            ]
            raise ValueError(
                f"{self.path.name} has no {self.attribute!r}; "
                f"it defines: {', '.join(defined) or 'no function or class'}"
            )
        return getattr(module, self.attribute)


def _in_project(file: Path) -> bool:
    return any(file.is_relative_to(PROJECT_ROOT / package) for package in PROJECT_PACKAGES)


@cache
def _execute(path: Path, sources: tuple[tuple[str, bytes], ...]) -> ModuleType:
    module = ModuleType(f"user_{short_hash(str(path), repr(sources))}")
    folder = path.parent
    # In place where possible, so that the file finds its data. On another machine, or after
    # an edit in mid-study, the snapshot is unpacked instead.
    if not all(
        (folder / name).is_file() and (folder / name).read_bytes() == source
        for name, source in sources
    ):
        vars(module)["__snapshot__"] = snapshot = tempfile.TemporaryDirectory()
        folder = Path(snapshot.name)
        for name, source in sources:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(source)

    # Two users' files may each have their own `helpers.py`.
    for name, _ in sources[1:]:
        sys.modules.pop(name.removesuffix(".py").removesuffix("/__init__").replace("/", "."), None)
    module.__file__ = str(folder / path.name)
    sys.modules[module.__name__] = module
    sys.path.insert(0, str(folder))
    # Bytecode is matched by size and second, so it could outlive a quick edit.
    writes_no_bytecode, sys.dont_write_bytecode = sys.dont_write_bytecode, True
    try:
        exec(compile(sources[0][1], module.__file__, "exec"), vars(module))
    except (Exception, SystemExit) as error:
        raise ValueError(f"{path} failed to load: {type(error).__name__}: {error}") from error
    finally:
        sys.dont_write_bytecode = writes_no_bytecode
        sys.path.remove(str(folder))
        sys.path.append(str(folder))  # for imports inside functions
    return module
