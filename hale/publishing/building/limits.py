"""How much of the machine a command may take, and for how long."""

import os
from dataclasses import dataclass

MOST_AT_ONCE = 8


@dataclass(frozen=True)
class Limits:
    """The `jobs` at once (0 for one on each core), and a cell's seconds (0 for no limit)."""

    jobs: int = 0
    cell_timeout: int = 3600

    @property
    def at_once(self) -> int:
        # A batch system or a container may allow this process only some of the cores.
        allowed = getattr(os, "sched_getaffinity", None)
        cores = len(allowed(0)) if allowed else os.cpu_count() or 1
        return self.jobs or min(cores, MOST_AT_ONCE)


USUAL = Limits()
