# %% [markdown]
# # How long do people live?
#
# A Danish {glue:text}`person` turned 60 in the early 1990s and asked how many years were left.
# Nobody could follow that generation to its end and report back in time. But the death register
# showed how fast people of every age were dying just then, and a **{term}`life table`** turns those
# rates into an answer: {glue:text}`e60` years.
#
# You will learn to build a life table from deaths and population, to see which conventions move the
# answer, and to put an interval around it. Every later chapter rests on this table.
# {doc}`The glossary <../book/glossary>` has the book's terms and symbols.

# %% tags=["parameters"]
# Whose life table to build.
sex = "male"  # male | female
# People of that sex in each simulated town, whose deaths are counted for five years.
town_size = 10000  # 2500 to 1000000
# Seed of the random deaths in the simulated towns.
seed = 1  # 0 to 1000000000

# %% tags=["hide-input"]
import numpy as np
import pandas as pd

import hale
from hale.core.bands import band_labels, regroup
from hale.datasets import danish as denmark
from hale.publishing.page import APPLIED, Column, Page, style
from hale.publishing.page.words import at_most, label, number, percent, years_more

page = Page("life_tables", globals())
registers = {name: p.counts for name, p in denmark.load().populations.items()}
who = f"Danish {label(sex).lower()}, 1991–95"

# %% [markdown]
# ## Start with death rates
#
# The **{term}`death rate`** $m_x$ is the number of deaths at age $x$ divided by the
# **{term}`person-years`** lived at that age. One person who is alive for a whole year supplies one
# person-year. One who dies after six months supplies half.
#
# Every figure and table in this book carries {doc}`a label <../book/evidence>` that says what kind
# of result it is. *Applied* means a method put to work on real data, with no printed result to
# match.

# %% tags=["hide-input"]
figure, [axes] = style.panels()
style.lines(
    axes,
    pd.DataFrame({s: c["deaths"] / c["person_years"] for s, c in registers.items()}),
)
axes.set(yscale="log", xlabel="Age", ylabel="Deaths per person-year")
axes.yaxis.set_major_formatter("{x:g}")
axes.legend()
page.figure(
    figure,
    "life-tables-death-rates",
    evidence=APPLIED,
    caption="Death rates by age. Denmark, 1991–95, on a logarithmic scale. "
    "Source: Statistics Denmark, through the R package Epi.",
    alt="Death rates fall steeply after birth, are lowest in childhood, and rise along a nearly "
    "straight line from age 30. Men's rates lie above women's through adult life.",
)

# %% [markdown]
# The first year is dangerous and childhood is safe. From about 30 the lines are nearly straight,
# which on this scale means that the rate grows by the same percentage with each year of age.
#
# ## From a rate to years lived
#
# Imagine 100,000 newborns who meet exactly these rates at every age. We follow them through
# {term}`age bands <age band>`, and in each band we ask how many die and how many years the group
# lives.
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
# ### One band by hand
#
# `registers` holds each sex's deaths and person-years by year of age. We group them into five-year
# bands, keeping infants apart, and take ages 60–64. As a first guess, those who die do so halfway
# through the band.

# %%
counts = regroup(registers[sex], [0, 1, *range(5, 95, 5)])
deaths, person_years = counts.loc[60]

n, a = 5, 2.5
m = deaths / person_years
q = n * m / (1 + (n - a) * m)
years = n * (1 - q) + a * q  # for each person who enters the band
print(f"{deaths:,.0f} deaths in {person_years:,.0f} person-years")
print(f"m = {m:.5f}, q = {q:.5f}, years lived = {years:.4f}")

# %% [markdown]
# So {glue:text}`q60` of those who reach 60 die before 65. With the same guess about $a_x$,
# `hale.life_table` gives the same figures.

# %%
rates = counts["deaths"] / counts["person_years"]
row = hale.life_table(rates, ax="midpoint").loc[60]
print(f"m = {row.mx:.5f}, q = {row.qx:.5f}, years lived = {row.Lx / row.lx:.4f}")

# %% [markdown]
# ## The whole table
#
# The survivors of one band enter the next. The last band is **{term}`open <open band>`**: it has no
# upper age, and everyone in it dies. Its rate is its deaths over its years lived, so
# $L_x = l_x / m_x$.
#
# **{term}`Life expectancy`** at age $x$ is all the years lived from that age on, $T_x$, shared
# among those who reach it. We write it $e_x$, or LE. The sum runs over every band $y$ from $x$
# upwards:
#
# $$
# e_x = \frac{T_x}{l_x} = \frac{1}{l_x} \sum_{y \ge x} L_y.
# $$ (life-expectancy)

# %%
table = hale.life_table(
    deaths=counts["deaths"], population=counts["person_years"], sex=sex
)

