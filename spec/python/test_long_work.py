"""Ctrl-C, progress and other threads, while gff works."""

import io
import math
import os
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import gff

# Minutes of work, which each test stops.
ENDLESS = {"method": "shower", "jets": 10_000_000}


@pytest.fixture
def watch():
    previous = gff.configure()
    yield lambda function: gff.configure(progress=function)
    gff.configure(**previous)


def test_another_thread_runs_and_its_ctrl_c_stops_the_call(low, watch):
    started = threading.Event()
    watch(lambda *_: started.set())
    threading.Thread(
        target=lambda: started.wait(60) and os.kill(os.getpid(), signal.SIGINT)
    ).start()
    with pytest.raises(KeyboardInterrupt):
        low.evolve(4000, **ENDLESS)
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    assert low.evolve(110).mu == 110


def test_the_gil_is_free_while_gff_computes(ptd):
    """With no switching, a thread runs only while the other has let go of the GIL."""
    jets, ticks, done = gff.sample(100), [], threading.Event()
    interval = sys.getswitchinterval()

    def tick():
        while not done.wait(0.001):
            ticks.append(None)

    sys.setswitchinterval(1000)
    try:
        threading.Thread(target=tick).start()
        ptd.measure(jets)
        assert ticks
    finally:
        done.set()
        sys.setswitchinterval(interval)


def test_ctrl_c_in_a_called_recursion(few):
    def xhat(z, x1, x2):
        if math.ldexp(z, 0) and "GFF_TEST_STOP" in os.environ:
            signal.raise_signal(signal.SIGINT)
        return x1

    with pytest.warns(gff.Note):
        called = gff.observable(xhat)
    with pytest.MonkeyPatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setenv("GFF_TEST_STOP", "1")
        called.check()


def test_a_terminal_shows_progress_and_is_left_clean(low, monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            if self.getvalue():
                raise KeyboardInterrupt
            return True

    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    monkeypatch.setattr(gff._messages.Progress, "PATIENCE", 0)
    with pytest.raises(KeyboardInterrupt):
        low.evolve(4000, **ENDLESS)
    *_, shown, cleared = filter(None, terminal.getvalue().split("\r"))
    assert shown.startswith("gff: ") and cleared.isspace()


def test_threads_take_turns(few):
    def total(kappa):
        return gff.wef(kappa, weight=lambda particle: particle.charge).measure(few).sum()

    kappas = np.linspace(0.5, 3, 24)
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(total, kappas)) == list(map(total, kappas))
