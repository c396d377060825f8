"""Ctrl-C ends any command soon, with status 130 and no traceback.

Python sees a signal only between its own instructions, so never during a kernel. And a
`KeyboardInterrupt` inside numba's glue comes out as a `SystemError`, or is swallowed.
"""

import _thread
import os
import signal
import socket
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from traceback import walk_stack
from types import FrameType

# As a shell reports a program that SIGINT has ended.
INTERRUPTED = 130
# Seconds in which the command may tidy up. After them it is ended outright, which loses
# nothing, since every file is written whole or not at all.
_GRACE = 2.0
_RETRY = 0.02
_FRAGILE = ("numba.", "llvmlite.")
_SHOW_CURSOR = b"\x1b[?25h\n"


class _Watch:
    """A handler that raises where that is safe, and a thread that sees it through."""

    def __init__(self) -> None:
        self.pressed = self.raised = False
        self.over = threading.Event()

    def handle(self, _: int, frame: FrameType | None) -> None:
        self.pressed = True
        # What cannot be raised, as in a destructor, would be printed as a traceback.
        sys.unraisablehook = lambda _: None
        modules = (one.f_globals.get("__name__", "") for one, _ in walk_stack(frame))
        if not (self.raised or any(name.startswith(_FRAGILE) for name in modules)):
            self.raised = True
            raise KeyboardInterrupt

    def follow(self, signals: socket.socket) -> None:
        while (number := signals.recv(1)) != bytes([signal.SIGINT]):
            if not number:
                return
        deadline = time.monotonic() + _GRACE
        while not self.over.wait(_RETRY):
            if time.monotonic() > deadline:
                if os.isatty(2):
                    os.write(2, _SHOW_CURSOR)  # A progress bar may have hidden it.
                os._exit(INTERRUPTED)
            if not self.raised:
                _thread.interrupt_main()


@contextmanager
def clean_interrupt() -> Iterator[None]:
    """After Ctrl-C, end with a `KeyboardInterrupt` whatever became of the first."""
    ours = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if not ours or threading.current_thread() is not threading.main_thread():
        yield
        return
    watch, hook = _Watch(), sys.unraisablehook
    reader, writer = socket.socketpair()
    writer.setblocking(False)
    thread = threading.Thread(target=watch.follow, args=(reader,), daemon=True)
    thread.start()
    wakeup = signal.set_wakeup_fd(writer.fileno(), warn_on_full_buffer=False)
    try:
        signal.signal(signal.SIGINT, watch.handle)
        yield
    finally:
        watch.raised = True
        watch.over.set()
        signal.set_wakeup_fd(wakeup)
        writer.shutdown(socket.SHUT_WR)
        thread.join()
        reader.close()
        writer.close()
        signal.signal(signal.SIGINT, signal.default_int_handler)
        sys.unraisablehook = hook
        if watch.pressed:
            raise KeyboardInterrupt
