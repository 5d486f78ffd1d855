"""APScheduler, made to go on when the machine's clock steps.

As it comes, it waits out a step back, and after a step forward it counts every run that it has missed.
"""

import threading
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, datetime, timedelta

from apscheduler.job import Job
from apscheduler.jobstores.base import JobLookupError
from apscheduler.schedulers.background import BackgroundScheduler
from apscheduler.schedulers.base import BaseScheduler
from apscheduler.triggers.base import BaseTrigger


class _Every(BaseTrigger):  # type: ignore[misc]
    def __init__(self, interval: timedelta) -> None:
        self.interval = interval

    def get_next_fire_time(self, previous_fire_time: datetime | None, now: datetime) -> datetime:
        return now + self.interval if previous_fire_time else now

    def __str__(self) -> str:
        return f"every {self.interval}"


def repeat(
    scheduler: BaseScheduler,
    interval: timedelta,
    work: Callable[[], object],
    name: str,
    executor: str = "default",
) -> Job:
    """Runs it at once and then at each interval of real time, but never twice at the same time."""
    return scheduler.add_job(work, _Every(interval), name=name, executor=executor, misfire_grace_time=None)


def start(scheduler: BackgroundScheduler) -> None:
    scheduler.start()
    threading.Thread(target=_rescue_jobs, args=(scheduler,), name="schedule", daemon=True).start()


def _rescue_jobs(scheduler: BaseScheduler) -> None:
    """A job that is further off than its interval was scheduled before the clock went back."""
    while scheduler.running:
        for job in scheduler.get_jobs():
            with suppress(JobLookupError):  # It has just been removed.
                if job.next_run_time - datetime.now(UTC) > job.trigger.interval:
                    job.modify(next_run_time=datetime.now(UTC))
        threading.Event().wait(1)  # Under libfaketime, which tests this, `time.sleep` raises.
