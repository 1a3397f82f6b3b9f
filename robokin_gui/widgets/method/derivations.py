"""The formulas that tabs show: derived once for each arm, in the background, and given up if they take too long."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from robokin_gui.formulas.time_limit import TIME_LIMIT, TooCostly, within_time
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.dh import DHTable
from robokin_gui.kinematics.robot import Robot
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.widgets.context import Context
from robokin_gui.widgets.shell.jobs import Job

Formulas = TypeVar("Formulas")
_Key = tuple[Callable[[Robot], Any], Chain, DHTable | None]

_REMEMBERED = 12  # results, which is enough to undo a few edits


@dataclass(frozen=True)
class Derived(Generic[Formulas]):
    formulas: Formulas | None
    remark: str = ""  # why there are none


_PENDING: Derived[Any] = Derived(None, "Deriving the formulas…")
_FAILED: Derived[Any] = Derived(None, "The formulas for this arm could not be derived. The numbers do not need them.")


class Derivations:
    """A service of the window: `context.service(Derivations)`."""

    def __init__(self, context: Context) -> None:
        self.time_limit = TIME_LIMIT
        self._context = context
        self._results: dict[_Key, Derived[Any]] = {}
        self._jobs: dict[_Key, Job] = {}
        self._waiting: dict[_Key, Callable[[], None]] = {}
        context.watchers.append(self._drop_stale)

    def get(self, derive: Callable[[Robot], Formulas], robot: Robot, on_ready: Callable[[], None]) -> Derived[Formulas]:
        """What `derive(robot)` gave. If it has not finished, it is started, and the latest `on_ready` is called later.

        `derive` runs on another thread, and imports the modules that need sympy there. It must be the same function
        each time, and its result may depend only on the robot's chain and table.
        """
        key = (derive, robot.chain, robot.dh)
        if key in self._results:
            self._results[key] = self._results.pop(key)  # the longest unused comes first
            return self._results[key]
        self._waiting[key] = on_ready
        if key not in self._jobs:
            self._start(key, robot)
        return _PENDING

    def _start(self, key: _Key, robot: Robot) -> None:
        derive = key[0]
        job: Job | None = None  # the thread may start before `run` returns

        def steps() -> Iterator[Derived[Any]]:
            try:
                yield Derived(within_time(lambda: derive(robot), self.time_limit, is_wanted))
            except TooCostly as error:
                yield Derived(None, str(error))

        def is_wanted() -> bool:
            return job is None or job.running

        def fail(error: Exception) -> None:
            self._finish(key, _FAILED)
            self._context.messages.alert(error)

        job = self._context.jobs.run(steps(), lambda result: self._finish(key, result), on_error=fail)
        self._jobs[key] = job

    def _finish(self, key: _Key, result: Derived[Any]) -> None:
        self._results[key] = result
        if len(self._results) > _REMEMBERED:
            del self._results[next(iter(self._results))]
        del self._jobs[key]
        self._waiting.pop(key)()

    def _drop_stale(self, snapshot: Snapshot) -> None:
        for key in [key for key in self._jobs if key[1] is not snapshot.robot.chain]:
            del self._waiting[key]
            self._jobs.pop(key).cancel()
