"""A solver that calls the objective itself, paused in a thread at each call."""

import queue
import threading
from collections.abc import Callable
from typing import Any

STOP_SECONDS = 5.0


class _Stop(BaseException):
    """Unwinds the solver. It is no `Exception`, which a solver may catch and go on."""


class Conversation:
    """Only one side runs at a time, so nothing depends on how threads are scheduled."""

    def __init__(self, solve: Callable[[Callable[[Any], float]], None]) -> None:
        self._questions: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._answers: queue.SimpleQueue[float | None] = queue.SimpleQueue()
        self._one_at_a_time, self._stopped = threading.Lock(), False
        self._error: BaseException | None = None
        self._thread = threading.Thread(target=self._run, args=(solve,), daemon=True)

    def next_question(self, answer: float | None) -> Any:
        """`answer` is for the last question, or None if there is none. Errors are passed on."""
        if self._stopped:
            raise ValueError("this optimizer has been closed")
        if self._error is None:
            if self._thread.ident is None:
                self._thread.start()
            elif answer is not None:
                self._answers.put(answer)
            question = self._questions.get()
        if self._error is not None:
            self._thread.join()
            raise self._error
        return question

    def stop(self) -> None:
        self._stopped = True
        self._answers.put(None)
        if self._thread.is_alive() and self._thread is not threading.current_thread():
            self._thread.join(STOP_SECONDS)

    def _run(self, solve: Callable[[Callable[[Any], float]], None]) -> None:
        try:
            solve(self._ask)
        except _Stop:
            pass
        except BaseException as error:
            self._error = error
            self._questions.put(None)

    def _ask(self, question: Any) -> float:
        with self._one_at_a_time:  # a solver may have threads of its own
            if not self._stopped:
                self._questions.put(question)
                if (answer := self._answers.get()) is not None:
                    return answer
            raise _Stop
