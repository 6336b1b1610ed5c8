"""What a job has decided, so that resuming reads it back and does not compute it again.

Another processor gives other last digits. A job that chose its runs anew could then choose others, and
spend its budget twice.
"""

from collections import deque
from collections.abc import Callable
from typing import Any, TypeVar

from ..history.folder import converter
from ..history.store import Store

Decision = TypeVar("Decision")


class Journal:
    """`on_caught_up` is called once, before the first decision that is new."""

    def __init__(self, store: Store, on_caught_up: Callable[[], None]) -> None:
        self._store, self._on_caught_up = store, on_caught_up
        self._unread, self._read = deque(store.decisions()), 0
        self._is_caught_up = False

    def decide(self, subject: str, kind: Any, compute: Callable[[], Decision]) -> Decision:
        if self._unread and self._unread[0][0] == subject:
            self._read += 1
            return converter.structure(self._unread.popleft()[1], kind)
        self.catch_up()
        self._store.add_decision(subject, converter.unstructure(decision := compute(), kind))
        return decision

    def catch_up(self) -> None:
        """Read no further. Decisions are left over if a deadline took the job another way."""
        if not self._is_caught_up:
            self._is_caught_up = True
            self._unread.clear()
            self._store.keep_decisions(self._read)
            self._on_caught_up()
