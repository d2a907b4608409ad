import ast
import importlib
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import flint
import pytest
from hand_certificates import changed, three_units

import blife
from blife.oracle import checker, small_checker
from blife.oracle.checker.__main__ import main

FOLDERS = [Path(module.__file__).parent for module in (checker, small_checker)]
each_folder = pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
PROBLEM = """
name = "Pompe à eau"
[objective]
mission_time = 1.000_0
[budget]
cost = 3
[[subsystem]]
name = "s"
[[subsystem.option]]
name = "a"
law = "Fixed"
reliability = "90%"
uses = { cost = 1 }
[expect]
reliability = 0.999
"""


@pytest.fixture
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("proof.json").write_text(json.dumps(three_units()))
    return tmp_path


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("text", [PROBLEM, " " + json.dumps(three_units()["problem"])])
def test_a_problem_file_is_read(here, capsys, text, encoding):
    Path("mine").write_text(text, encoding=encoding)
    assert main(["proof.json", "--problem", "mine"]) == 0
    assert capsys.readouterr().out.endswith("That is the problem in mine.\n")


@pytest.mark.parametrize(
    ("data", "status", "message"),
    [
        (PROBLEM.replace("cost = 3", "cost = 4").encode(), 1, "Rejected: the certificate is about"),
        (
            PROBLEM.replace("cost = 3", "cost = inf").encode(),
            2,
            "error: mine: each amount in budget",
        ),
        (PROBLEM.replace("1.000_0", "2020-01-01").encode(), 2, "error: mine: mission_time must be"),
        (
            PROBLEM.encode("cp1252"),
            2,
            "error: mine: the file is not Unicode text; save it as UTF-8",
        ),
        (b"a = 1\na = 2", 2, "error: mine: the file is not TOML"),
        (b"a = " + b"[" * 10**4, 2, "error: mine: the file is nested too deeply"),
    ],
    ids=range(6),
)
def test_a_problem_file_that_does_not_fit(here, capsys, data, status, message):
    Path("mine").write_bytes(data)
    assert main(["proof.json", "--problem", "mine"]) == status
    out, err = capsys.readouterr()
    assert (out if status == 1 else err).startswith(message)


def command(folder):
    return importlib.import_module(f"blife.oracle.{folder.name}.__main__").main


FIXED = 'law = "Fixed"\nreliability = "90%"'
TOML_1_1 = PROBLEM.replace("{ cost = 1 }", "{\n  cost = 1,\n}")
BEYOND_FORMAT_1 = {
    "TOML 1.1": TOML_1_1,
    "a parts table": "subsystem,option,law,reliability,cost\ns,a,fixed,0.9,1\n",
    "a workbook": (Path(__file__).parents[1] / "frozen" / "parts-1.xlsx").read_bytes(),
    "a subsystem's quantity": PROBLEM.replace('name = "s"', 'name = "s"\nquantity = 2'),
    "an option's quantity": PROBLEM.replace('name = "a"', 'name = "a"\nquantity = 2'),
    "2oo3": PROBLEM.replace('name = "s"', 'name = "s"\nk = "2oo3"'),
    "afr": PROBLEM.replace(FIXED, 'law = "exponential"\nafr = "1%"'),
    "b10d": PROBLEM.replace(FIXED, 'law = "weibull"\nshape = 2\nb10d = 1000'),
    "hours": PROBLEM.replace(FIXED, 'law = "exponential"\nhours = 1000\nfailures = 2'),
    "a rate of 0": PROBLEM.replace(FIXED, 'law = "exponential"\nrate = 0'),
    "units": PROBLEM.replace("cost = 3", "cost = 3\nunits = 3"),
}


@each_folder
@pytest.mark.parametrize("name", BEYOND_FORMAT_1)
def test_a_problem_beyond_format_1_is_refused_with_the_cure(here, capsys, folder, name):
    content = BEYOND_FORMAT_1[name]
    Path("mine").write_bytes(content if isinstance(content, bytes) else content.encode())
    status = command(folder)(["proof.json", "--problem", "mine"])
    if name == "TOML 1.1" and sys.version_info >= (3, 15):  # whose own reader takes it
        assert status == 0
        return
    assert status == 2
    out, err = capsys.readouterr()
    cures = ("TOML 1.0", "format 1", "trailing comma", "blife check CERT --problem", "to_toml")
    assert not out and all(cure in err for cure in cures)


@each_folder
def test_the_cure_works_and_is_not_offered_for_a_certificate(here, capsys, folder):
    Path("new.toml").write_text(TOML_1_1, encoding="utf-8")
    Path("mine").write_text(blife.to_toml(blife.load("new.toml")), encoding="utf-8")
    assert command(folder)(["proof.json", "--problem", "mine"]) == 0
    assert command(folder)(["mine", "--problem", "mine"]) == 2
    assert "to_toml" not in capsys.readouterr().err


@pytest.mark.parametrize("path", ["absent.json", "."])
def test_a_file_that_cannot_be_read(here, capsys, path):
    assert main([path]) == 2
    assert capsys.readouterr().err.startswith(f"error: {path}: cannot be read")


