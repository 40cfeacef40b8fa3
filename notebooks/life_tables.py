# %% [markdown]
# # 1. The life table: how long do people live?
#
# A Danish {eval}`"man" if sex == "male" else "woman"` turned 60 in the early 1990s and asked how
# many years were left. Nobody could follow that generation to its end and report back in time. But
# the death register showed how fast people of every age were dying just then, and a
# **{term}`life table`** turns those rates into an answer: {eval}`table["ex"][60]:.1f` years.
#
# You will learn to write a life table in a dozen lines of Python, to see which conventions move the
# answer, and to put an interval around it. Every later chapter rests on this table.
# {doc}`The glossary <../book/glossary>` has the book's terms and symbols.

# %% tags=["parameters"]
# Whose life table to build.
sex = "male"  # male | female
# People of that sex in each simulated town, whose deaths are counted for five years.
town_size = 10000  # 2500 to 1000000
# Seed of the random deaths in the simulated towns.
seed = 1  # 0 to 1000000000

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import seaborn as sns

import hale

hale.plot.use_style()

# %% tags=["remove-cell"]
from hale.core.bands import band_labels
from hale.publishing.page import APPLIED, Column, Page
from hale.publishing.page.words import label

page = Page("life_tables", globals())
who = f"Danish {label(sex).lower()}, 1991–95"

# %% [markdown]
# ## Start with death rates
#
# The **{term}`death rate`** $m_x$ is the number of deaths at age $x$ divided by the
# **{term}`person-years`** lived at that age. One person who is alive for a whole year supplies one
# person-year. One who dies after six months supplies half.
#
# The Danish register gives both counts for each sex and year of age, so one division gives the
# rates. They range so widely that we draw them on a logarithmic scale.

# %% tags=["remove-output"]
denmark = hale.datasets.danish_deaths().rename(columns={"all_causes": "deaths"})
denmark["rate"] = denmark["deaths"] / denmark["person_years"]

figure, ax = plt.subplots()
sns.lineplot(denmark, x="age", y="rate", hue="sex", style="sex", ax=ax)
ax.set(yscale="log", xlabel="Age", ylabel="Deaths per person-year")
ax.yaxis.set_major_formatter("{x:g}")
plt.show()

# %% tags=["remove-input"]
page.figure(
    figure,
    "life-tables-death-rates",
    evidence=APPLIED,
    caption="Death rates by age. Denmark, 1991–95, on a logarithmic scale. "
    "Source: Statistics Denmark, through the R package Epi.",
    alt="Death rates fall steeply after birth, are lowest in childhood, and rise along a nearly "
    "straight line from age 30. Men's rates lie above women's through adult life.",
)

# %% [markdown] tags=["page-only"]
# Every figure and table in this book carries {doc}`a label <../book/evidence>` that says what kind
# of result it is. *Applied* means a method put to work on real data, with no published result to
# match.

# %% [markdown]
# The first year is dangerous and childhood is safe. From about 30 the lines are nearly straight,
# which on this scale means that the rate grows by the same percentage with each year of age.
#
# Most published data come in {term}`age bands <age band>`, so we will work in bands too: infants by
# themselves, then 1–4, then five years at a time. We name each band by its first age. The last is
# **{term}`open <open band>`**, which means that it has no upper limit.
#
# In the code, `@sex` lets `query` see our parameter. `pd.cut` labels each year of age with its
# band, and `groupby` adds up the counts that share a label.

# %%
register = denmark.query("sex == @sex").set_index("age")[["deaths", "person_years"]]


def in_bands(last):
    """The register's counts in bands, the last of which starts at the age `last`."""
    starts = [0, 1, *range(5, last + 1, 5)]
    band = pd.cut(register.index, [*starts, np.inf], right=False, labels=starts)
    return register.groupby(band.astype(int)).sum().rename_axis("age")


counts = in_bands(90)
rates = counts["deaths"] / counts["person_years"]

