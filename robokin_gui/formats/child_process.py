"""Runs other libraries' parsers in a child process, which can be stopped and cannot stall or crash the program."""

import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from typing import IO, Any, TypeVar

from robokin_gui.errors import FileError

Item = TypeVar("Item")

_MOST_MEMORY = 4_000_000_000
_POLL_SECONDS = 0.05


class ChildStopped(Exception):
    """The child ran out of time or memory, or died. The message is a whole clause that says which."""


def run_in_child(
    work: Callable[..., Iterable[Item]], *arguments: Any, seconds: float, waiting: Callable[[], None]
) -> Iterator[Item]:
    """Yield what `work(*arguments)` yields in a child process.

    Args:
        work: A generator function at a module's top level. Its arguments and its items must be fit for pickle.
        seconds: The time limit.
        waiting: Called about 20 times a second. An exception from it ends the child.

    Raises:
        FileError: The work raised it.
        ChildStopped: The child ended in any other way before the work did.
    """
    command = [sys.executable, "-P", "-c", f"from {__name__} import _serve; _serve()"]
    pipe = subprocess.PIPE
    deadline = time.monotonic() + seconds
    try:
        child = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, env=_environment())
    except OSError as error:
        raise ChildStopped(f"its process could not be started: {error.strerror}") from None
    messages: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
    request = pickle.dumps((work, arguments, seconds))
    reader = threading.Thread(target=_exchange, args=(child.stdin, child.stdout, request, messages), daemon=True)
    reader.start()
    try:
        while time.monotonic() < deadline:
            waiting()
            try:
                kind, content = messages.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                continue
            if kind == "done":
                return
            if kind == "refused":
                raise FileError(*content)
            if kind == "failed":
                raise ChildStopped(content)
            yield content
        raise ChildStopped(f"it took longer than the time limit of {seconds:g} s")
    finally:
        child.kill()
        child.wait()
        reader.join(1)


def _environment() -> dict[str, str]:
    paths = os.pathsep.join(path for path in map(str, sys.path) if path)
    environment = os.environ | {"PYTHONPATH": paths, "OPENBLAS_NUM_THREADS": "1", "PYTHONWARNINGS": "ignore"}
    # Libraries open text files in the locale's encoding, which on Windows is a code page. UTF-8 mode also changes how
    # file names are encoded, so it is left off on a system whose names are in a code page.
    if sys.getfilesystemencoding() in ("utf-8", "ascii"):
        environment["PYTHONUTF8"] = "1"
    return environment


def _exchange(to_child: IO[bytes], from_child: IO[bytes], request: bytes, messages: queue.SimpleQueue[Any]) -> None:
    """Send the request and queue the replies. Pipes block, so this has a thread of its own."""
    with suppress(OSError, EOFError, pickle.UnpicklingError), from_child:
        with to_child:
            to_child.write(request)
        while True:
            messages.put(pickle.load(from_child))
    messages.put(("failed", "its process stopped unexpectedly"))


def _serve() -> None:
    """The child's main function."""
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what the work prints must not get among the replies

    def reply(kind: str, content: object) -> None:
        pickle.dump((kind, content), replies, protocol=pickle.HIGHEST_PROTOCOL)
        replies.flush()

    try:
        work, arguments, seconds = pickle.load(sys.stdin.buffer)
        _limit_resources(seconds)
        for item in work(*arguments):
            reply("item", item)
        reply("done", None)
    except FileError as error:
        reply("refused", (error.source, error.cause, error.place))
    except MemoryError:
        reply("failed", f"it needed more than the limit of {_MOST_MEMORY / 1e9:g} GB of memory")
    except Exception as error:
        reply("failed", one_line(error))


def _limit_resources(seconds: float) -> None:
    """The limit on processor time ends a child whose parent was killed."""
    if sys.platform != "win32":
        import resource

        for kind, most in ((resource.RLIMIT_AS, _MOST_MEMORY), (resource.RLIMIT_CPU, int(seconds) + 5)):
            with suppress(ValueError, OSError):  # a lower limit already holds
                resource.setrlimit(kind, (most, most))


def one_line(error: BaseException) -> str:
    """Another library's error, fit for a message."""
    return " ".join(str(error)[:300].split()) or type(error).__name__
