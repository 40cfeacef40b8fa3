# %% [markdown]
# # What is a year in poor health worth?
#
# A woman has some trouble walking and with her usual activities. She is in extreme pain, and
# moderately anxious. A health economist must say how much a year of her life counts for, if a year
# in full health counts for 1.
#
# The answer depends on whom you ask. By British values it is {glue:text}`opening_uk`, and by
# Japanese values {glue:text}`opening_japan`. That number is the {term}`utility` $u$ of
# {doc}`Sullivan's method <sullivan>`, and her year counts as $u$ quality-adjusted life years
# ({term}`QALYs <QALY>`).
#
# You will learn how five answers become one number, and where the six sets of values that
# {cite:t}`heijink2011` compared part company.

# %% tags=["parameters"]
# The value set to work by hand and compare with: a country's, or a CSV file of
# your own with the columns term and decrement.
value_set = "GBR"  # DEU | DNK | ESP | GBR | JPN | NLD | USA | file
# The health state to work by hand: five digits, each 1, 2 or 3.
state = 21232  # 11111 to 33333

# %% tags=["hide-input"]
import pandas as pd

import hale
from hale.datasets import eq5d_sets as eq5d
from hale.publishing.chapters import qale_figures
from hale.publishing.chapters.qale_words import set_name, set_title
from hale.publishing.page import APPLIED, RECONSTRUCTED, Column, Page
from hale.publishing.page.published_tables import published
from hale.publishing.page.words import label, number
from hale.quality.eq5d import LEVEL_TERMS, STATES, state_terms, value_table

page = Page("value_sets", globals(), incidental=["state"])
state = str(state)
if state not in STATES.index:
    raise hale.InputError(f"state is {state}. Each of its digits must be 1, 2 or 3.")
sets, chosen, notes = eq5d.with_value_set(value_set, eq5d.VALUE_SETS)
page.notes(notes)
values = value_table(sets)
six = values[eq5d.PAPER_SETS]
page.quote(
    opening_uk=number(values["GBR"]["21232"], 2),
    opening_japan=number(values["JPN"]["21232"], 2),
    state=state,
    chosen=set_name(chosen),
)

# %% [markdown]
# ## Five questions, 243 states
#
# The **{term}`EQ-5D-3L <EQ-5D>`** asks about five dimensions of health: mobility (MO), self-care
# (SC), usual activities (UA), pain or discomfort (PD), and anxiety or depression (AD). Each answer
# is 1 for no problems, 2 for some, or 3 for extreme problems.
#
# The five digits name a **health state**. Full health is 11111, our woman is in 21232, and there
# are $3^5 = 243$ states in all.
#
# ## From a state to a number
#
# To value a state, researchers ask members of the public to imagine ten years in it. How many years
# in full health would be just as good? If the answer is six, the state is worth 0.6. This is the
# **{term}`time trade-off`**. A state that people think worse than death gets a value below 0.
#
# Nobody can judge 243 states. So a study asks about some, and fits a formula for all. The formula's
# coefficients are a **{term}`value set`**. Each is a **decrement**, an amount taken off full
# health:
#
# $$
# u = 1 - \sum_j \alpha_j - \beta\, \mathit{N2} - \gamma\, \mathit{N3}.
# $$ (eq5d-index)
#
# Here $\alpha_j$ is the decrement for the answer on dimension $j$. It is 0 at level 1, and the
# others go by names such as MO2, for mobility at level 2. $\mathit{N2}$ is 1 if there is any
# problem at all, and $\mathit{N3}$ is 1 if any problem is extreme. Their decrements $\beta$ and
# $\gamma$ count once, however many problems there are.
#
# Take state {glue:text}`state` under {glue:text}`chosen`, by hand.

# %%
decrements = hale.value_set(value_set)
counts = state_terms().loc[state]

worth = 1.0
for term, decrement in decrements.items():
    if counts[term]:
        worth -= counts[term] * decrement
        print(f"{term:>8}: less {counts[term]} × {decrement:.3f} leaves {worth:.3f}")
print(f"State {state} is worth {worth:.3f}")

# %% [markdown]
# `hale.eq5d_index` does the same for a table with a row for each respondent. Someone who skipped a
# question gets no score.

