"""Builds libraries with the `carrier` that `cargo build` leaves, or with the one that CARRIER names."""

import importlib.util
import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
CARRIER = Path(os.environ.get("CARRIER", ROOT / "target/debug/carrier")).resolve()
ROWS = Path(__file__).with_name("rows.apl")

# The package as it is in the checkout, here and in the processes that the tests start.
sys.path.insert(0, str(ROOT / "compiler/python"))
os.environ.update(PYTHONPATH=sys.path[0], CARRIER_COMMAND=str(CARRIER))


@pytest.fixture(scope="session")
def build(tmp_path_factory):
    def build(source, *flags):
        folder = tmp_path_factory.mktemp("library")
        subprocess.run([CARRIER, "build", "--lib", *flags, source, "-o", folder], check=True)
        return folder

    return build


def load(path):
    """Imports a module without putting its folder on the path, where other processes would find it."""
    spec = importlib.util.spec_from_file_location(path.stem, path)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


@pytest.fixture(scope="session")
def folder(build):
    return build(ROWS)


@pytest.fixture(scope="session")
def rows(folder):
    return load(folder / "rows.py")
