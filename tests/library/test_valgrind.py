"""The C host under Valgrind's memory checker, which must find nothing."""

import subprocess

import pytest
from conftest import ROWS


@pytest.fixture(scope="module")
def host(build, folder, tmp_path_factory):
    place = tmp_path_factory.mktemp("host")
    (place / "other.apl").write_text("∇R:0:0←SCALED X:0:0\nR←2×X\n∇\n", "utf-8")
    libraries = [folder / "librows.so", build(place / "other.apl") / "libother.so"]
    flags = [flag for path in libraries for flag in (f"-I{path.parent}", f"-Wl,-rpath,{path.parent}", path)]
    subprocess.run(["cc", "-g", "-pthread", ROWS.with_name("host.c"), *flags, "-o", place / "host"], check=True)
    return place / "host"


@pytest.mark.parametrize("check", ["values", "errors", "records", "borrowing", "exact_buffers"])
def test_valgrind_is_clean(host, check):
    command = ["valgrind", "--quiet", "--error-exitcode=9", "--partial-loads-ok=no", "--fair-sched=yes", host, check]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stdout, done.stderr) == (0, "ok\n", "loaded\n")
