"""Ways to run the command: in this process, and as a real one with a terminal on standard error."""

import os
import select
import signal
import subprocess
import sys
from contextlib import contextmanager

import pytest
from click.testing import CliRunner

from ringfast.cli import main

PROGRAM = [sys.executable, "-m", "ringfast"]
PATIENCE = 120  # seconds; only a fault makes a test wait so long
QUIET = {"PYTHONWARNDEFAULTENCODING": ""}  # Matplotlib and Dask would warn of their own files


# Put before a program, this makes the system refuse every thread after the first few.
FEW_THREADS = """
import itertools, threading
def start(thread, start=threading.Thread.start, started=itertools.count()):
    if next(started) >= {}:
        raise RuntimeError("can't start new thread")
    start(thread)
threading.Thread.start = start
"""


def customised(folder, program):
    """An environment in which every Python process, workers included, runs this program first."""
    site = folder / "site"
    site.mkdir()
    (site / "sitecustomize.py").write_text(program, "utf-8")
    return {"PYTHONPATH": os.pathsep.join(filter(None, [str(site), os.environ.get("PYTHONPATH")]))}


@contextmanager
def default_signals():
    """Background jobs inherit ignored signals. A handler is reset to the default in a new process."""
    numbers = [getattr(signal, name) for name in ("SIGINT", "SIGHUP") if hasattr(signal, name)]
    previous = {number: signal.signal(number, signal.default_int_handler) for number in numbers}
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


def launch(*arguments, program=PROGRAM, env=None, **options):
    """Run the command as a process of its own, to its end."""
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
    with default_signals():
        command, env = [*program, *map(str, arguments)], os.environ | QUIET | (env or {})
        return subprocess.run(command, env=env, encoding="utf-8", timeout=PATIENCE, **options)


def run(*arguments, status=0, stdin=None):
    result = CliRunner().invoke(main, list(map(str, arguments)), input=stdin, catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


class Terminal:
    def __init__(self, process, screen):
        self.process, self.screen, self.shown = process, screen, ""

    def wait_for(self, text):
        while text not in self.shown:
            assert self._read(), f"the command ended without showing {text!r}: {self.shown}"

    def send(self, number):
        """Signal the whole process group, as a terminal does. Return the exit status and the output."""
        os.killpg(self.process.pid, number)
        return self.finish()

    def hang_up(self):
        """Close the terminal, so that writing to it fails, and tell its processes."""
        with open(os.devnull, "rb") as nothing:  # noqa: PTH123
            os.dup2(nothing.fileno(), self.screen)
        return self.send(signal.SIGHUP)

    def finish(self):
        while self._read():  # until the last process that could write here has gone
            pass
        output, _ = self.process.communicate(timeout=PATIENCE)
        return self.process.returncode, output

    def _read(self):
        assert select.select([self.screen], [], [], PATIENCE)[0], self.shown
        try:
            data = os.read(self.screen, 65536)
        except OSError:
            return False
        self.shown += data.decode(errors="replace")
        return bool(data)


@contextmanager
def on_terminal(*arguments, env=None):
    screen, device = pytest.importorskip("pty").openpty()
    with default_signals():
        process = subprocess.Popen(
            [*PROGRAM, *map(str, arguments)],
            stdout=subprocess.PIPE,
            stderr=device,
            encoding="utf-8",
            env=os.environ | QUIET | {"TERM": "xterm", "COLUMNS": "120", "NO_COLOR": "1"} | (env or {}),
            start_new_session=True,
        )
    os.close(device)
    with process:
        try:
            yield Terminal(process, screen)
        finally:
            process.kill()
            os.close(screen)