# %%
answers = pd.DataFrame(
    [[int(digit) for digit in state], [1, 1, 1, 1, 1], [1, 2, None, 1, 1]],
    columns=["mo", "sc", "ua", "pd", "ad"],
)
scores = hale.eq5d_index(answers, decrements)
print(scores.round(3).to_string(na_rep="no score", index=False))

# %% [markdown]
# ## What each country minds most
#
# The British set of {cite:t}`dolan1997` is the oldest of the paper's six. The German, Japanese,
# Dutch and Spanish sets also follow equation {eq}`eq5d-index`, so we can compare them term by term.

# %% tags=["hide-input"]
COMMON = [*LEVEL_TERMS, "N2", "N3"]
by_term = pd.DataFrame(sets).reindex(state_terms().columns).fillna(0)
alike = [name for name in sets if not by_term[name].drop(COMMON).any()]
drawn = by_term.loc[COMMON, [n for n in alike if n in eq5d.PAPER_SETS or n == chosen]]
page.figure(
    qale_figures.decrements(drawn),
    "eq5d-decrements",
    evidence=RECONSTRUCTED,
    caption="The decrement for each dimension and level (the paper's Figure 1). MO2 is some "
    "problems with mobility, and so on. A missing bar is a decrement of 0. The US set has another "
    "formula, and is not shown.",
    alt="Bars for twelve terms under each value set. The largest decrements are: "
    + "; ".join(f"{label(name)}, {drawn[name].idxmax()}" for name in drawn)
    + ".",
)
dutch_heavier = by_term.index[by_term["NLD"] > by_term["GBR"]]
page.quote(
    dutch_heavier=" and ".join(dutch_heavier),
    japan_n2=number(by_term["JPN"]["N2"], 3),
    german_n2=number(by_term["DEU"]["N2"], 3),
)

# %% [markdown]
# The Dutch take off more than the British for {glue:text}`dutch_heavier`, and less for everything
# else, as the paper says. The Japanese set takes off {glue:text}`japan_n2` for having any problem
# at all, and has no N3. The German set does the reverse: its N2 is only
# {glue:text}`german_n2`, and it ignores usual activities and moderate anxiety, except through N2
# and N3.
#
# :::{note}
# The coefficients are second-hand, from the R package eq5d, and we have not checked them against
# the original studies. We had the paper's tables and the captions of its figures, but not the
# pictures. Ours are drawn from the coefficients, and have not been compared with theirs.
# :::
#
# ## The US formula
#
# The US set of {cite:t}`shaw2005` has no N2 or N3. It counts problems instead:
#
# $$
# \begin{aligned}
# u = 1 & - \sum_j \alpha_j + 0.140\, \mathit{D1} - 0.011\, \mathit{I2}^2 \\
# & + 0.122\, \mathit{I3} + 0.015\, \mathit{I3}^2.
# \end{aligned}
# $$ (eq5d-us)
#
# $\mathit{D1}$ is the number of problems beyond the first. $\mathit{I2}$ counts in the same way at
# level 2 alone, and $\mathit{I3}$ at level 3. None goes below 0. So state 21232 has a $\mathit{D1}$
# of 3, an $\mathit{I2}$ of 2 and an $\mathit{I3}$ of 0. Three of the four terms give something
# back, so a second problem costs less than it would have cost alone.
#
# ## The worst state
#
# The paper prints one figure for each value set: the value of its worst state, 33333. That sum
# tests our decrements for level 3, but none of those for level 2.

# %% tags=["hide-input"]
minima = six.min().to_frame("minimum")
page.save_twin(minima, "heijink-2011-table-1")
gaps = page.compare(
    minima,
    "eq5d-minima",
    printed=published("heijink-2011-table-1"),
    rows="Value set",
    columns={"minimum": Column("Lowest value", 3)},
    evidence=RECONSTRUCTED,
    caption="The lowest value in each value set (the paper's Table 1). Our sources offer two "
    "versions of the US and German sets, and we took those that match this table.",
)
page.quote(
    minima=page.verdict(
        f"We match print for {(gaps['minimum'].abs() < 5e-4).sum()} of the 6."
    )
)

