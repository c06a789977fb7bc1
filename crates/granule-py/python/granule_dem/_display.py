"""Progress bars, and reports in a notebook."""

import html
import sys
import time
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn

from tqdm import tqdm

if TYPE_CHECKING:
    from typing_extensions import Self

#: A call shows its bar once it has lasted this many seconds.
_DELAY = 1.0


def is_notebook() -> bool:
    """Whether this is the kernel of a notebook. It imports nothing."""
    shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    return hasattr(shell, "kernel")


def embed(report: Path) -> str:
    """A report as part of a notebook's page. Its scripts run in a frame, where they cannot reach the notebook."""
    # Without a base of its own, a link within the page would load the notebook into the frame.
    page = html.escape(report.read_text(encoding="utf-8").replace("<title>", '<base href="about:srcdoc"><title>', 1))
    style = "width: 100%; height: 760px; border: 0"
    return f'<iframe sandbox="allow-scripts allow-downloads" style="{style}" srcdoc="{page}"></iframe>'


class _Bar(tqdm):  # type: ignore[type-arg]
    # The thread that tqdm would start makes it unsafe to fork.
    monitor_interval = 0


class ProgressBar:
    """A bar on standard error for one call, which costs nothing if that is short.

    Unless `is_wanted` says otherwise, it is shown only on a terminal or in a notebook.
    """

    def __init__(self, is_wanted: bool | None) -> None:
        self._is_wanted = is_wanted
        self._start = time.monotonic()
        self._bar: tqdm[NoReturn] | None = None

    def show(self, share: float, text: str, has_estimate: bool = False) -> None:
        """Moves the bar to a share of its length. The time left is added, unless the text `has_estimate` of it."""
        share = min(max(share, 0.0), 1.0)
        if self._bar is None:
            if self._is_wanted is False or time.monotonic() < self._start + _DELAY:
                return
            if self._is_wanted is None and not (is_notebook() or (sys.stderr and sys.stderr.isatty())):
                self._is_wanted = False
                return
            layout = "{bar:20} {desc}" if has_estimate else "{bar:20} {percentage:3.0f}%  {desc}, {remaining} left"
            self._bar = _Bar(desc=text, total=1.0, initial=share, bar_format=layout, leave=False, miniters=0)
        self._bar.set_description_str(text, refresh=False)
        self._bar.update(share - self._bar.n)

    def __enter__(self) -> "Self":
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.close()
