"""Compiles carrier APL to functions on Arrow columns.

`compile` and `load` give the module that `carrier build --lib` would write, and keep its code in a cache.
Each call runs the program's top level, and gives a module with variables of its own.
In IPython and Jupyter, `%load_ext carrier` gives the `%%carrier` cell.
"""

import marshal
import os
import sys
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import Any

from . import _cache, _compiler
from ._compiler import CompileError, Program

__all__ = ["CompileError", "compile", "load"]


def compile(source: str) -> ModuleType:
    """The bounded functions of a program's text. An `:Include` in it is relative to the current folder."""
    if not isinstance(source, str):
        raise TypeError(f"compile takes a program's text, not a {type(source).__name__}; for a file, use load")
    text = source.encode("utf-8", "replace")
    return _module(lambda: Program(None, text))


def load(path: str | os.PathLike[str]) -> ModuleType:
    """The bounded functions of a program's file."""
    file = Path(path).absolute()
    return _module(lambda: Program(file, file.read_bytes()))


def _module(read: Callable[[], Program]) -> ModuleType:
    program = read()
    key = _compiler.fingerprint(program)
    with _cache.opened() as cache:
        library = cache.get(key) if cache and key else None
        if library is None:
            library = _compiler.build(program)
            # A file that has changed meanwhile may have been built as either text.
            if cache and key and _compiler.fingerprint(read()) == key:
                cache.put(key, library)
    if library.warnings:
        print(library.warnings, end="", file=sys.stderr)
    module = ModuleType(library.name)
    # With a key of its own, it has its own variables, and its top level runs.
    vars(module).update(key=f"_carrier_{os.urandom(16).hex()}", source=library.source, image=library.image)
    exec(marshal.loads(library.code), vars(module))  # noqa: S102
    # They would hide functions of these names.
    for name in ("key", "source", "image"):
        delattr(module, name)
    return module


def load_ipython_extension(shell: Any) -> None:
    """What `%load_ext carrier` calls."""

    def carrier(line: str, cell: str) -> None:
        """Compiles the cell, and defines each of its bounded functions in the notebook."""
        if line.strip():
            raise CompileError("%%carrier takes nothing on its own line; the program goes below it")
        module = compile(cell)
        shell.push({name: getattr(module, name) for name in module.__all__ if name != "CarrierError"})

    shell.register_magic_function(carrier, "cell")