# %% tags=["hide-input"]
page.table(
    table.set_axis(pd.Index(band_labels(table.index), name="ages")),
    "life-tables-denmark",
    rows="Ages",
    columns={
        "mx": Column("Death rate, m", 5),
        "ax": Column("Years before death, a", 2),
        "qx": Column("Chance of dying, q", 5),
        "lx": Column("Alive at start, l", 0),
        "Lx": Column("Years lived, L", 0),
        "ex": Column("Years ahead, e", 2),
    },
    evidence=APPLIED,
    caption=f"A life table. {who}, for 100,000 born. Each band's a is hale's default, which the "
    "next section explains, so the row for 60–64 differs a little from the one worked by hand.",
)
page.quote(
    person={"male": "man", "female": "woman"}[sex],
    q60=percent(q, 1),
    e0=table["ex"][0],
    e60=table["ex"][60],
    age_at_death=60 + table["ex"][60],
)

# %% [markdown]
# Life expectancy is {glue:text}`e0` years at birth and {glue:text}`e60` years at 60. So those who
# reach 60 die at {glue:text}`age_at_death` on average, later than newborns do. They have already
# escaped the deaths before 60.
#
# Equation {eq}`life-expectancy` has a picture. Each $L_x$ is a strip under the survival curve, so
# life expectancy at birth is the area under the whole curve.

# %% tags=["hide-input"]
register = registers[sex]
single = hale.life_table(register["deaths"] / register["person_years"], sex=sex)
alive = single["lx"] / 1000
figure, [axes] = style.panels()
axes.fill_between(alive.index, alive, color=style.LOST, label="All years lived")
axes.fill_between(
    range(60, 66), alive.loc[60:65], color=style.BLUE, label="Years lived at 60–64"
)
axes.plot(alive, color="black")
axes.set(xlabel="Age", ylabel="Alive (% of those born)", xlim=(0, 99), ylim=(0, 103))
style.legend(figure)
page.figure(
    figure,
    "life-tables-survival",
    evidence=APPLIED,
    caption=f"Life expectancy is the area under the survival curve. {who}, by single years to 99.",
    alt=f"Survival stays near 100% until middle age, is {number(alive[60], 0)}% at 60, and nears "
    "zero by 99. The strip under the curve from 60 to 65 is marked.",
)

# %% [markdown]
# ## Which conventions matter?
#
# Deaths do not fall evenly through a band. Most infants who die do so in their first weeks. Among
# adults the risk rises with age, which pushes deaths past the middle. At very high rates few people
# last until the middle at all. There the midpoint fails outright: with $n = 5$ and $m_x$ above 0.4,
# equation {eq}`probability-of-dying` gives a probability above 1.
#
# So under age 5 `hale` takes $a_x$ from Coale and Demeny's rule, which predicts it from the
# infants' death rate {cite:p}`preston2001`. At other ages it lets the risk rise by 9.5% a year
# within the band, which keeps $q_x$ below 1. The next table tries this and other choices against
# the full register.


# %% tags=["hide-input"]
def abridged(last_age, ax=None):
    bands = regroup(register, [0, 1, *range(5, last_age + 1, 5)])
    return hale.life_table(bands["deaths"] / bands["person_years"], sex=sex, ax=ax)


