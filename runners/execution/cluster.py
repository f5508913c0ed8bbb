"""The connection to a Dask cluster."""

import logging
import sys
import time
from contextlib import suppress

from runners.execution import supervisor

CONNECT_SECONDS = 4
STALL_SECONDS = 30


class Cluster:
    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ModuleNotFoundError:
            raise ValueError("--scheduler needs Dask: pip install 'dask[distributed]'") from None
        logging.getLogger("distributed").setLevel(logging.CRITICAL)  # faults are reported below
        self._address = address
        try:
            self._client = Client(address, timeout=CONNECT_SECONDS)
        except (OSError, ValueError) as error:
            raise ValueError(
                f"no Dask scheduler answers at {address} ({error}). Start one with "
                "`dask scheduler`, and give the address that it prints."
            ) from None
        self._last_busy = time.monotonic()

    def wait_for_workers(self) -> int:
        """The number of runs that the cluster can do at once."""
        if not self._client.nthreads():
            print(f"Waiting for a worker to join {self._address}…", file=sys.stderr)
            self._client.wait_for_workers(1)
        try:
            self._client.run(supervisor.stop, "no campaign")
        except Exception as error:
            raise ValueError(
                f"the workers of {self._address} cannot import this suite; "
                f"install the same release in their environment ({error})"
            ) from None
        self._last_busy = time.monotonic()
        return int(sum(self._client.nthreads().values()))

    def check(self) -> None:
        """joblib waits for ever on a lost scheduler, and on a task that Dask has given up."""
        if self._client.status != "running":
            raise OSError(f"lost the Dask scheduler at {self._address}")
        if any(
            future.status in ("pending", "lost") for future in self._client.futures.copy().values()
        ):
            self._last_busy = time.monotonic()
        elif time.monotonic() - self._last_busy > STALL_SECONDS:
            raise OSError(f"Dask at {self._address} gave up on runs whose workers kept dying")

    def close(self, campaign: str) -> None:
        if self._client.status == "running":
            with suppress(Exception):
                self._client.run(supervisor.stop, campaign, on_error="ignore", callback_timeout=3)
        with suppress(Exception):
            self._client.close(timeout=2)
