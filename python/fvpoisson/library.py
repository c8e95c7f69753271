"""The C library of include/fvpoisson.h. It is loaded, and MPI is started, at the first use."""
import contextlib
import ctypes
import functools
import os
import signal
import sys
import threading
import warnings
import weakref
from collections.abc import Iterator
from ctypes import c_char_p, c_double, c_int, c_int64, c_void_p
from pathlib import Path
from typing import Any

from .errors import ConvergenceError, Error, InputError, ResultWarning

PACKAGE = Path(__file__).absolute().parent

FAILURES = {2: InputError, 3: ConvergenceError}  # by FvpoissonStatus
SHORT_OF_ACCURACY, INTERRUPTED = 4, 130
WARNING = 1  # FvpoissonNews
WHOLE = 0  # FvpoissonLayout

Listener = ctypes.CFUNCTYPE(None, c_int, c_char_p, c_void_p)
Stopper = ctypes.CFUNCTYPE(c_int, c_void_p)

# Each function's result, then its parameters. Handles and arrays are plain pointers.
PROTOTYPES: dict[str, tuple[Any, ...]] = {
    "version": (c_char_p,),
    "open": (c_int, c_void_p),
    "message": (c_char_p, c_void_p),
    "set_listener": (None, c_void_p, Listener, c_void_p),
    "set_interrupt": (None, c_void_p, Stopper, c_void_p),
    "comm_world_f": (c_int,),
    "comm_rank_f": (c_int, c_int),
    "cells_create": (c_int, c_void_p, c_int, c_int64, c_void_p, c_void_p),
    "cells_add": (c_int, c_void_p, c_char_p, c_int, c_int64, c_void_p, c_void_p),
    "cells_name_cells": (c_int, c_void_p, c_char_p, c_int64, c_void_p),
    "cells_name_faces": (c_int, c_void_p, c_char_p, c_int64, c_void_p, c_void_p),
    "cells_destroy": (None, c_void_p),
    "mesh_create_f": (c_int, c_void_p, c_int, c_void_p, c_void_p),
    "mesh_load_f": (c_int, c_void_p, c_int, c_char_p, c_double, c_void_p),
    "mesh_destroy": (None, c_void_p),
    "mesh_dim": (c_int, c_void_p),
    "mesh_count": (c_int64, c_void_p, c_int),
    "mesh_field": (c_int, c_void_p, c_char_p, c_int, c_void_p),
    "run_create_f": (c_int, c_void_p, c_int, c_char_p, c_void_p),
    "run_destroy": (None, c_void_p),
    "run_set": (c_int, c_void_p, c_char_p, c_char_p),
    "run_set_case_text": (c_int, c_void_p, c_char_p, c_char_p),
    "run_set_mesh": (c_int, c_void_p, c_void_p),
    "run_set_field": (c_int, c_void_p, c_char_p, c_int64, c_void_p),
    "run_execute": (c_int, c_void_p),
    "run_json": (c_char_p, c_void_p),
    "run_summary": (c_char_p, c_void_p),
    "run_mesh": (c_void_p, c_void_p),
    "run_field": (c_int, c_void_p, c_char_p, c_int, c_void_p),
    "run_write": (c_int, c_void_p, c_char_p),
}

# Only one thread may use the library at a time.
LOCK = threading.RLock()


@functools.cache
def functions() -> dict[str, Any]:
    try:
        shared = ctypes.CDLL(str(PACKAGE / "libfvpoisson.so"))
    except OSError as fault:
        raise Error(f"cannot load the C library: {fault}. In a checkout, run tools/build and put "
                    "build/python on PYTHONPATH, or run: pip install .") from None
    return {name: ctypes.CFUNCTYPE(*types)((f"fvpoisson_{name}", shared))
            for name, types in PROTOTYPES.items()}


def encode(argument: Any) -> Any:
    if not isinstance(argument, str):
        return argument
    if "\0" in argument:
        raise InputError(f"{argument!r} holds a null character")
    return argument.encode("utf-8", "surrogateescape")


def call(name: str, *arguments: Any) -> Any:
    """Calls fvpoisson_<name>, with str for text both ways."""
    with LOCK:
        result = functions()[name](*map(encode, arguments))
    return result.decode("utf-8", "surrogateescape") if isinstance(result, bytes) else result


