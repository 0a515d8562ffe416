"""Tasks on a Dask cluster. Everything a task needs travels with it, so no disk is shared."""

import asyncio
import atexit
import contextlib
import logging
import pickle
import threading
import time
import uuid
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

from seisfrag.analyses.analysis import Batch, Evaluator, Responses
from seisfrag.base.errors import AnalysisError, InputError
from seisfrag.base.version import __version__
from seisfrag.execution.engine import Engine, usable_cores

_ANSWER_TIME = 5  # s
_RECOUNT_TIME = 2  # s between looks at how many workers there are
_MOST_IN_FLIGHT = 4096
_SETTINGS = {
    "distributed.admin.large-graph-warning-threshold": "1 TB",  # records are sent on purpose
    "distributed.scheduler.allowed-failures": 5,
    # Both sample or time every thread many times a second, which only a dashboard would show.
    "distributed.worker.profile.enabled": False,
    "distributed.admin.system-monitor.gil.enabled": False,
    "distributed.admin.system-monitor.interval": "5 s",
    "distributed.admin.tick.interval": "500 ms",
}

# On a worker: the evaluators that it has been sent, by token.
_received: dict[str, Evaluator] = {}
_receiving = threading.Lock()


def _work(token: str, version: str, evaluator: bytes | None, batch: bytes) -> Any:
    """One task, on a worker. None asks for the evaluator, which a new worker has not seen.

    The project's errors come back as values, which spares the workers' logs a traceback.
    """
    if version != __version__:
        return InputError(f"a worker has seisfrag {__version__}, and this machine {version}")
    with _receiving:
        if token not in _received:
            if evaluator is None:
                return None
            _received[token] = pickle.loads(evaluator)
            atexit.register(_forget, [token])
        found = _received[token]
    try:
        return found.evaluate(pickle.loads(batch))
    except (InputError, AnalysisError) as error:
        return error


def _forget(tokens: list[str]) -> None:
    for token in tokens:
        if evaluator := _received.pop(token, None):
            evaluator.stop()


def _knock(address: str) -> None:
    """Ask a scheduler who it is. Dask's client would wait for ever on a port that stays mute."""
    import distributed

    async def ask() -> Any:
        security = distributed.Security().get_connection_args("client")
        async with distributed.rpc(address, timeout=_ANSWER_TIME, connection_args=security) as peer:
            return await asyncio.wait_for(peer.identity(), _ANSWER_TIME)

    with ThreadPoolExecutor(1) as apart:  # the caller may be inside an event loop of its own
        outcome = apart.submit(lambda: asyncio.run(ask()))
    error = outcome.exception()
    if error or outcome.result().get("type") != "Scheduler":
        malformed = isinstance(error, ValueError | TypeError | AssertionError)
        raise InputError(
            f"the scheduler '{address}' {'is not an address' if malformed else 'does not answer'}",
            "Give 'local', or the address that 'dask scheduler' prints, as tcp://HOST:8786.",
        )


class Cluster(Engine):
    """The scheduler runs a lost worker's tasks again on the others."""

    def __init__(self, scheduler: str, workers: int | None, notify: Callable[[str], None]) -> None:
        """Connect to ``scheduler``, or start one on this machine if it is ``local``."""
        try:
            import dask
            import distributed
        except ImportError:
            raise InputError(
                "--scheduler needs Dask", "Install it with: pip install 'dask[distributed]'"
            ) from None
        self._address = scheduler
        self._sent: dict[int, tuple[Evaluator, str, bytes]] = {}
        self._counted, self._count = 0.0, 0
        with contextlib.ExitStack() as stack:
            stack.enter_context(dask.config.set(_SETTINGS))
            # Dask logs what it recovers from, such as a lost worker; the rest comes as errors.
            for logger in map(logging.getLogger, ("distributed", "distributed.client")):
                stack.callback(logger.setLevel, logger.level)
                logger.setLevel(logging.CRITICAL + 1)
            target = scheduler
            if scheduler == "local":
                target = stack.enter_context(
                    distributed.LocalCluster(
                        n_workers=workers or usable_cores(),
                        threads_per_worker=1,
                        host="127.0.0.1",
                        dashboard_address=None,
                        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
                        memory_limit=0,
                        silence_logs=logging.CRITICAL + 1,
                    )
                )
            else:
                _knock(scheduler)
            self._client = distributed.Client(target, timeout=30, set_as_default=False)
            stack.callback(self._client.close, timeout=_ANSWER_TIME)
            self._waiters = ThreadPoolExecutor(_MOST_IN_FLIGHT, "seisfrag")
            if not self._client.nthreads():
                notify(f"The scheduler {scheduler} has no workers yet; the run waits for them.")
            self._resources = stack.pop_all()

    @property
    def workers(self) -> int:
        if time.monotonic() > self._counted + _RECOUNT_TIME:
            with contextlib.suppress(Exception):  # a lost scheduler shows in the tasks' results
                self._count = sum(self._client.nthreads().values())
            self._counted = time.monotonic()
        return max(2, self._count)

    def submit(self, evaluator: Evaluator, batch: Batch) -> Future[Responses]:
        if id(evaluator) not in self._sent:
            self._sent[id(evaluator)] = evaluator, uuid.uuid4().hex, pickle.dumps(evaluator)
        _, token, packed = self._sent[id(evaluator)]
        return self._waiters.submit(self._await, token, packed, pickle.dumps(batch))

    def _await(self, token: str, evaluator: bytes, batch: bytes) -> Responses:
        result = None
        try:
            for payload in (None, evaluator):
                if result is None:
                    key = f"seisfrag-{uuid.uuid4().hex}"
                    result = self._client.submit(
                        _work, token, __version__, payload, batch, key=key
                    ).result()
        except Exception as error:  # Dask has no one class for a lost scheduler or worker
            first_line = (str(error).splitlines() or [""])[0][:200]
            raise AnalysisError(
                f"the cluster at {self._address} could not finish a task ({type(error).__name__}: "
                f"{first_line}). Its workers need the same seisfrag. The finished analyses are "
                "kept: run again with --resume."
            ) from None
        if isinstance(result, Exception):
            raise result
        assert isinstance(result, Responses)
        return result

    def close(self) -> None:
        self._waiters.shutdown(wait=False, cancel_futures=True)
        tokens = [token for _, token, _ in self._sent.values()]
        self._sent.clear()
        with contextlib.suppress(Exception):  # a cluster that is gone holds nothing of ours
            if tokens and self._client.status == "running":
                self._client.run(_forget, tokens, on_error="ignore")
        with contextlib.suppress(Exception):
            self._resources.close()
