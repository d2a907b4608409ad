"""The command as a process: what it loads, and how it ends."""

import contextlib
import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import blife
from blife.cli.root import COMMANDS

BLIFE = [sys.executable, "-m", "blife"]
HEAVY = {"numpy", "scipy", "sympy", "mpmath", "flint", "matplotlib", "openpyxl", "jinja2", "rich"}
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and terminals")


def loaded_by(*arguments):
    code = "import sys, blife.cli; assert not blife.cli.main(); print(*sys.modules)"
    out = subprocess.check_output([sys.executable, "-c", code, *arguments])
    return HEAVY & set(out.splitlines()[-1].decode().split())


def test_help_loads_no_numerical_library():
    assert loaded_by("--help") == set()


def test_solving_the_papers_example_loads_numpy_alone(run):
    Path("p.toml").write_text(run("example example2").out, "utf-8")
    assert loaded_by("solve", "p.toml") == {"numpy"}


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_help(run, command):
    assert f"  {command} " in run("--help").out
    ran = run(f"{command} -h")
    assert ran.status == 0 and ran.out.startswith(f"Usage: blife {command}")


def test_version(run):
    assert run("--version") == (0, f"blife {blife.__version__}\n", "")


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("", "Commands:"),
        ("slove", "Did you mean 'solve'?"),
        ("solve", "FILE"),
        ("solve none.toml", "none.toml: cannot be read"),
        ("solve pumps.toml --alpah 0.1", "--alpha"),
    ],
)
def test_misuse(run, line, words):
    ran = run(line)
    assert (ran.status, ran.out) == (2, "") and words in ran.err


def test_each_mistake_in_a_file_has_its_own_line(run, edit):
    edit("mtbf = 1000", "mtbf = -1")
    edit("alpha = 0.1", "alpha = 10")
    lines = run("solve pumps.toml").err.splitlines()
    assert len(lines) == 2 and all(line.startswith("error: pumps.toml") for line in lines)


def test_ctrl_c_outside_a_search(run, monkeypatch):
    def interrupted(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("blife.api.evaluate", interrupted)
    assert run("evaluate pumps.toml --design 1") == (130, "", "Interrupted.\n")


@posix
def test_a_closed_pipe_ends_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    ran = subprocess.run([*BLIFE, "example", "example2"], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (ran.returncode, ran.stderr) == (141, b"")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_a_full_disk_is_an_error():
    with open("/dev/full", "w") as full:
        ran = subprocess.run([*BLIFE, "example"], stdout=full, stderr=subprocess.PIPE, text=True)
    assert (ran.returncode, ran.stderr) == (2, "error: No space left on device\n")


@posix
@pytest.mark.parametrize("jobs", ["1", "2"])
def test_a_terminal_shows_progress_and_ctrl_c_keeps_the_best_design(run, jobs):
    """Ctrl-C goes to every process, once the bar has moved."""
    screen, device = os.openpty()
    flags = f"--method reference --runs 2 --generations 20000 --jobs {jobs}"
    with subprocess.Popen(
        [*BLIFE, "solve", "pumps.toml", *flags.split()],
        stdout=subprocess.PIPE,
        stderr=device,
        env=os.environ | {"TERM": "xterm", "TTY_INTERACTIVE": "1"},
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        os.close(device)
        seen = b""
        while not re.search(rb"[1-9]\d? %", seen):
            seen += os.read(screen, 4096)
        os.killpg(process.pid, signal.SIGINT)
        with contextlib.suppress(OSError):  # how Linux says that the terminal was closed
            while more := os.read(screen, 4096):
                seen += more
        out = process.stdout.read()
    os.close(screen)
    assert process.returncode == 0 and b"Traceback" not in seen
    assert b"1 of 3 must work" in out and b"stopped by Ctrl-C" in out