# %% [markdown]
# {glue:text}`minima` The paper's US figure needs coefficients rounded to three decimals. With
# unrounded ones, as some other software has them, the worst state is −0.109. The German figure
# needs an MO3 of 0.327, where one of our sources has 0.329.
#
# ## All 243 states
#
# Few people are in the worst state. To see the whole of each value set, we line the states up from
# best to worst under {glue:text}`chosen`. A dot above the line is a state that the panel's country
# thinks better of.

# %% tags=["hide-input"]
page.figure(
    qale_figures.states(six, values[chosen], chosen),
    "eq5d-states",
    evidence=RECONSTRUCTED,
    caption="The value of every state under six value sets (after the paper's Additional file 3). "
    "Full health is 1 and death is 0.",
    alt="Six panels of 243 states. The number of states below 0 is: "
    + "; ".join(f"{label(name)}, {(six[name] < 0).sum()}" for name in six)
    + ".",
)
page.save(values, "eq5d-states")
examples = ["11112", "11121", "21111", "11113", "21232", "22222", "33333"]
page.table(
    values.loc[sorted({*examples, state})],
    "eq5d-example-states",
    rows="State",
    columns={name: Column(set_title(name), 3) for name in values},
    evidence=APPLIED,
    caption="Some states under each value set. Denmark's is not in the paper. The file "
    "results/eq5d-states.csv has all 243.",
)
spread = six.max(axis=1) - six.min(axis=1)
page.quote(
    mild_germany=number(six["DEU"]["11112"], 3),
    mild_japan=number(six["JPN"]["11112"], 3),
    widest=spread.idxmax(),
    widest_gap=number(spread.max(), 2),
    below_uk=int((six["GBR"] < 0).sum()),
    below_japan=int((six["JPN"] < 0).sum()),
)

# %% [markdown]
# The British set puts {glue:text}`below_uk` states below death, and the Japanese set
# {glue:text}`below_japan`. The six disagree most about state {glue:text}`widest`, by
# {glue:text}`widest_gap`. But they also disagree about mild states. Moderate anxiety alone, 11112,
# is worth {glue:text}`mild_germany` in Germany and {glue:text}`mild_japan` in Japan.
#
# ## What it means
#
# An EQ-5D score has two authors: the person who describes their health, and the public who valued
# that description. The same answers give other scores under another value set, so always say which
# one you used.
#
# The sets may differ because people's preferences do, or because the studies were run in different
# years and ways. The coefficients cannot tell us which. They are also estimates, and like the paper
# we treat them as exact.
#
# {doc}`The next chapter <qale_countries>` adds these scores up over a lifetime. To score with
# another country's values, see {doc}`the file formats <../book/eq5d_inputs>`.
#
# ## Exercises
#
# **1.** A treatment takes a patient from state 21232 to 11121 for ten years. How many QALYs does
# the treatment gain? At a cost of €100,000, what does one QALY cost?

# %% tags=["solution"]
gained = 10 * (six.loc["11121"] - six.loc["21232"])
for name, qalys in gained.sort_values().items():
    print(f"{label(name):>14}: {qalys:.1f} QALYs, at {100_000 / qalys:,.0f} each")
print("The same treatment can pass a cost limit under one set and fail under another.")

# %% [markdown]
# **2.** Do the value sets at least agree on the *order* of the states? Compare 11113, extreme
# anxiety alone, with 22222, some problems with everything.

# %% tags=["solution"]
for name, scores in six.items():
    worse = min(["11113", "22222"], key=scores.get)
    print(f"{label(name):>14}: {worse} is worse")
agreement = six.corr("spearman").min(axis=None)
print(f"Over all states, the lowest rank correlation of two sets is {agreement:.2f}.")

# %% [markdown]
# **3.** What is the best score short of full health under each set? What does that mean for a
# histogram of a survey's scores?

# %% tags=["solution"]
for name, best in six.drop("11111").max().items():
    print(f"{label(name):>14}: {best:.3f}")
print("No score can lie between that and 1. Where many people are in full health,")
print("the histogram has a spike at 1, and under most sets a gap below it.")
