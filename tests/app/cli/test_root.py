"""The command as a process: what it loads, and how it ends."""

import contextlib
import os
import re
import shlex
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import blife
from blife.cli.root import COMMANDS

BLIFE = [sys.executable, "-m", "blife"]
HEAVY = {"numpy", "scipy", "sympy", "mpmath", "flint", "matplotlib", "openpyxl", "jinja2", "rich"}
HEAVY |= {"networkx"}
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

    monkeypatch.setattr("blife.solving.evaluate_design", interrupted)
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


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
@pytest.mark.parametrize("stderr", ["2>/dev/full", "2>&-", "broken pipe"])
@pytest.mark.parametrize(
    ("line", "status"),
    [("solve p.csv --alpha 0.1 --max-units 2", 0), ("solve none.toml", 2), ("slove", 2), ("", 2)],
)
def test_the_exit_status_does_not_depend_on_standard_error(run, stderr, line, status):
    """The table draws a notice, since its title is ignored."""
    Path("p.csv").write_text("Title\nPart,FIT\na,5\n")
    reader, writer = os.pipe()
    os.close(reader)
    command = f"{shlex.join(BLIFE)} {line} {stderr * stderr.startswith('2')}"
    ran = subprocess.run(command, shell=True, stdout=subprocess.PIPE, stderr=writer)
    os.close(writer)
    assert (ran.returncode, b"Proved best" in ran.stdout) == (status, status == 0)


@pytest.mark.parametrize(
    "line", ["evaluate pumps.toml --traceback", "--traceback evaluate pumps.toml"]
)
def test_an_internal_fault_has_a_short_message_and_a_status_of_its_own(run, monkeypatch, line):
    monkeypatch.setattr("blife.solving.evaluate_design", lambda *_: 1 / 0)
    ran = run("evaluate pumps.toml")
    assert (ran.status, ran.out, ran.err.count("\n")) == (70, "", 1)
    assert "ZeroDivisionError" in ran.err and "--traceback" in ran.err
    traced = run(line)
    assert traced.status == 70 and "Traceback (most recent call last)" in traced.err


@posix
def test_the_users_matplotlib_settings_and_home_do_not_reach_a_plot(run):
    command = [*BLIFE, "sweep", "pumps.toml", "--over", "cost=2:7", "--plot"]
    assert run("sweep pumps.toml --over cost=2:7 --plot plain.svg").status == 0
    Path("matplotlibrc").write_text("text.usetex: True\nlines.linewidth: 9\nno such key: 1\n")
    home = str(Path("pumps.toml").absolute())  # no folder can be made in it, even by root
    odd = {"HOME": home, "MPLBACKEND": "not_installed", "XDG_CACHE_HOME": "", "XDG_CONFIG_HOME": ""}
    env = {key: value for key, value in (os.environ | odd).items() if key != "MPLCONFIGDIR"}
    ran = subprocess.run([*command, "styled.svg"], env=env, capture_output=True, text=True)
    assert (ran.returncode, ran.stderr) == (0, "")
    assert Path("styled.svg").read_bytes() == Path("plain.svg").read_bytes()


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
