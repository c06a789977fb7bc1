"""Running the `granule` command in a process of its own, with its messages as exceptions, warnings and a bar."""

import json
import os
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Mapping
from typing import IO, Any

import numpy as np

from ._display import ProgressBar
from ._errors import InputError, RunError, warn

#: The child finds the package where this process did.
_START = (
    "import json, sys; sys.path[:] = json.loads(sys.argv.pop(1)); from granule_dem.__main__ import main; main(True)"
)

_BAD_INPUT = 2


def command(name: str, operands: Iterable[object], options: Mapping[str, Any], progress: bool | None = False) -> str:
    """Runs a command, and returns its standard output.

    An option's name has `_` for `-`. `None` and `False` leave it out, `True` gives a flag, and a list is joined by commas.
    """
    flags = [flag for key, value in options.items() for flag in _flags(key, value)]
    paths = json.dumps([os.fspath(path) for path in sys.path])
    arguments = [sys.executable, "-c", _START, paths, name, *flags, "--", *map(_word, operands)]
    with tempfile.TemporaryFile() as output:
        with subprocess.Popen(arguments, stdin=subprocess.DEVNULL, stdout=output, stderr=subprocess.PIPE) as child:
            assert child.stderr is not None
            try:
                errors = _listen(child.stderr, progress)
            except BaseException:
                _stop(child)
                raise
        if child.returncode:
            first, *others = errors or [{"cause": f"`granule {name}` ended with the status {child.returncode}"}]
            cause = first["cause"] + (f" (and {len(others)} more errors)" if others else "")
            kind = InputError if child.returncode == _BAD_INPUT else RunError
            raise kind(cause, first.get("fix"), first.get("excerpt"))
        output.seek(0)
        return output.read().decode()


def _flags(key: str, value: object) -> list[str]:
    flag = "--" + key.rstrip("_").replace("_", "-")
    if isinstance(value, (np.ndarray, np.generic)):
        value = value.tolist()
    if value is None or isinstance(value, bool):
        return [flag] if value else []
    if not isinstance(value, (list, tuple)):
        return [f"{flag}={_word(value)}"]
    return [f"{flag}={item}" for item in value] if key == "set" else [f"{flag}={','.join(map(_word, value))}"]


def _word(value: object) -> str:
    return os.fsdecode(value) if isinstance(value, os.PathLike) else str(value)


def _listen(messages: IO[bytes], progress: bool | None) -> list[dict[str, Any]]:
    """Shows the child's progress and issues its warnings until it ends. Returns its errors."""
    errors, plain = [], []
    with ProgressBar(progress) as bar:
        for line in messages:
            if not line.startswith(b'{"kind":'):
                plain.append(line.decode(errors="replace"))
                continue
            message = json.loads(line)
            if message["kind"] == "progress":
                bar.show(message["share"], message["text"], has_estimate=True)
            elif message["kind"] == "warning":
                warn([message["text"]])
            elif message["kind"] == "error":
                errors.append(message)
    # An option that the command does not know is refused in plain text, which ends with the command's usage.
    refusal = "".join(plain).partition("\nUsage:")[0].partition("\nFor more")[0].removeprefix("error:")
    return errors or [{"cause": " ".join(refusal.split())}] * bool(plain)


def _stop(child: "subprocess.Popen[bytes]") -> None:
    """Lets the child save its work as it does on Ctrl-C. Another Ctrl-C meanwhile ends it at once."""
    try:
        # Windows has sent Ctrl-C to every process of the console, and cannot send it to one.
        if sys.platform != "win32":
            child.send_signal(signal.SIGINT)
        child.communicate(timeout=None if sys.platform != "win32" else 10)
    finally:
        child.kill()
