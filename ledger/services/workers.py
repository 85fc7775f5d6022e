"""Where batches of groups are measured: here, in other processes, or on a Dask cluster.

Only the pure measuring is sent away. The results come back in order to the single writer, so the postings are the
same wherever they were calculated.
"""

import multiprocessing
import pickle
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, ProcessPoolExecutor
from contextlib import contextmanager
from typing import Any

from ledger import __version__
from ledger.domain.errors import Refused
from ledger.services.measuring import Mapper

CONNECT_SECONDS = 30


def _ahead(submit: Callable[..., Any], depth: int, lost: tuple[type[BaseException], ...]) -> Mapper:
    """Keep a few batches in flight, so that memory holds no more than those."""

    def mapper(function: Callable[[Any], Any], batches: Iterable[Any]) -> Iterator[Any]:
        waiting: deque[Any] = deque()
        try:
            for batch in batches:
                waiting.append(submit(function, batch))
                if len(waiting) > depth:
                    yield waiting.popleft().result()
            while waiting:
                yield waiting.popleft().result()
        except lost:
            raise Refused("A worker was lost and its groups could not be measured; nothing was stored.") from None

    return mapper


@contextmanager
def mapper_for(workers: int | None, scheduler: str | None) -> Iterator[Mapper]:
    if scheduler and workers:
        raise Refused("Give workers or a scheduler, not both.")
    if workers is not None and not 1 <= workers <= 61:
        raise Refused("The number of workers is from 1 to 61.")
    if scheduler:
        with _cluster(scheduler) as mapper:
            yield mapper
    elif workers and workers > 1:
        # Spawned, not forked: a fork would inherit the open transaction.
        with ProcessPoolExecutor(workers, multiprocessing.get_context("spawn")) as pool:
            yield _ahead(pool.submit, workers + 1, (BrokenExecutor,))
    else:
        yield map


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
    with client:
        try:
            client.wait_for_workers(1, timeout=CONNECT_SECONDS)
        except TimeoutError:
            raise Refused("The Dask scheduler has no workers.") from None
        if set(client.run(_release).values()) != {__version__}:
            raise Refused(f"Every Dask worker must have ifrs17-ledger {__version__}, or the figures could differ.")

        def submit(function: Callable[[Any], Any], batch: Any) -> Any:
            # As bytes, or Dask would search every group's inputs for tasks.
            return client.submit(_unpickled, function, pickle.dumps(batch), pure=False)

        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            yield _ahead(submit, 2 * sum(client.nthreads().values()), (KilledWorker, CancelledError))


def _release() -> str:
    return __version__


def _unpickled(function: Callable[[Any], Any], batch: bytes) -> Any:
    return function(pickle.loads(batch))
