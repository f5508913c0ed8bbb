"""What a piece of code consists of, found by reading it and never by importing it."""

import ast
import hashlib
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from importlib import metadata, util
from pathlib import Path

PROJECT_ROOT = Path(__file__).resolve().parent.parent
PROJECT_PACKAGES = ("phoenics", "objectives", "oregonator", "baselines", "runners", "figures")
# Asking the environment which distribution holds a module is slow, and needs it installed.
DISTRIBUTIONS = {"skopt": "scikit-optimize", "sklearn": "scikit-learn"}


@dataclass
class Code:
    """Source files, and the outside libraries that they import."""

    files: dict[Path, bytes] = field(default_factory=dict)
    libraries: set[str] = field(default_factory=set)
    required: set[str] = field(default_factory=set)  # imported unconditionally

    def add_module(self, module: str, root: Path = PROJECT_ROOT) -> "Code":
        path = _module_file(root.joinpath(*module.split(".")))
        return self if path is None else self.add_file(path, root, module.split(".")[0])

    def add_file(self, path: Path, root: Path, package: str | None = None) -> "Code":
        """Add a file, and all that it imports from this project or from `root`.

        With `package`, the rest of `root` counts as outside libraries.
        """
        if path in self.files:
            return self
        self.files[path] = path.read_bytes()
        tree = parse(path, self.files[path])
        for node, module, members in _imports(tree):
            top = module.split(".")[0]
            if level := getattr(node, "level", 0):
                home, owner = path.parents[level - 1], package
            elif top in PROJECT_PACKAGES:
                home, owner = PROJECT_ROOT, top
            elif top in sys.stdlib_module_names:
                continue
            elif top == package or (package is None and _is_local(root, top)):
                home, owner = root, package
            else:
                self.libraries.add(top)
                if node in tree.body:
                    self.required.add(top)
                continue
            base = home.joinpath(*module.split("."))
            for member in members:
                if found := _module_file(base / member) or _module_file(base):
                    self.add_file(found, root if level else home, owner)
        return self

    def digest(self) -> str:
        """Changes with the code, but not with its comments, docstrings, layout or location."""
        return short_hash(*sorted(_essence(path, source) for path, source in self.files.items()))

    def versions(self) -> dict[str, str]:
        return dict(filter(None, map(installed, sorted(self.libraries))))

    def missing(self) -> list[str]:
        """The distributions that must be installed before this code can be imported."""
        absent = [name for name in sorted(self.required) if util.find_spec(name) is None]
        return [DISTRIBUTIONS.get(name, name) for name in absent]


def short_hash(*parts: str) -> str:
    return hashlib.sha256("\0".join(parts).encode()).hexdigest()[:12]


def parse(path: Path, source: bytes) -> ast.Module:
    try:
        return ast.parse(source, str(path))
    except (SyntaxError, ValueError) as error:
        raise ValueError(f"{path} is not valid Python in UTF-8: {error}") from None


@cache
def _essence(path: Path, source: bytes) -> str:
    tree = parse(path, source)
    for node in ast.walk(tree):
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef) and ast.get_docstring(
            node
        ):
            node.body = node.body[1:]
    return ast.unparse(tree)


def _imports(tree: ast.Module) -> Iterator[tuple[ast.stmt, str, list[str]]]:
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from ((node, alias.name, [""]) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield node, node.module or "", [alias.name for alias in node.names]


def _module_file(base: Path) -> Path | None:
    candidates = (base / "__init__.py", base.with_name(base.name + ".py"))
    return next((path for path in candidates if path.is_file()), None)


def _is_local(root: Path, name: str) -> bool:
    return _module_file(root / name) is not None or any((root / name).glob("*.py"))


@cache
def installed(module: str) -> tuple[str, str] | None:
    name = DISTRIBUTIONS.get(module, module)
    try:
        return name, metadata.version(name)
    except metadata.PackageNotFoundError:
        if not module.isidentifier() or util.find_spec(module) is None:
            return None
    owners = metadata.packages_distributions().get(module)
    return (owners[0], metadata.version(owners[0])) if owners else None
