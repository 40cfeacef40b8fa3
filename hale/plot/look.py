"""The book's colours and type."""

import matplotlib.pyplot as plt
import seaborn as sns
from matplotlib.colors import to_rgb

Colour = str | tuple[float, float, float]

WIDTH = 6  # inches: at this size a phone shows the whole figure, and its text can be read
PALETTE = sns.color_palette("colorblind")
BLUE, ORANGE, GREEN, RED, PURPLE, BROWN, PINK, GREY, YELLOW, SKY = PALETTE
HEALTHY, UNHEALTHY, LOST = BLUE, ORANGE, "#d9d9d9"


def use_style() -> None:
    """Give every later figure the book's look, whether hale, seaborn or Matplotlib draws it.

    The colours stay apart for colour-blind readers, and labels are kept inside the figure. This
    replaces Matplotlib's settings, so call it first and make your own changes after it.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> with plt.rc_context():  # only for a while
    ...     hale.plot.use_style()
    ...     print(plt.rcParams["axes.titlelocation"])
    left
    """
    plt.rcdefaults()
    settings = {
        "axes.spines.right": False,
        "axes.spines.top": False,
        "axes.titlelocation": "left",
        "axes.titleweight": "bold",
        "figure.constrained_layout.use": True,
        "figure.figsize": (WIDTH, 3.5),
        "grid.color": "#ebebeb",
        "legend.frameon": False,
        "svg.hashsalt": "hale",  # the same figure gives the same file
        "text.hinting": "no_hinting",  # text is as wide in the SVG as where the layout measured it
    }
    sns.set_theme("notebook", "whitegrid", "colorblind", "DejaVu Sans", 0.88, rc=settings)


def ink(colour: Colour) -> str:
    """White or black, whichever has the greater contrast with `colour`."""
    red, green, blue = (channel**2.2 for channel in to_rgb(colour))
    return "white" if 0.2126 * red + 0.7152 * green + 0.0722 * blue < 0.18 else "black"
