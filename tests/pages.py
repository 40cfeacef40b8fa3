"""Running a chapter, and reading its page."""

import re

from bs4 import BeautifulSoup

from hale.cli.main import main

DANISH = "danish_health_expectancy"


def article(out, page=f"notebooks/{DANISH}"):
    """A page without its code. That is cut before parsing, which it would make slow."""
    html = (out / "html" / f"{page}.html").read_text("utf-8")
    html = html[html.index("<article") : html.index("</article>")]
    html = re.sub(r"(highlight-ipython3[^<]*<div[^<]*)<pre>.*?</pre>", r"\1", html, flags=re.S)
    soup = BeautifulSoup(html, "html.parser").article
    for code in soup.select(".cell_input"):
        code.decompose()
    return soup


def prose(soup):
    return " ".join(soup.get_text().split())


def labels(soup):
    return {label.text for label in soup.select("figcaption .hale-evidence")}


def run(out, chapter, **parameters):
    settings = [word for name, value in parameters.items() for word in ("-p", name, str(value))]
    return main(["run", chapter, *settings, "--out", str(out)])
