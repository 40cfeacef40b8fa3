"""The standard pictures of health expectancy, and the book's look.

Each picture takes what the library returns, draws on a Matplotlib Axes and returns it:

>>> import matplotlib.pyplot as plt
>>> table = hale.life_table(hale.datasets.un_death_rates("DNK", 2020, "male"))
>>> figure, ax = plt.subplots()
>>> ax = hale.plot.survival(table, pd.Series({20: 0.9, 50: 0.75, 70: 0.6}), ax=ax)
>>> ax.get_ylabel()
'% of those alive at 20'
>>> plt.close(figure)
"""

from typing import TYPE_CHECKING

from hale._lazy import on_first_use

if TYPE_CHECKING:
    from hale.plot.look import use_style
    from hale.plot.pictures import gap, intervals, survival, years
else:
    __getattr__, __dir__ = on_first_use(__name__)

__all__ = ["gap", "intervals", "survival", "use_style", "years"]
