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

    def press_ctrl_c(self):
        """Signal the whole process group, as a terminal does. Return the exit status and the output."""
        os.killpg(self.process.pid, signal.SIGINT)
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
def on_terminal(*arguments):
    screen, device = pytest.importorskip("pty").openpty()
    # A shell's background jobs inherit an ignored SIGINT; a handler is reset to the default instead.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    process = subprocess.Popen(
        [*PROGRAM, *map(str, arguments)],
        stdout=subprocess.PIPE,
        stderr=device,
        text=True,
        env=os.environ | {"TERM": "xterm", "COLUMNS": "120", "NO_COLOR": "1"},
        start_new_session=True,
    )
    signal.signal(signal.SIGINT, previous)
    os.close(device)
    with process:
        try:
            yield Terminal(process, screen)
        finally:
            process.kill()
            os.close(screen)