# %% [markdown]
# ## From a rate to years lived
#
# Imagine 100,000 newborns who meet exactly these rates at every age. We follow them from band to
# band, and in each we ask two things: how many die, and how many years does the group live?
#
# ![One age band. Of the survivors who enter, most live through all of its years, and those who die
# live only part of them. Together these make the years lived in the
# band.](../book/diagrams/diagram-life-table.svg)
#
# A rate is not a probability. The rate divides deaths by the time lived in the band. The
# **{term}`probability of dying`** $q_x$, or *risk*, divides them by the number who entered it. To
# get from one to the other we need $a_x$, the years that those who die in the band live there
# first. For a band that starts at age $x$ and is $n$ years wide,
#
# $$
# q_x = \frac{n\,m_x}{1 + (n - a_x)\,m_x}.
# $$ (probability-of-dying)
#
# Of the $l_x$ **survivors** who enter the band, $d_x = l_x q_x$ die. The others live all $n$ years,
# so the **years lived** in the band are
#
# $$
# L_x = n\,(l_x - d_x) + a_x\,d_x.
# $$ (years-lived)
#
# This is where equation {eq}`probability-of-dying` comes from. The rate is $m_x = d_x / L_x$. Put
# in this $L_x$, solve for $d_x / l_x$, and you have it.
#
# ### One band by hand
#
# Take ages 60–64. As a first guess, those who die do so halfway through the band.

# %%
n, a, m = 5, 2.5, rates[60]
q = n * m / (1 + (n - a) * m)
years = n * (1 - q) + a * q  # for each person who enters the band
print(f"Rate {m:.4f}, risk {q:.4f}, years lived {years:.3f}")

# %% [markdown]
# So {eval}`q:.1%` of those who reach 60 die before 65. That is a little less than five times the
# yearly rate, because those who die early in the band are no longer there to die later in it.
#
# ## The whole table
#
# The survivors of one band enter the next, so the table is a loop. In the open band everyone dies.
# Its rate is its deaths over its years lived, which gives $L_x = l_x / m_x$.
#
# **{term}`Life expectancy`** at age $x$ is all the years lived from that age on, $T_x$, shared
# among those who reach it. We write it $e_x$, or LE. The sum runs over every band $y$ from $x$
# upwards:
#
# $$
# e_x = \frac{T_x}{l_x} = \frac{1}{l_x} \sum_{y \ge x} L_y.
# $$ (life-expectancy)
#
# Here are equations {eq}`probability-of-dying` to {eq}`life-expectancy` as one function.


# %%
def my_life_table(rates):
    """Follow 100,000 newborns through the death rate of each band."""
    ages, alive, rows = rates.index, 100_000, {}
    for age, n in zip(ages[:-1], np.diff(ages), strict=True):
        m, a = rates[age], n / 2
        dying = alive * n * m / (1 + (n - a) * m)
        rows[age] = {"lx": alive, "Lx": n * (alive - dying) + a * dying}
        alive -= dying
    rows[ages[-1]] = {"lx": alive, "Lx": alive / rates.iloc[-1]}  # the open band
    table = pd.DataFrame(rows).T
    table["ex"] = table["Lx"][::-1].cumsum() / table["lx"]  # summed from the oldest
    return table


# %% [markdown]
# `hale.life_table` does the same. Told to put deaths at the midpoint, as we did, it agrees with us.

# %%
print(f"Ours: {my_life_table(rates)['ex'][0]:.4f} years at birth")
print(f"hale: {hale.life_table(rates, ax='midpoint')['ex'][0]:.4f}")

# %% [markdown]
# From here on we use the library's table, which makes a better guess about $a_x$. Given the counts
# behind the rates, it also works out an interval. Its argument `population` takes the person-years,
# and its columns are named after our symbols: `mx` is $m_x$, and so on.

