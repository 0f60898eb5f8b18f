"""Integer programs on HiGHS, in a thread or a child process, so that the caller can always walk away.

HiGHS can ignore its time limit and its callbacks for many seconds. It looks often enough on the
smallest models, which get a thread and start at once. The others get a process, which can be killed.
"""

import pickle
import subprocess
import sys
from collections.abc import Callable, Generator, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from queue import Empty, SimpleQueue
from threading import Event, Thread
from typing import IO

from . import highs_child
from .budget import Budget
from .highs_child import Post, run_highs
from .model import Model, Outcome

THREAD_COLUMNS = 2000  # up to here, HiGHS looks at its callbacks every few hundredths of a second
POLL_SECONDS = 0.005
CHILD = (
    "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); "
    f"import {highs_child.__name__} as child; child.serve()"
)
NOT_STARTED = "its child process did not start from sys.executable"
NEW_PROCESS_GROUP = getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0)  # only Windows has it

_Worker = Callable[[Model, int | None, Post], AbstractContextManager[None]]


def optimise(model: Model, most_nodes: int | None, budget: Budget) -> Generator[Outcome, None, None]:
    """Yield each better solution, an empty outcome while there is none, and a final one if time allows."""
    yield (
        yield from _follow(
            _process if len(model.cost) > THREAD_COLUMNS else _thread, model, most_nodes, budget
        )
    )


def _follow(
    worker: _Worker, model: Model, most_nodes: int | None, budget: Budget
) -> Generator[Outcome, None, Outcome]:
    """Yield the news, and return the final outcome: an empty one, if time ran out first."""
    inbox: SimpleQueue[Outcome] = SimpleQueue()
    with ExitStack() as stack:
        try:
            stack.enter_context(worker(model, most_nodes, inbox.put))
        except OSError:
            return Outcome(final=True, failure=NOT_STARTED)
        except RuntimeError:
            return Outcome(final=True, failure="no thread could be started")
        while not budget.spent():
            try:
                outcome = inbox.get(timeout=POLL_SECONDS)
            except Empty:
                outcome = Outcome()
            if outcome.final:
                return outcome
            yield outcome
    return Outcome()


@contextmanager
def _thread(model: Model, most_nodes: int | None, post: Post) -> Iterator[None]:
    stop = Event()
    Thread(target=run_highs, args=(model, most_nodes, post, stop), name="ringfast-highs").start()
    try:
        yield
    finally:
        stop.set()


@contextmanager
def _process(model: Model, most_nodes: int | None, post: Post) -> Iterator[None]:
    """The child has its own session, or on Windows process group, so Ctrl-C reaches only the parent."""
    pipe = subprocess.PIPE
    child = subprocess.Popen(
        [sys.executable or "", "-P", "-c", CHILD],
        stdin=pipe,
        stdout=pipe,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
        creationflags=NEW_PROCESS_GROUP,
    )
    relay = Thread(target=_relay, args=(child.stdin, child.stdout, (model, most_nodes), post), daemon=True)
    try:
        relay.start()
        yield
    finally:
        child.kill()
        if relay.is_alive():
            relay.join()
        with suppress(OSError), child:
            pass  # closes the pipes and reaps the child


def _relay(to_child: IO[bytes], from_child: IO[bytes], job: object, post: Post) -> None:
    failure = NOT_STARTED
    with suppress(Exception):  # what is not our child can write anything, and unpickling raises all sorts
        for message in (sys.path, job):
            pickle.dump(message, to_child)
        to_child.flush()
        while isinstance(outcome := pickle.load(from_child), Outcome):
            post(outcome)
            failure = "its child process died, perhaps for want of memory"
    post(Outcome(final=True, failure=failure))
