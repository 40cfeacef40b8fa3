"""Keep Sphinx's smart punctuation out of the names that a computed sentence quotes."""

import re
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.transforms import SphinxSmartQuotes, SphinxTransform


class KeepNames(SphinxTransform):
    """A user's file or group called ``1--9`` must not become ``1–9`` on the page."""

    default_priority = SphinxSmartQuotes.default_priority - 1

    def apply(self, **_: Any) -> None:
        files = sorted(self.config.hale_names, key=len, reverse=True)
        name = re.compile("({})".format("|".join(["“.*?”", *map(re.escape, files)])))
        for sentence in list(self.document.findall(nodes.inline)):
            if "pasted-text" in sentence["classes"]:
                sentence[:] = [
                    nodes.inline(text=part, support_smartquotes=False)
                    if name.fullmatch(part)
                    else nodes.Text(part)
                    for part in name.split(sentence.astext())
                ]


def setup(app: Sphinx) -> dict[str, bool]:
    app.add_config_value("hale_names", [], "env")  # of the files that the parameters name
    app.add_transform(KeepNames)
    return {"parallel_read_safe": True}