# %% tags=["remove-output"]
table = hale.life_table(
    deaths=counts["deaths"], population=counts["person_years"], sex=sex
)
table[["mx", "ax", "qx", "lx", "Lx", "ex"]].round(4)

# %% tags=["remove-input"]
page.table(
    table.set_axis(pd.Index(band_labels(table.index), name="ages")),
    "life-tables-denmark",
    rows="Ages",
    columns={
        "mx": Column("Death rate, mx", 5),
        "ax": Column("Years before death, ax", 2),
        "qx": Column("Chance of dying, qx", 5),
        "lx": Column("Alive at start, lx", 0),
        "Lx": Column("Years lived, Lx", 0),
        "ex": Column("Years ahead, ex", 2),
    },
    evidence=APPLIED,
    caption=f"A life table. {who}, for 100,000 born.",
)

# %% [markdown]
# Life expectancy at birth is {eval}`table["ex"][0]:.1f` years. Yet those who reach 60 die at
# {eval}`60 + table["ex"][60]:.1f` on average, because they have already escaped the deaths before
# 60.
#
# Equation {eq}`life-expectancy` has a picture. Each $L_x$ is a strip under the survival curve, so
# life expectancy at birth is the area under the whole curve. Single years make the curve smooth.

# %% tags=["remove-output"]
single = hale.life_table(register["deaths"] / register["person_years"], sex=sex)
alive = single["lx"] / 1000

figure, ax = plt.subplots()
ax.fill_between(alive.index, alive, color="lightgrey", label="All years lived")
ax.fill_between(range(60, 66), alive.loc[60:65], label="Years lived at 60–64")
ax.set(xlabel="Age", ylabel="Alive (% of those born)", xlim=(0, 99), ylim=(0, 103))
figure.legend(loc="outside lower center", ncols=2)
plt.show()

# %% tags=["remove-input"]
page.figure(
    figure,
    "life-tables-survival",
    evidence=APPLIED,
    caption=f"Life expectancy is the area under the survival curve. {who}, by single years to 99.",
    alt=f"Survival stays near 100% until middle age, is {alive[60]:.0f}% at 60, and nears "
    "zero by 99. The strip under the curve from 60 to 65 is marked.",
)

# %% [markdown]
# ## Which conventions matter?
#
# Deaths do not fall evenly through a band. Most infants who die do so in their first weeks. Among
# adults the rate rises with age, which pushes deaths past the middle. At very high rates few people
# last until the middle at all. There our function fails outright: with $n = 5$ and $m_x$ above 0.4,
# equation {eq}`probability-of-dying` gives a probability above 1.
#
# So under age 5 `hale` takes $a_x$ from Coale and Demeny's rule, which predicts it from the
# infants' death rate {cite:p}`preston2001`. At other ages it lets the death rate rise by 9.5% a
# year within the band, which keeps $q_x$ below 1. Does such care pay? We try several choices, and
# see how far each moves life expectancy at birth and at 65 from that of the table in single years.


# %% tags=["remove-output"]
def abridged(last, ax=None):
    bands = in_bands(last)
    return hale.life_table(bands["deaths"] / bands["person_years"], sex=sex, ax=ax)


choices = {
    "Single years, to 99+": single,
    "Five-year bands to 90+": abridged(90),
    "The same, with midpoints": abridged(90, "midpoint"),
    "Five-year bands to 85+": abridged(85),
    "Five-year bands to 65+": abridged(65),
}
ex = pd.DataFrame({name: t["ex"][[0, 65]] for name, t in choices.items()}).T
change = ex - ex.iloc[0]
change.round(2)

# %% tags=["remove-input"]
page.table(
    ex.join(change.add_suffix("_change")).add_prefix("e").rename_axis("convention"),
    "life-tables-conventions",
    rows="Convention",
    columns={
        "e0": Column("At birth: Years", 2),
        "e0_change": Column("At birth: Change", 2, signed=True),
        "e65": Column("At 65: Years", 2),
        "e65_change": Column("At 65: Change", 2, signed=True),
    },
    evidence=APPLIED,
    caption=f"Life expectancy under five conventions. {who}. Changes are from the first row.",
)

