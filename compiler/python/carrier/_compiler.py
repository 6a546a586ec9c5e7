"""Runs the `carrier` command that came with this package."""

import hashlib
import marshal
import os
import subprocess
import sysconfig
import tempfile
from functools import cached_property
from importlib.util import MAGIC_NUMBER
from pathlib import Path
from typing import NamedTuple


class CompileError(Exception):
    """A program that cannot be made a library, with Carrier's diagnostic as its text."""

    __module__ = "carrier"

    def _render_traceback_(self) -> list[str]:
        """What IPython shows."""
        return str(self).splitlines()


class Program(NamedTuple):
    """The main file's text. Without a path, the command reads it from standard input."""

    path: Path | None
    text: bytes


class Library:
    """The shared library's bytes, and its module as text and as this Python's code, marshalled; and the warnings."""

    def __init__(self, name: str, source: str, code: bytes, image: bytes, warnings: str) -> None:
        self.name, self.source, self.code, self.image, self.warnings = name, source, code, image, warnings

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(self.image).hexdigest()


def command() -> Path:
    """An installer puts it in the `bin` of a folder above the package. One on the PATH may be another version."""
    if chosen := os.environ.get("CARRIER_COMMAND"):
        return Path(chosen).absolute()
    for folder in Path(__file__).parents[1:5]:
        if (found := folder / "bin/carrier").is_file():
            return found
    return Path(sysconfig.get_path("scripts"), "carrier")


def _run(program: Program, *arguments: str) -> subprocess.CompletedProcess[bytes]:
    file, text = (program.path, b"") if program.path else ("-", program.text)
    done = subprocess.run([command(), *arguments, file], input=text, capture_output=True, check=False)
    if done.returncode:
        said = done.stderr.decode("utf-8", "replace").rstrip()
        raise CompileError(said or f"carrier ended with status {done.returncode}")
    return done


def fingerprint(program: Program) -> str | None:
    """A digest of all that goes into the library, or None if some of that cannot be read."""
    try:
        compiler = command().stat()
    except OSError as error:
        raise CompileError(f"cannot find the compiler at {command()}; install carrier-apl again") from error
    parts: list[object] = [compiler.st_size, compiler.st_mtime_ns, os.environ.get("CC"), os.uname().machine]
    parts += [os.confstr("CS_GNU_LIBC_VERSION") if "CS_GNU_LIBC_VERSION" in os.confstr_names else None]
    parts += [MAGIC_NUMBER, program.path and program.path.name, program.text]
    # The word has zero bytes in it if the file is UTF-16 or UTF-32.
    if b"include" in program.text.replace(b"\0", b"").lower():
        try:
            included = _run(program, "emit", "files").stdout.splitlines()[1:]
            parts += [Path(os.fsdecode(path)).read_bytes() for path in included]
        except OSError:
            return None
    return hashlib.sha256(repr(parts).encode()).hexdigest()


def build(program: Program) -> Library:
    with tempfile.TemporaryDirectory(prefix="carrier-") as folder:
        done = _run(program, "build", "--lib", "-o", folder, *([] if program.path else ["--name", "program"]))
        (module,) = Path(folder).glob("*.py")
        name, source = module.stem, module.read_text("utf-8")
        # Later versions of the format give bytes that depend on what else the process holds.
        code = marshal.dumps(compile(source, f"<carrier {name}>", "exec", optimize=0), 2)
        image = module.with_name(f"lib{name}.so").read_bytes()
        return Library(name, source, code, image, done.stderr.decode("utf-8", "replace"))