def warn(text: str) -> None:
    """Warns on behalf of the nearest caller outside this package."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_code.co_filename.startswith(f"{PACKAGE}{os.sep}"):
        level, frame = level + 1, frame.f_back
    warnings.warn(text, ResultWarning, level)


class Library:
    """The open library, and what it has said during the present call."""

    def __init__(self) -> None:
        self.handle = c_void_p()
        self.verbose = self.interrupted = False
        self.heard: list[str] = []
        self.garbage: list[tuple[str, c_void_p]] = []
        self.busy = False
        if call("open", ctypes.byref(self.handle)):
            raise Error("could not start MPI and PETSc; has MPI been finalised?")
        self.callbacks = Listener(self.hear), Stopper(lambda context: self.interrupted)
        call("set_listener", self.handle, self.callbacks[0], None)
        call("set_interrupt", self.handle, self.callbacks[1], None)

    def hear(self, news: int, text: bytes, context: int) -> None:
        if news == WARNING:
            self.heard.append(text.decode(errors="replace"))
        elif self.verbose:
            print(text.decode(errors="replace"), file=sys.stderr, flush=True)

    @contextlib.contextmanager
    def deferring_interrupts(self) -> Iterator[None]:
        """An exception cannot pass through C, so Ctrl-C only asks the library to stop. It is
        raised again once the library has returned."""
        handler = signal.getsignal(signal.SIGINT)
        ours = callable(handler) and threading.current_thread() is threading.main_thread()
        self.interrupted = False
        if ours:
            signal.signal(signal.SIGINT, lambda *_: setattr(self, "interrupted", True))
        try:
            yield
        finally:
            if ours:
                signal.signal(signal.SIGINT, handler)
            if self.interrupted:
                self.interrupted = False
                signal.raise_signal(signal.SIGINT)

    def check(self, name: str, *arguments: Any, speaks: bool = True, verbose: bool = False) -> None:
        """Calls a function that returns a status. Its warnings are passed on if this rank `speaks`,
        and its progress too if `verbose`."""
        with LOCK, self.deferring_interrupts():
            self.heard, self.verbose, self.busy = [], verbose and speaks, True
            try:
                status = call(name, *arguments)
                heard, message = self.heard, call("message", self.handle)
            finally:
                self.busy = False
                self.collect()
        for text in heard + [message] * (status == SHORT_OF_ACCURACY) if speaks else []:
            warn(text)
        if status == INTERRUPTED:
            raise KeyboardInterrupt
        if status and status != SHORT_OF_ACCURACY:
            raise FAILURES.get(status, Error)(message)

    def collect(self, *more: tuple[str, c_void_p]) -> None:
        """Destroys handles; but not inside a call, where Python's collector may also run."""
        self.garbage += more
        if not LOCK.acquire(blocking=False):
            return
        try:
            while self.garbage and not self.busy:
                kind, pointer = self.garbage.pop(0)
                call(f"{kind}_destroy", ctypes.byref(pointer))
        finally:
            LOCK.release()


@functools.cache
def opened() -> Library:
    return Library()


class Handle:
    """Owns a pointer to a "cells", "mesh" or "run", which is null until the library sets it."""

    def __init__(self, kind: str, *borrowed: "Handle") -> None:
        self._as_parameter_ = c_void_p()
        self.address = ctypes.byref(self._as_parameter_)
        self.borrowed = list(borrowed)
        self.close = weakref.finalize(self, release, kind, self._as_parameter_, self.borrowed)
        self.close.atexit = False  # MPI may have stopped by then


def release(kind: str, pointer: c_void_p, borrowed: list[Handle]) -> None:
    """What a handle has borrowed lives until it has been destroyed."""
    opened().collect((kind, pointer))
    borrowed.clear()


def communicator(comm: Any) -> int:
    """The Fortran handle of an mpi4py communicator; None stands for all ranks."""
    with LOCK:
        opened()
    if comm is not None and not hasattr(comm, "py2f"):
        raise InputError(f"comm must be a communicator of mpi4py, not {comm!r}")
    return int(call("comm_world_f") if comm is None else comm.py2f())


def rank(comm: Any = None) -> int:
    """This process's rank under mpirun; 0 without it."""
    return int(call("comm_rank_f", communicator(comm)))


def version() -> str:
    """Such as "1.0.0"."""
    return str(call("version"))
