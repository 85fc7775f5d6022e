"""Where batches of groups are measured: here, in other processes, or on a Dask cluster.

Only the pure measuring is sent away. The results come back in order to the single writer, so the postings are the same
wherever they were calculated.
"""

import multiprocessing
import pickle
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, ProcessPoolExecutor
from contextlib import contextmanager
from typing import NamedTuple, Protocol, TypeVar

from ledger import __version__
from ledger.domain.errors import Refused

CONNECT_SECONDS = 30  # for a scheduler, and again for its first worker, which may still be starting
MOST_PROCESSES = 61  # the limit of a process pool on Windows

Task = TypeVar("Task")
Result = TypeVar("Result")
Result_co = TypeVar("Result_co", covariant=True)


class Workers(NamedTuple):
    processes: int | None = None
    scheduler: str | None = None  # a Dask scheduler's address


ALONE = Workers()


class Mapper(Protocol):
    """Like `map`: the results come in the order of the tasks."""

    def __call__(self, function: Callable[[Task], Result], tasks: Iterable[Task], /) -> Iterator[Result]: ...


class _Future(Protocol[Result_co]):
    def result(self) -> Result_co: ...


class _Submit(Protocol):
    def __call__(self, function: Callable[[Task], Result], task: Task, /) -> _Future[Result]: ...


def in_this_process(function: Callable[[Task], Result], tasks: Iterable[Task]) -> Iterator[Result]:
    return map(function, tasks)


@contextmanager
def mapper_for(workers: Workers) -> Iterator[Mapper]:
    processes, scheduler = workers
    if scheduler and processes:
        raise Refused("Give workers or a scheduler, not both.")
    if processes is not None and not 1 <= processes <= MOST_PROCESSES:
        raise Refused(f"The number of workers is from 1 to {MOST_PROCESSES}.")
    if scheduler:
        with _cluster(scheduler) as mapper:
            yield mapper
    elif processes and processes > 1:
        # Spawned, not forked: a fork would inherit the open transaction.
        with ProcessPoolExecutor(processes, multiprocessing.get_context("spawn")) as pool:
            yield _keeping_ahead(pool.submit, in_flight=processes + 1, lost=(BrokenExecutor,))
    else:
        yield in_this_process


def _keeping_ahead(submit: _Submit, in_flight: int, lost: tuple[type[BaseException], ...]) -> Mapper:
    """Keep just enough tasks in flight that no worker waits, so that memory holds no more than those."""

    def mapper(function: Callable[[Task], Result], tasks: Iterable[Task]) -> Iterator[Result]:
        waiting: deque[_Future[Result]] = deque()
        try:
            for task in tasks:
                waiting.append(submit(function, task))
                if len(waiting) > in_flight:
                    yield waiting.popleft().result()
            while waiting:
                yield waiting.popleft().result()
        except lost:
            raise Refused("A worker was lost and its groups could not be measured; nothing was stored.") from None

    return mapper


@contextmanager
def _cluster(address: str) -> Iterator[Mapper]:
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise Refused('A scheduler needs the extra `dask`: pip install ".[dask]"') from None
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        raise Refused("The Dask scheduler does not answer. Check its address, such as tcp://127.0.0.1:8786.") from None

    def submit(function: Callable[[Task], Result], task: Task) -> _Future[Result]:
        # As bytes, or Dask would search every group's inputs for tasks.
        return client.submit(_on_unpickled, function, pickle.dumps(task), pure=False)

    with client, warnings.catch_warnings():
        try:
            client.wait_for_workers(1, timeout=CONNECT_SECONDS)
        except TimeoutError:
            raise Refused("The Dask scheduler has no workers.") from None
        if set(client.run(_release).values()) != {__version__}:
            raise Refused(f"Every Dask worker must have ifrs17-ledger {__version__}, or the figures could differ.")
        warnings.filterwarnings("ignore", "Sending large graph")
        threads = sum(client.nthreads().values())
        yield _keeping_ahead(submit, in_flight=2 * threads, lost=(KilledWorker, CancelledError))


def _release() -> str:
    return __version__


def _on_unpickled(function: Callable[[Task], Result], task: bytes) -> Result:
    return function(pickle.loads(task))
