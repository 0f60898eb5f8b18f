"""Integer programs on HiGHS, in a thread or a child process, so that the caller can always walk away.

HiGHS can ignore its time limit and its callbacks for many seconds. It looks often enough on the
smallest models, which get a thread and start at once. The others get a process, which can be killed.
"""

import pickle
import subprocess
import sys
import warnings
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
STILLBORN = "its child process did not start"

_Worker = Callable[[Model, int | None, Post], AbstractContextManager[None]]


def optimise(model: Model, most_nodes: int | None, budget: Budget) -> Generator[Outcome, None, None]:
    """Yield each better solution, an empty outcome while there is none, and a final one if time allows.

    A child that dies later than at its start may have run out of memory, so no thread takes over from it.
    """
    if len(model.cost) > THREAD_COLUMNS and sys.executable:
        outcome = yield from _follow(_process, model, most_nodes, budget)
        if outcome.failure != STILLBORN:
            yield outcome
            return
        warnings.warn(
            f"HiGHS runs in a thread, which is slower to stop, as {STILLBORN} from {sys.executable}",
            RuntimeWarning,
            stacklevel=1,
        )
    yield (yield from _follow(_thread, model, most_nodes, budget))


def _follow(
    worker: _Worker, model: Model, most_nodes: int | None, budget: Budget
) -> Generator[Outcome, None, Outcome]:
    """Yield the news, and return the final outcome: an empty one, if time ran out first."""
    inbox: SimpleQueue[Outcome] = SimpleQueue()
    with ExitStack() as stack:
        try:
            stack.enter_context(worker(model, most_nodes, inbox.put))
        except OSError:
            return Outcome(final=True, failure=STILLBORN)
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
    """The child has a session of its own, so that Ctrl-C at a terminal reaches only the parent."""
    pipe = subprocess.PIPE
    child = subprocess.Popen(
        [sys.executable, "-P", "-c", CHILD],
        stdin=pipe,
        stdout=pipe,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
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
    failure = STILLBORN
    with suppress(Exception):  # what is not our child can write anything, and unpickling raises all sorts
        for message in (sys.path, job):
            pickle.dump(message, to_child)
        to_child.flush()
        while isinstance(outcome := pickle.load(from_child), Outcome):
            post(outcome)
            failure = "its child process died, perhaps for want of memory"
    post(Outcome(final=True, failure=failure))
