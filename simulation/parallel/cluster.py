"""Sending joblib's work to a Dask cluster."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module

from ...model.errors import InputError, shown

TIMEOUT = 5  # seconds to wait for the scheduler, and again for its first worker


@contextmanager
def on_cluster(address: str) -> Iterator[None]:
    """Within the block, joblib runs on the workers of the scheduler at `address`."""
    if not isinstance(address, str) or not address.strip():  # Dask would start its own cluster
        raise InputError(
            f"scheduler is {shown(address)}, but must be an address such as tcp://HOST:8786."
        )
    try:
        distributed = import_module("distributed")
    except ImportError:
        raise InputError(
            "scheduler needs Dask, which is not installed. "
            'Install calltide with its cluster extra: pip install ".[cluster]" in its folder.'
        ) from None
    try:
        client = distributed.Client(address, timeout=TIMEOUT)
    except (OSError, ValueError):
        raise InputError(
            f"scheduler is {shown(address)}, but no Dask scheduler answers there. Give the address "
            "that `dask scheduler` printed, such as tcp://HOST:8786, or leave it out to run here."
        ) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=TIMEOUT)
        except TimeoutError:
            raise InputError(
                f"The scheduler at {shown(address)} has no workers. "
                "Start some with `dask worker ADDRESS`, or leave it out to run here."
            ) from None
        with import_module("joblib").parallel_config("dask", n_jobs=-1):
            yield
