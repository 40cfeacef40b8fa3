"""The Jupyter kernel of a build: IPython's, without the user's or the site's profile."""

import gc
from typing import Any

from ipykernel.kernelapp import IPKernelApp


class PlainKernel(IPKernelApp):
    def load_config_file(self, *_: Any, **__: Any) -> None:
        """Read no ``ipython_config.py`` or ``ipython_kernel_config.py``."""

    def init_code(self) -> None:
        """Run no start-up file, whether of a profile or of ``PYTHONSTARTUP``."""
        # Both ends have read the file by now, and a kill would leave it behind.
        self.cleanup_connection_file()  # type: ignore[no-untyped-call]


if __name__ == "__main__":
    gc.set_threshold(100_000)  # as in the process that starts it
    PlainKernel.launch_instance()
