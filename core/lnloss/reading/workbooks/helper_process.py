"""Work in another process, which Stop can kill and whose crash leaves the program running."""

import multiprocessing
import os
import pickle
import threading
from collections.abc import Callable
from multiprocessing.connection import wait
from typing import Any, TypeVar, cast

import numpy as np

from lnloss.errors import InputError
from lnloss.progress import Progress

T = TypeVar("T")

_PIECE = 1 << 20
_WAIT_SECONDS = 0.05


class HelperDied(Exception):
    """The process ended without an answer."""


def run_in_helper(work: Callable[[Progress], T], progress: Progress, step: str) -> T:
    """`work` must be picklable. Its InputError is raised here."""
    context = multiprocessing.get_context("spawn")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=_serve, args=(work, sender), daemon=True)
    with receiver:
        with sender:
            process.start()
        try:
            outcome = _receive(receiver, progress, step)
        except (EOFError, OSError) as error:
            raise HelperDied from error
        finally:
            process.kill()
            process.join()
            process.close()
    if isinstance(outcome, InputError | MemoryError):
        raise outcome
    return cast(T, outcome)


def _receive(receiver: Any, progress: Progress, step: str) -> object:
    done = 0.0
    while True:
        progress(done, step)
        if receiver.poll(_WAIT_SECONDS):
            message = receiver.recv()
            if not isinstance(message, float):
                break
            done = message
    pickled, sizes = message
    buffers = [np.empty(size, np.uint8) for size in sizes]
    for buffer in buffers:
        for start in range(0, len(buffer), _PIECE):
            progress(1, step)
            receiver.recv_bytes_into(buffer, start)
    return pickle.loads(pickled, buffers=[buffer.data for buffer in buffers])


def _serve(work: Callable[[Progress], object], sender: Any) -> None:
    threading.Thread(target=_end_with_parent, daemon=True).start()
    try:
        outcome = work(lambda done, step: sender.send(float(done)))
    except (InputError, MemoryError) as error:
        outcome = error
    # Arrays travel in pieces beside the pickle: one large message would stall the window while it was unpacked.
    buffers: list[pickle.PickleBuffer] = []
    pickled = pickle.dumps(outcome, protocol=5, buffer_callback=buffers.append)
    sender.send((pickled, [len(buffer.raw()) for buffer in buffers]))
    for buffer in buffers:
        for start in range(0, len(buffer.raw()), _PIECE):
            sender.send_bytes(buffer.raw()[start : start + _PIECE])


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        wait([parent.sentinel])
        os._exit(1)
