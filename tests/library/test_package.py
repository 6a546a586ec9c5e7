"""The `carrier` package: its cache, its errors and its cell for IPython."""

import os
import pickle
import subprocess
import sys
from pathlib import Path

import carrier
import pytest
from conftest import CARRIER, ROWS, load
from test_process import python

SUM = "∇R:0:0←SUM V:1:0\nR←+/V\n∇\n"
LOOKUP = "N←⎕NUM ⎕READ 'number'\n∇R:0:0←NEXT X:0:0\nR←⌊N ⋄ N←N+1\n∇\n"
CALL = f"import carrier; print(carrier.compile({SUM!r}).SUM([[1, 2]])[0])"


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    """The folder of the entries. The command notes each build in `builds`."""
    (tmp_path / "command").write_text(f'#!/bin/sh\n[ $1 = build ] && echo >>{tmp_path}/builds\nexec {CARRIER} "$@"\n')
    (tmp_path / "command").chmod(0o700)
    monkeypatch.setenv("CARRIER_COMMAND", str(tmp_path / "command"))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.chdir(tmp_path)
    return tmp_path / "cache/carrier/libraries"


def builds():
    return len(Path("builds").read_text())


def test_a_text_is_built_once_for_each_compiler(cache):
    module = carrier.compile(SUM)
    assert module.SUM([[1, 2], []]).to_pylist() == [3, 0] and dir(module) == ["CarrierError", "SUM"]
    assert carrier.compile(SUM).SUM([[4]]).to_pylist() == [4]
    assert (python(CALL, ".").stdout, builds()) == ("3\n", 1)
    assert carrier.compile(SUM.replace("+", "×")).SUM([[2, 3]]).to_pylist() == [6]
    os.utime("command", (0, 0))
    carrier.compile(SUM)
    assert builds() == 3
    assert [path.stat().st_mode & 0o077 for path in (cache.parent, cache, *cache.iterdir())] == [0] * 5


def test_a_file_gives_the_module_that_a_build_does(rows):
    module = carrier.load(ROWS)
    assert module.__name__ == "rows" and dir(module) == dir(rows) and module.SCALED(2) == rows.SCALED(2)
    with pytest.raises(FileNotFoundError):
        carrier.load("missing.apl")


def test_each_compilation_runs_the_top_level():
    with pytest.raises(Exception, match="FILE ERROR"):
        carrier.compile(LOOKUP)
    modules = []
    for number in "12":
        Path("number").write_text(number)
        modules.append(carrier.compile(LOOKUP))
    assert [module.NEXT(0)[0].as_py() for module in modules * 2] == [1, 2, 2, 3] and builds() == 1
    assert all(pickle.loads(pickle.dumps(module.NEXT)) is module.NEXT for module in modules)


def test_a_worker_keeps_the_pickles_of_two_compilations_apart():
    Path("number").write_text("1")
    first, second = carrier.compile(LOOKUP).NEXT, carrier.compile(LOOKUP).NEXT
    Path("in").write_bytes(pickle.dumps([pickle.dumps(function) for function in (first, first, second)]))
    elsewhere = "import pickle; print(*(int(pickle.loads(f)(0)[0].as_py()) for f in pickle.load(open('in', 'rb'))))"
    assert python(elsewhere, ".", PYTHONPATH="").stdout == "1 2 1\n"


def test_two_files_with_one_text_have_their_own_variables():
    Path("number").write_text("1")
    for folder in "ab":
        Path(folder).mkdir()
        Path(folder, "same.apl").write_text(LOOKUP, "utf-8")
        subprocess.run([CARRIER, "build", "--lib", "same.apl", "-o", "."], cwd=folder, check=True)
    modules = [carrier.load("a/same.apl"), carrier.load("b/same.apl"), *(load(Path(f, "same.py")) for f in "aba")]
    assert [module.NEXT(0)[0].as_py() for module in modules] == [1] * 5


def test_an_import_that_failed_is_tried_afresh():
    Path("late.apl").write_text(LOOKUP, "utf-8")
    subprocess.run([CARRIER, "build", "--lib", "late.apl", "-o", "."], check=True)
    with pytest.raises(Exception, match="FILE ERROR"):
        load(Path("late.py"))
    Path("number").write_text("5")
    assert load(Path("late.py")).NEXT(0).to_pylist() == [5]


def test_compiling_again_keeps_no_file_open():
    carrier.compile(SUM)
    before = len(os.listdir("/proc/self/fd"))
    assert [carrier.compile(SUM).SUM([n])[0].as_py() for n in range(20)] == list(range(20))
    assert len(os.listdir("/proc/self/fd")) <= before


def test_a_function_may_have_any_name_and_be_pickled():
    module = carrier.compile(SUM.replace("SUM", "key") + SUM.replace("SUM", "image"))
    Path("in").write_bytes(pickle.dumps([module.key, module.image]))
    elsewhere = "import pickle; print(*(f([1, 2])[0] for f in pickle.load(open('in', 'rb'))))"
    assert python(elsewhere, ".", PYTHONPATH="").stdout == "3 3\n"