# %% [markdown]
# The width of the bands and the choice of $a_x$ hardly matter here. The open band does: starting it
# at 65 changes life expectancy at birth by {eval}`change[0].iloc[-1]:+.1f` years. The rule
# $L_x = l_x/m_x$ holds only if the people in the open band have the life table's own mix of ages,
# and a real population seldom does. So start the open band as late as the data allow.
#
# A table can also start from published probabilities or survivors. Neither says how long people
# live in the open band, so you supply its rate. All three routes lead to one answer.

# %%
from_q = hale.life_table(qx=table["qx"], open_mx=rates[90], sex=sex)
from_l = hale.life_table(lx=table["lx"], open_mx=rates[90], sex=sex)
for start, lives in {"mx": table, "qx": from_q, "lx": from_l}.items():
    print(f"From {start}: {lives['ex'][0]:.4f} years")

# %% [markdown]
# ## How sure is the answer?
#
# A register counts every death, but the count is still partly chance. With $D_y$ deaths counted in
# band $y$, the estimate of $q_y$ has the variance $q_y^2\,(1 - q_y)/D_y$. The fewer the deaths, the
# less sure it is.
#
# Chiang's method carries that chance into life expectancy. Someone who dies in band $y$ loses the
# rest of that band and the expectancy at the next, which make $k_y = n - a_y + e_{y+n}$ years. The
# more years are at stake, and the more people reach the band, the more its variance counts:
#
# $$
# \operatorname{Var}(e_x) = \sum_{y \ge x} \frac{l_y^2}{l_x^2}\,
#     k_y^2 \, \frac{q_y^2\,(1 - q_y)}{D_y}.
# $$ (chiang)
#
# The open band adds $(l_y/l_x)^2\,e_y^2/D_y$. The square root of the variance is the
# **{term}`standard error`**, which is the table's column `se`. The
# {term}`95% interval <confidence interval>`, from `ex_low` to `ex_high`, reaches 1.96 standard
# errors to each side. With a whole country's deaths, that is only
# ±{eval}`table["ex_high"][0] - table["ex"][0]:.2f` years at birth.
#
# A town is another matter. We simulate towns of {eval}`town_size:,` people, with Denmark's own
# rates and mix of ages, and count their deaths for five years. Each band's deaths are drawn at
# random from the Poisson distribution, the usual model for counts.

# %%
nation = in_bands(85)
town = nation * 5 * town_size / nation["person_years"].sum()  # the expected counts
random = np.random.default_rng(seed)


def simulated_town():
    drawn = pd.Series(random.poisson(town["deaths"]), index=town.index)
    lives = hale.life_table(deaths=drawn, population=town["person_years"], sex=sex)
    return lives.loc[0]


towns = pd.DataFrame([simulated_town() for _ in range(500)]).reset_index(drop=True)

# %% [markdown]
# We know these towns' true life expectancy, because we chose their rates. So we can count how often
# the interval holds it, and look at the first 50 towns.

# %% tags=["remove-output"]
truth = abridged(85)["ex"][0]
towns["holds"] = (towns["ex_low"] <= truth) & (truth <= towns["ex_high"])

figure, ax = plt.subplots()
for holds, some in towns.head(50).groupby("holds"):
    marker, name = ("oC0", "Holds the truth") if holds else ("sC3", "Misses it")
    margin = some["ex_high"] - some["ex"]
    ax.errorbar(some.index + 1, some["ex"], margin, fmt=marker, ms=4, label=name)
ax.axhline(truth, color="black", linewidth=1)
ax.set(xlabel="Simulated town", ylabel="Life expectancy at birth (years)")
figure.legend(loc="outside lower center", ncols=2)
plt.show()

