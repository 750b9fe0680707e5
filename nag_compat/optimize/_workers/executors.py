"""Executors and Dask clients, as callers give them."""

from typing import Any

from ..._routines.arguments import describe

#: The seconds between looks at an executor that is silent. Windows notices Ctrl-C only then.
PATIENCE = 0.2


def as_executor(executor: Any) -> Any:
    """Check an executor, or make one of a Dask client."""
    if isinstance(executor, type) or not hasattr(executor, "submit"):
        raise TypeError(f"executor must be an Executor or a Dask Client, not {describe(executor)}")
    return executor.get_executor(pure=False) if hasattr(executor, "get_executor") else executor


def dask_client(executor: Any) -> Any:
    """Return the Dask client behind an executor, or None."""
    client = getattr(executor, "_client", None)
    return client if hasattr(client, "get_executor") else None


def is_abandoned(executor: Any) -> bool:
    """Say whether an executor is that of a closed Dask client, whose futures may never end."""
    client = dask_client(executor)
    return client is not None and client.status == "closed"