@each_folder
@pytest.mark.parametrize("flags", [[], ["-m"]])
def test_the_folder_runs_alone(here, folder, flags):
    """-S leaves out installed packages, and flint alone is put back. The terminal is ASCII."""
    shutil.copytree(folder, folder.name, ignore=shutil.ignore_patterns("__pycache__"))
    Path("packages").mkdir()
    Path("packages/flint").symlink_to(Path(flint.__file__).parent)
    for libraries in Path(flint.__file__).parents[1].glob("python_flint.libs"):
        Path("packages", libraries.name).symlink_to(libraries)
    Path("true.json").write_text(json.dumps(changed(three_units(), "problem.time_unit", "時")))
    Path("false.json").write_text(json.dumps(three_units() | {"lower": "0.001"}))
    env = os.environ | {"PYTHONPATH": "packages", "PYTHONIOENCODING": "ascii"}
    for name, status, words in [("true.json", 0, "\\u6642"), ("false.json", 1, "Rejected")]:
        arguments = [sys.executable, "-S", *flags, folder.name, name]
        done = subprocess.run(arguments, env=env, capture_output=True, text=True, check=False)
        assert (done.returncode, done.stderr) == (status, "")
        assert words in done.stdout


@each_folder
def test_no_file_beside_the_folder_is_run(here, folder):
    """A certificate may arrive with other files. `org` is one that `copy` looks for in vain."""
    shutil.copytree(folder, "checker-1.0", ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("flint", "tomllib", "hashlib", "org", "checker", "small_checker"):
        Path(f"{name}.py").write_text("import os; os._exit(0)")
    Path("false.json").write_text(json.dumps(three_units() | {"lower": "0.001"}))
    arguments = [sys.executable, "checker-1.0", "false.json"]
    done = subprocess.run(arguments, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stdout[:9], done.stderr) == (1, "Rejected:", "")


@each_folder
def test_the_source_has_no_floats_and_imports_only_flint(folder):
    for path in folder.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            assert not (isinstance(node, ast.Constant) and isinstance(node.value, float))
            assert not (isinstance(node, ast.Name) and node.id == "float")
            if isinstance(node, ast.ImportFrom):
                known = node.level == 0 and node.module.partition(".")[0] in sys.stdlib_module_names
                assert (
                    known
                    or 0 < node.level <= len(path.relative_to(folder).parts)
                    or node.module == "flint"
                )
            elif isinstance(node, ast.Import):
                tops = {alias.name.partition(".")[0] for alias in node.names}
                assert tops <= {"flint", *sys.stdlib_module_names}


@each_folder
@pytest.mark.parametrize("flags", [[], ["-m"]])
def test_without_flint_it_says_how_to_install_it(here, folder, flags):
    shutil.copytree(folder, folder.name, ignore=shutil.ignore_patterns("__pycache__"))
    arguments = [sys.executable, "-S", "-E", *flags, folder.name, "proof.json"]
    done = subprocess.run(arguments, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert "pip install python-flint" in done.stderr


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
@each_folder
@pytest.mark.parametrize(
    "line",
    [
        "proof.json >/dev/full",
        "false.json >/dev/full 2>/dev/full",
        "--help >/dev/full",
        "proof.json >&-",
        "false.json >&- 2>&-",
        "absent.json 2>/dev/full",
        "absent.json 2>&-",
        "--unknown 2>/dev/full",
    ],
)
def test_output_that_cannot_be_written_is_no_verdict(here, folder, line):
    Path("false.json").write_text(json.dumps(three_units() | {"lower": "0.001"}))
    arguments = ["sh", "-c", f'exec "$0" -E "$1" {line}', sys.executable, str(folder)]
    done = subprocess.run(arguments, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stdout) == (2, "")
    assert "Traceback" not in done.stderr and "Exception" not in done.stderr


@each_folder
@pytest.mark.parametrize("flags", [["-E"], ["-u"]], ids=["buffered", "unbuffered"])
def test_a_closed_pipe_is_no_verdict(here, folder, flags):
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "wb") as pipe:
        arguments = [sys.executable, *flags, str(folder), "proof.json"]
        done = subprocess.run(arguments, stdout=pipe, stderr=subprocess.PIPE, check=False)
    assert done.returncode == 2
    assert b"Traceback" not in done.stderr and b"Exception" not in done.stderr


@each_folder
@pytest.mark.parametrize(
    ("fault", "status"), [(ValueError, 2), (MemoryError, 2), (KeyboardInterrupt, 130)]
)
def test_a_fault_of_the_checker_s_own_is_no_verdict(
    here, capsys, monkeypatch, folder, fault, status
):
    def fail(*_):
        raise fault

    monkeypatch.setattr(f"blife.oracle.{folder.name}.command.verify", fail)
    assert command(folder)(["proof.json"]) == status
    out, err = capsys.readouterr()
    assert not out and (fault.__name__ in err) == (status == 2)
