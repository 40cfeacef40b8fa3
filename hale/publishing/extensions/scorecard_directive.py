"""The Sphinx directive ``{scorecard} [PAPER]``."""

from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective


class Scorecard(SphinxDirective):
    """The scorecard of one paper in ``book/scorecard.yml``. Without one, the counts for all."""

    optional_arguments = 1

    def run(self) -> list[nodes.Node]:
        # Imported here, so that building a single chapter does not load pandas.
        from hale.publishing.extensions.scorecard import papers, score
        from hale.publishing.extensions.scorecard_table import counts, table

        folder = Path(self.env.srcdir)
        try:
            scored = [score(folder, paper) for paper in self.arguments or papers(folder)]
        except (KeyError, TypeError, ValueError) as error:
            raise self.error(f"book/scorecard.yml cannot be used: {error!r}") from error
        html = table(scored[0]) if self.arguments else counts(scored)
        return [nodes.raw("", html, format="html")]


def setup(app: Sphinx) -> dict[str, bool]:
    app.add_directive("scorecard", Scorecard)
    return {"parallel_read_safe": True}