def test_an_included_file_counts_as_content():
    source = ":Include 'lib/outer.apl'\n∇R:0:0←SCALED X:0:0\nR←SCALE×X\n∇\n"
    Path("lib").mkdir()
    Path("main.apl").write_text(source, "utf-8")
    Path("lib/outer.apl").write_text(":Include 'inner.apl'")
    for scale in (2, 3, 2):
        Path("lib/inner.apl").write_text(f"SCALE←{scale}", "utf-8")
        for module in (carrier.compile(source), carrier.load("main.apl")):
            assert module.SCALED(1).to_pylist() == [scale]
    assert builds() == 4
    Path("lib/inner.apl").unlink()
    with pytest.raises(carrier.CompileError, match="FILE ERROR"):
        carrier.compile(source)


def test_a_damaged_entry_is_built_again(cache):
    carrier.compile(SUM)
    (entry,) = cache.iterdir()
    whole = entry.read_bytes()
    flipped = [whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1 :] for at in (66, 500, len(whole) // 2)]
    for count, damaged in enumerate([b"", whole[:-1], *flipped], 2):
        entry.write_bytes(damaged)
        assert carrier.compile(SUM).SUM([1, 2]).to_pylist() == [3]
        assert (builds(), entry.read_bytes() == whole) == (count, True)


def test_what_others_could_have_written_is_not_loaded(cache):
    carrier.compile(SUM)
    (entry,) = cache.iterdir()
    entry.chmod(0o666)
    cache.chmod(0o777)
    carrier.compile(SUM)
    assert (builds(), entry.stat().st_mode & 0o777, cache.stat().st_mode & 0o777) == (2, 0o600, 0o700)


def test_processes_fill_the_cache_at_once(cache):
    processes = [subprocess.Popen([sys.executable, "-c", CALL], stdout=subprocess.PIPE) for _ in range(4)]
    assert [process.communicate()[0] for process in processes] == [b"3\n"] * 4
    count = builds()
    carrier.compile(SUM)
    assert (builds(), len(list(cache.iterdir()))) == (count, 1)


def test_the_cache_forgets_what_has_gone_unused(cache):
    cache.mkdir(parents=True)
    for number in range(carrier._cache.MAX_ENTRIES):
        (cache / str(number)).touch()
        os.utime(cache / str(number), (number, number))
    carrier.compile(SUM)
    assert len(list(cache.iterdir())) == carrier._cache.MAX_ENTRIES and not (cache / "0").exists()


def test_it_works_without_a_cache():
    Path("cache").touch()
    with pytest.warns(RuntimeWarning, match="cannot use its cache"):
        assert carrier.compile(SUM).SUM([1, 2]).to_pylist() == [3]


def test_an_error_has_the_diagnostic(cache, monkeypatch):
    with pytest.raises(carrier.CompileError) as caught:
        carrier.compile(SUM.replace("+/V", "(+/V"))
    assert str(caught.value).startswith("SYNTAX ERROR: this has no closing )\n  at -:2:3, in SUM")
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)
    monkeypatch.setenv("CC", "no-such-compiler")
    with pytest.raises(carrier.CompileError, match="cannot find `no-such-compiler`"):
        carrier.compile(SUM)
    assert not list(cache.iterdir())


def test_a_cell_defines_its_functions():
    cells = ["%load_ext carrier", f"%%carrier\n{SUM}", "print(SUM([[1, 2]])[0])", "%%carrier\n1+"]
    session = "from IPython import InteractiveShell\nshell = InteractiveShell.instance()\n"
    printed = python(session + f"for cell in {cells!r}: shell.run_cell(cell)", ".", IPYTHONDIR="ipython").stdout
    assert printed.startswith("3\nSYNTAX ERROR: this needs a value on its right\n") and "Traceback" not in printed


def test_a_cell_that_runs_again_reads_its_files_again():
    again = [f"%%carrier\n{LOOKUP}", "print('got', int(NEXT(0)[0].as_py()))"]
    writes = [[f"_ = open('number', 'w').write('{number}')", *again] for number in (3, 8)]
    cells = ["%load_ext carrier", again[0], *writes[0], *writes[1]]
    session = "from IPython import InteractiveShell\nshell = InteractiveShell.instance()\n"
    printed = python(session + f"for cell in {cells!r}: shell.run_cell(cell)", ".", IPYTHONDIR="ipython").stdout
    assert "FILE ERROR" in printed and printed.endswith("got 3\ngot 8\n")


def test_a_warning_shows_each_time_though_the_library_is_cached(capsys):
    program = "RANK←⍴⍴(2⍴2)⍴0\n" + SUM
    for _ in range(2):
        carrier.compile(program)
        assert capsys.readouterr().err.startswith("warning: ⍴⍴A is not the rank")
    carrier.compile(SUM)
    assert (capsys.readouterr().err, builds()) == ("", 2)
    cells = ["%load_ext carrier", f"%%carrier\n{program}"]
    session = "from IPython import InteractiveShell\nshell = InteractiveShell.instance()\n"
    said = python(session + f"for cell in {cells!r}: shell.run_cell(cell)", ".", IPYTHONDIR="ipython").stderr
    assert "warning: ⍴⍴A" in said