# %% tags=["remove-input"]
page.figure(
    figure,
    "life-tables-towns",
    evidence=APPLIED,
    caption="Towns that differ only by chance. The first 50 simulated towns, with 95% intervals. "
    f"Their deaths are drawn from the rates of {who}, whose life expectancy is the black line.",
    alt=f"Fifty estimates scatter around the true {truth:.1f} years. "
    f"{towns['holds'].head(50).sum()} of their intervals include it.",
)

# %% [markdown]
# Of the 500 intervals, {eval}`towns["holds"].mean():.0%` hold the true value. Now imagine a league
# table of the 50 towns in the figure. It would show {eval}`np.ptp(towns["ex"].head(50)):.1f` years
# between the best and the worst, though all have exactly the same risks.
#
# ## What it means
#
# A life table turns one period's death rates into the years that an imaginary group would live. It
# is a summary of that period, and no forecast. If rates fall later, a real generation, or
# **{term}`cohort`**, outlives its **{term}`period` life expectancy**. The interval covers chance
# alone, and says nothing of that, or of errors in the register.
#
# The table counts every year alike. {doc}`The next chapter <sullivan>` asks how many are healthy.
#
# ## Exercises
#
# **1.** Cut every death rate by 10%. Does life expectancy at birth rise by 10%? Guess first.

# %% [markdown] tags=["hint"]
# `0.9 * rates` is a new set of rates. Pass it to `hale.life_table`, with the same `sex`.

# %% tags=["solution"]
gain = hale.life_table(0.9 * rates, sex=sex)["ex"][0] - table["ex"][0]
print(f"It rises by {gain:.1f} years, or {gain / table['ex'][0]:.1%}.")

# %% [markdown] tags=["solution"]
# Rates climb so steeply with age that those who are saved soon meet the same risk again.

# %% [markdown] tags=["check"]
# Life expectancy rises by {eval}`gain:.1f` years.

# %% [markdown]
# **2.** Suppose that the death rate is 0.02 at every age. What is life expectancy at birth, and at
# 80? Work it out on paper, then with `my_life_table`.

# %% [markdown] tags=["hint"]
# Treat the whole of life as one open band. In code, the rates are `pd.Series(0.02, rates.index)`.

# %% tags=["solution"]
constant = my_life_table(pd.Series(0.02, rates.index))
print(f"{constant['ex'][0]:.1f} and {constant['ex'][80]:.1f} years.")

# %% [markdown] tags=["solution"]
# A rate is deaths over years lived, and everyone dies once. So each person lives 1 / 0.02 years on
# average, from any age. Life expectancy falls with age only because real rates rise.

# %% [markdown] tags=["check"]
# Your two answers should be equal, and should agree with your answer on paper.

# %% [markdown]
# **3.** Write a function `margin_for(size)` that gives half the width of the interval at birth, for
# a town of `size` people that has exactly its expected deaths over five years. How many times
# larger must a town be to halve that margin? Predict it from equation {eq}`chiang` first.

# %% [markdown] tags=["hint"]
# Scale `nation` as we did for `town`, and give its two columns to `hale.life_table` with `sex`. The
# margin is `ex_high` less `ex`.


# %% tags=["solution"]
def margin_for(size):
    expected = nation * 5 * size / nation["person_years"].sum()
    deaths, person_years = expected["deaths"], expected["person_years"]
    at_birth = hale.life_table(deaths=deaths, population=person_years, sex=sex).loc[0]
    return at_birth["ex_high"] - at_birth["ex"]


for size in (10_000, 20_000, 40_000):
    print(f"{size:,} people: ±{margin_for(size):.2f} years")

# %% [markdown] tags=["solution"]
# The deaths $D_y$ divide the variance, and the margin goes with its square root. So it takes four
# times the people to halve the margin.

# %% [markdown] tags=["check"]
# `margin_for(10_000)` is {eval}`margin_for(10_000):.2f` years.
