"""Threads, signals, forks, progress bars and notebooks."""

import _thread
import gc
import html
import multiprocessing
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from conftest import BED, assert_same_future, state

import granule_dem as granule

ENDLESS = 1e7


def interrupt_soon():
    threading.Timer(0.3, _thread.interrupt_main).start()


def test_ctrl_c_leaves_a_simulation_that_goes_on_as_if_it_had_not_come(bed):
    twin = bed.copy()
    # The timer's thread can run only if stepping lets go of the GIL.
    interrupt_soon()
    with pytest.raises(KeyboardInterrupt):
        bed.advance(ENDLESS)
    twin.step(bed.steps - twin.steps)
    assert_same_future(bed, twin)


def test_ctrl_c_does_not_wait_for_a_long_piece_of_work(bed, monkeypatch):
    monkeypatch.setattr(granule._simulation, "_SLICE", 2.0)
    interrupt_soon()
    with pytest.raises(KeyboardInterrupt):
        bed.advance(ENDLESS)
    # The work is still going on, so the next call waits for it, and can be interrupted too.
    interrupt_soon()
    with pytest.raises(KeyboardInterrupt):
        bed.step()
    assert_same_future(bed, bed.copy())


def test_an_interrupted_run_leaves_a_folder_to_resume(scene):
    interrupt_soon()
    with pytest.raises(KeyboardInterrupt):
        granule.run(scene, "bed", {"duration": 1e4, "output.every": 100})
    summary = granule.Run("bed").summary
    assert summary["status"] == "interrupted"
    with granule.Simulation.resume(scene, "bed", {"duration": 1e4, "output.every": 100}) as resumed:
        assert resumed.steps == summary["steps"] > 0


def test_a_second_thread_is_refused_or_served_in_turn(bed):
    twin = bed.copy()
    with ThreadPoolExecutor(4) as pool:
        with pytest.raises(granule.BusyError):
            bed.run_until(lambda sim: pool.submit(sim.step).result())
        calls = [pool.submit(bed.step) for _ in range(40)]
    twin.step(1 + sum(call.exception() is None for call in calls))
    assert_same_future(bed, twin)


def go_on(sim):
    sim.step(20)
    return state(sim)


def go_on_and_send(sim, pipe):
    pipe.send(go_on(sim))


@pytest.mark.filterwarnings("ignore:This process .* is multi-threaded")
@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
def test_other_processes_go_on_with_the_same_bytes_and_leave_the_recording_alone(bed, method):
    context = multiprocessing.get_context(method)
    bed.record("bed").step()
    files = {path: path.read_bytes() for path in Path("bed").glob("*.*")}
    with context.Pool(1) as pool:
        from_pickle = pool.apply_async(go_on, [bed]).get(timeout=60)
        with pytest.raises(granule.InputError, match="neither a file"):
            pool.apply_async(granule.Simulation, ["colapse"]).get(timeout=60)
    # A forked process inherits the simulation itself, with a pool whose threads are gone.
    receiver, sender = context.Pipe(duplex=False)
    child = context.Process(target=go_on_and_send, args=(bed, sender))
    child.start()
    assert receiver.poll(60)
    inherited = receiver.recv()
    child.join()
    assert files == {path: path.read_bytes() for path in Path("bed").glob("*.*")}
    assert from_pickle == inherited == go_on(bed)
    assert bed.close().summary["steps"] == bed.steps


def test_a_recording_that_is_forgotten_or_left_open_is_closed():
    granule.Simulation(BED).record("forgotten").run()
    gc.collect()
    script = f"import granule_dem as granule; sim = granule.Simulation({BED}).record('left'); sim.run(); 1 / 0"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, check=False).returncode == 1
    assert [granule.Run(name).summary["status"] for name in ("forgotten", "left")] == ["finished"] * 2


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send Ctrl-C to one process")
def test_the_command_stops_gently_on_ctrl_c():
    words = [sys.executable, "-m", "granule_dem", "run", "drum", "--out", "drum", "--set", "duration=1000"]
    with subprocess.Popen(words, stderr=subprocess.PIPE) as child:
        assert b"particles at the start" in child.stderr.readline()
        child.send_signal(signal.SIGINT)
        child.communicate(timeout=60)
    assert child.returncode == 130 and granule.Run("drum").summary["status"] == "interrupted"


@pytest.mark.parametrize("progress", [True, False, None])
def test_a_long_call_shows_a_bar_if_asked(capsys, progress):
    sim, end = granule.Simulation(BED, progress=progress), time.monotonic() + 1.2
    sim.run_until(lambda _: time.monotonic() > end, within=ENDLESS)
    assert ("80 particles" in capsys.readouterr().err) == bool(progress)


def test_a_notebook_gets_the_replay(bed):
    def frames(shown):
        assert shown.startswith("<iframe sandbox") and shown.count("<") == 2
        assert '<base href="about:srcdoc">' in html.unescape(shown)
        return html.unescape(shown).count('"strain":null')

    sim = granule.Simulation(BED, replay=True)
    sim.advance(0.45)
    assert frames(sim._repr_html_()) == 5
    assert frames(bed._repr_html_()) == 1
    temporary = sim._recording.folder
    with sim.record("bed"):
        sim.run()
    assert not temporary.exists()
    assert frames(sim._repr_html_()) == frames(granule.Run("bed")._repr_html_()) == 3
    bed.run()
    assert state(sim) == state(bed)
