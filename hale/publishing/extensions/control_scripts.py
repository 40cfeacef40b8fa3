"""Give the pages that have a control their scripts, and write the chart library beside them.

The library is Vega, with Vega-Lite and Vega-Embed. The package vl-convert carries them, and joins
them into one file without the network.
"""

import subprocess
import sys
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.errors import ExtensionError

MARKER = "hale-control-data"
LIBRARY = "vega.js"
_BUNDLE = """
import sys, vl_convert
sys.stdout.buffer.write(vl_convert.javascript_bundle("window.vegaEmbed = vegaEmbed;").encode())
"""
_NOTICE = (
    b"/*! Vega, Vega-Lite and Vega-Embed, (c) University of Washington Interactive Data Lab, with "
    b"D3, (c) Mike Bostock, and their dependencies. Licences: https://vega.github.io */\n"
)


def bundle() -> bytes:
    """The library as one script. Its own names stay inside a function, away from the theme's."""
    process = subprocess.run([sys.executable, "-c", _BUNDLE], capture_output=True)
    if process.returncode:
        reason = process.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise ExtensionError(f"ERROR: vl-convert could not write the chart library. {reason}")
    return _NOTICE + b'(() => {"use strict";\n' + process.stdout + b"\n})();\n"


class _Library:
    """Made on another core while Sphinx works, from the moment that a page is seen to need it."""

    script: Future[bytes] | None = None

    def start(self, _app: Sphinx, _page: str, source: list[str]) -> None:
        if self.script is None and MARKER in source[0]:
            self.script = ThreadPoolExecutor(1).submit(bundle)

    def link(self, app: Sphinx, _page: str, _template: str, context: Any, _tree: Any) -> None:
        if f'class="{MARKER}' in context.get("body", ""):
            self.start(app, "", [MARKER])
            app.add_css_file("controls.css", priority=900)
            app.add_js_file(LIBRARY, loading_method="defer")
            app.add_js_file("controls.js", loading_method="defer")

    def write(self, app: Sphinx, error: Exception | None) -> None:
        if self.script and not error:
            Path(app.outdir, "_static", LIBRARY).write_bytes(self.script.result())


def setup(app: Sphinx) -> dict[str, bool]:
    library = _Library()
    app.connect("source-read", library.start)
    app.connect("html-page-context", library.link)
    app.connect("build-finished", library.write)
    return {"parallel_read_safe": True, "parallel_write_safe": False}