choices = {
    "Single years, to 99+": single,
    "Five-year bands to 90+": abridged(90),
    "The same, with midpoints": abridged(90, "midpoint"),
    "Five-year bands to 85+": abridged(85),
    "Five-year bands to 65+": abridged(65),
}
ex = pd.DataFrame({name: t["ex"][[0, 65]] for name, t in choices.items()}).T.add_prefix(
    "e"
)
ex = ex.join((ex - ex.iloc[0]).add_suffix("_change")).rename_axis("convention")
page.table(
    ex,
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
page.quote(
    band_effect=at_most(ex["e0_change"].iloc[1:3].abs().max()),
    early_closing=years_more(ex["e0_change"].iloc[-1]),
)

# %% [markdown]
# Five-year bands to 90+ move life expectancy at birth by at most {glue:text}`band_effect` years,
# whichever $a_x$ we use. Starting the open band at 65 gives {glue:text}`early_closing` than single
# years do. The rule $L_x = l_x/m_x$ holds only if the people in the open band have the life table's
# own mix of ages, and a real population seldom does. Start the open band as late as the data allow.
#
# A table can also start from published probabilities or survivors. Neither says how long people
# live in the open band, so you supply its rate. All three routes give one life expectancy at birth.

# %%
from_q = hale.life_table(qx=table["qx"], open_mx=rates[90], sex=sex)
from_l = hale.life_table(lx=table["lx"], open_mx=rates[90], sex=sex)
for start, lives in {"m": table, "q": from_q, "l": from_l}.items():
    print(f"From {start}: {lives['ex'][0]:.4f} years")

# %% [markdown]
# ## How sure is the answer?
#
# A register counts every death, but the count is still partly chance. Chiang's method carries that
# chance into life expectancy. Someone who dies in band $y$ loses the rest of the band, $n - a_y$,
# and the expectancy at the next, $e_{y+n}$. With $D_y$ deaths counted in the band,
#
# $$
# \operatorname{Var}(e_x) = \sum_{y \ge x} \left(\frac{l_y}{l_x}\right)^2
#     (n - a_y + e_{y+n})^2 \, \frac{q_y^2\,(1 - q_y)}{D_y}.
# $$ (chiang)
#
# The open band adds $(l_y/l_x)^2\,e_y^2/D_y$. The square root of the variance is the
# **{term}`standard error`** ($\mathit{SE}$), and the {term}`95% interval <confidence interval>`
# reaches 1.96 standard errors to each side. For all of Denmark that is only
# ±{glue:text}`national_margin` years at birth.
#
# A town is another matter. We simulate 500 towns with Denmark's own rates and mix of ages, each
# with {glue:text}`town_size` {glue:text}`people` whose deaths are counted for five years. Each
# band's deaths are drawn at random around the number that its rate would give, from the Poisson
# distribution, the usual model for counts.

# %%
nation = regroup(registers[sex], [0, 1, *range(5, 90, 5)])
town = nation * 5 * town_size / nation["person_years"].sum()
random = np.random.default_rng(seed)


def simulated_town():
    drawn = pd.Series(random.poisson(town["deaths"]), index=town.index)
    lives = hale.life_table(deaths=drawn, population=town["person_years"], sex=sex)
    return lives.loc[0]


towns = pd.DataFrame([simulated_town() for _ in range(500)]).reset_index(drop=True)

# %% tags=["hide-input"]
truth = abridged(85)["ex"][0]
covers = (towns["ex_low"] <= truth) & (truth <= towns["ex_high"])
figure, [axes] = style.panels()
for hit, colour, marker, name in [
    (True, style.BLUE, "o", "Interval holds the true value"),
    (False, style.RED, "s", "Interval misses it"),
]:
    part = towns.head(50)[covers.head(50) == hit]
    margin = part["ex_high"] - part["ex"]
    axes.errorbar(
        part.index + 1, part["ex"], margin, fmt=marker, ms=4, color=colour, label=name
    )
axes.axhline(truth, color="black", linewidth=1, label="True value")
axes.set(xlabel="Simulated town", ylabel="Life expectancy at birth (years)")
style.legend(figure)
page.figure(
    figure,
    "life-tables-towns",
    evidence=APPLIED,
    caption="Towns that differ only by chance. The first 50 simulated towns, with 95% intervals. "
    f"Their deaths are drawn from the rates of {who}.",
    alt=f"Fifty estimates scatter around the true {number(truth)} years. "
    f"{covers.head(50).sum()} of their intervals include it.",
)
page.quote(
    national_margin=number(table["ex_high"][0] - table["ex"][0], 2),
    town_size=town_size,
    people=label(sex).lower(),
    town_margin=(towns["ex_high"] - towns["ex"]).mean(),
    coverage=percent(covers.mean()),
    town_range=np.ptp(towns["ex"].head(50)),
)

# %% [markdown]
# The average interval is ±{glue:text}`town_margin` years, and {glue:text}`coverage` of the 500
# intervals hold the true value. A league table of the 50 towns in the figure would show
# {glue:text}`town_range` years between the best and the worst, though all have the same risks.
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

# %% tags=["solution"]
gain = hale.life_table(0.9 * rates, sex=sex)["ex"][0] - table["ex"][0]
print(f"It rises by {gain:.1f} years, or {gain / table['ex'][0]:.1%}.")
print("Rates climb so steeply with age that those saved soon meet the same risk again.")

# %% [markdown]
# **2.** Suppose that the death rate is 0.02 at every age. What is life expectancy at birth, and at
# 80? Work it out on paper, then check.

# %% tags=["solution"]
constant = hale.life_table(pd.Series(0.02, index=rates.index))
print(f"{constant['ex'][0]:.1f} and {constant['ex'][80]:.1f} years.")
print("Everyone dies once, so the years lived are 1 / 0.02 per person, from any age.")

# %% [markdown]
# **3.** How many times larger must a town be to halve the width of its interval? Use equation
# {eq}`chiang`.

# %% tags=["solution"]
for times in (1, 2, 4):
    larger = hale.life_table(
        deaths=times * town["deaths"], population=times * town["person_years"]
    )
    print(f"{times} times the size: standard error {larger['se'][0]:.3f} years")
print("Twice the deaths halve the variance, so it takes four times the size.")
