# %% [markdown]
# # 8. EQ-5D value sets: what is a year in poor health worth?
#
# A woman has some trouble walking and with her usual activities. She is in extreme pain, and
# moderately anxious. A health economist must say how much a year of her life counts for, if a year
# in full health counts for 1.
#
# The answer depends on whom you ask. By British values it is {eval}`values["GBR"]["21232"]:.2f`,
# and by Japanese values {eval}`values["JPN"]["21232"]:.2f`. That number is the {term}`utility` $u$
# of {doc}`Sullivan's method <sullivan>`, and her year counts as $u$ quality-adjusted life years
# ({term}`QALYs <QALY>`).
#
# You will learn to write the function that turns five answers into one score, and to score a
# survey. Then we compare the values of six countries, as {cite:t}`heijink2011` did, and see
# what changes in the newer questionnaire with five levels.

# %% tags=["parameters"]
# The three-level value set to take apart and compare with: a code from
# `hale value-sets`, or a CSV file of your own with the columns term and decrement.
value_set = "GBR"  # DEU | DNK | ESP | GBR | JPN | NLD | USA | code | file
# The health state to score: five digits, each 1, 2 or 3.
state = 21232  # 11111 to 33333

# %%
import matplotlib.pyplot as plt
import pandas as pd

import hale

hale.plot.use_style()

# %% tags=["remove-cell"]
from hale.datasets.eq5d_sets import with_value_set
from hale.publishing.chapters import qale_figures
from hale.publishing.chapters.qale_words import set_name, set_title
from hale.publishing.page import APPLIED, RECONSTRUCTED, Column, Page
from hale.publishing.page.published_tables import published
from hale.publishing.page.words import label

page = Page("value_sets", globals(), incidental=["state"])
hale.quality.decrements(state, hale.value_set(value_set))  # refuses what is no state
_, code, notes = with_value_set(value_set, [])
page.notes(notes)
yardstick = set_name(code)

# %% [markdown]
# ## Five questions, 243 states
#
# The **{term}`EQ-5D-3L <EQ-5D>`** is a questionnaire about five dimensions of health: mobility
# (MO), self-care (SC), usual activities (UA), pain or discomfort (PD), and anxiety or depression
# (AD). Each answer has one of three levels: 1 for no problems, 2 for some, and 3 for extreme
# problems.
#
# Written in that order, the five digits name a **health state**. Full health is 11111, our woman is
# in 21232, and there are $3^5 = 243$ states in all. The digits are only labels. Nothing in them
# says whether pain is worse than anxiety, so we cannot simply add them up.
#
# ## From a state to a number
#
# To value a state, researchers ask members of the public to imagine ten years in it. How many years
# in full health would be just as good? If the answer is six, the state is worth 0.6. This is the
# **{term}`time trade-off`**. Death is 0, and a state that people think worse than death gets a
# value below 0.
#
# Nobody can judge 243 states. So a study asks about some, and fits a formula for all. The formula
# starts from full health and takes something off for each problem. Each amount is a **decrement**,
# and the list of them is a **{term}`value set`**. Here is the British one {cite:p}`dolan1997` at
# work on our woman's answers.
#
# ![Five answers become one score. From 1 for full health, the British value set takes 0.069 for
# some trouble walking, nothing for self-care, 0.036 for usual activities, 0.386 for extreme pain
# and 0.071 for some anxiety. It also takes 0.081 for having any problem and 0.269 for having an
# extreme one. That leaves 0.088.](../book/diagrams/diagram-eq5d-score.svg)
#
# Each answer above level 1 picks one **term** of the formula, such as MO2 for mobility at level 2.
# Extreme pain picks PD3 alone, and not PD2 as well. Two more terms look at the state as a whole,
# and count once however many problems there are. In symbols,
#
# $$
# u = 1 - \sum_j \alpha_j - \beta\, \mathit{N2} - \gamma\, \mathit{N3}.
# $$ (eq5d-index)
#
# Here $\alpha_j$ is the decrement for the answer on dimension $j$. $\mathit{N2}$ is 1 if there is
# any problem at all, and $\mathit{N3}$ is 1 if any problem is extreme. Otherwise they are 0. Their
# decrements are $\beta$ and $\gamma$.
#
# `hale.value_set` gives a country's decrements as a Series, indexed by term. Countries go by their
# three-letter codes, and the UK's is GBR.

# %%
british = hale.value_set("GBR")
print(british.to_string(header=False))

# %% [markdown]
# ## The score as a function
#
# We write equation {eq}`eq5d-index` in two steps, as in the diagram. The first reads the five
# digits, and lists the terms that apply.

# %%
DIMENSIONS = ["MO", "SC", "UA", "PD", "AD"]


def terms_of(state):
    """The terms that apply to a state such as 21232."""
    terms = []
    for dimension, level in zip(DIMENSIONS, str(state), strict=True):
        if level != "1":
            terms.append(dimension + level)
    if terms:
        terms.append("N2")
    if "3" in str(state):
        terms.append("N3")
    return terms


print(state, terms_of(state))

# %% [markdown]
# The second step looks up each term's decrement, and takes their sum from 1. Not every value set
# has every term, so we use `.get(term, 0)`, which gives 0 for one that is absent.


# %%
def my_score(state, decrements):
    return 1 - sum(decrements.get(term, 0) for term in terms_of(state))


for example in (11111, 11121, state, 33333):
    print(f"{example} is worth {my_score(example, british):6.3f}")

# %% [markdown]
# Notice the first step down. Moderate pain alone, 11121, costs
# {eval}`1 - my_score(11121, british):.3f`, because the first problem also brings in N2. At the
# other end, the British set puts the worst state well below death.
#
# ### Scoring a survey
#
# `hale.eq5d_index` does the same for a table with a row for each respondent, and a column for each
# dimension. The score is often called the *index*. Here are three made-up people. The last skipped
# a question, and so gets no score.

# %%
answers = pd.DataFrame(
    [[2, 1, 2, 3, 2], [1, 1, 1, 2, 1], [1, 2, None, 1, 1]],
    columns=["mo", "sc", "ua", "pd", "ad"],
)
scores = hale.eq5d_index(answers, british)
print("hale:", scores.round(3).tolist())
print(f"Ours: {my_score(21232, british):.3f} and {my_score(11121, british):.3f}")

# %% [markdown]
# ## What each country minds most
#
# Other countries have run their own studies. The paper compares the sets of Germany (DEU), Japan
# (JPN), the Netherlands (NLD), Spain (ESP), the UK and the US. We load those six and Denmark's
# (DNK). If the parameter `value_set` is a file, it joins them under the name `own`.

# %%
six = ["DEU", "JPN", "NLD", "ESP", "GBR", "USA"]
sets = {code: hale.value_set(code) for code in [*six, "DNK"]}

asked = hale.value_set(value_set)
chosen = asked.attrs["value_set"]
sets[chosen] = asked

# %% [markdown]
# Five of the six follow equation {eq}`eq5d-index`, so we can compare them term by term. The taller
# a bar, the more that term takes off. Our decrements are second-hand, from the R package eq5d, and
# we have not checked them against the original studies.

# %% tags=["remove-output"]
by_term = pd.DataFrame(sets).fillna(0)  # a row for each term, a column for each set
alike = ["DEU", "JPN", "NLD", "ESP", "GBR"]
if chosen not in alike and sets[chosen].index.isin(british.index).all():
    alike.append(chosen)

figure, ax = plt.subplots(figsize=(6, 3.8))
by_term.loc[british.index, alike].plot.bar(ax=ax, width=0.8, rot=0, linewidth=0)
ax.set(xlabel="Term", ylabel="Decrement")
ax.legend(ncols=6, loc="lower center", bbox_to_anchor=(0.5, 1))
plt.show()

# %% tags=["remove-input"]
page.figure(
    figure,
    "eq5d-decrements",
    evidence=RECONSTRUCTED,
    caption="The decrement for each dimension and level (the paper's Figure 1). MO2 is some "
    "problems with mobility, and so on. A missing bar is a decrement of 0. The US set has another "
    "formula, and is not shown.",
    alt="Bars for twelve terms under each value set. The largest decrements are: "
    + "; ".join(f"{label(name)}, {by_term[name].idxmax()}" for name in alike)
    + ".",
)

# %% [markdown]
# The countries fear different things. The Japanese set puts most weight on being confined to bed,
# MO3. The Dutch take off more than the British for anxiety and depression
# ({eval}`" and ".join(by_term.query("NLD > GBR").index)`), and less for everything else. The German
# set has no bar for usual activities or moderate anxiety, which count only through N2 and N3.
#
# Now look at the last two terms. The Japanese set takes off {eval}`sets["JPN"]["N2"]:.3f` for
# having any problem at all, and has no N3. The German set does the reverse, with an N2 of only
# {eval}`sets["DEU"]["N2"]:.3f` and a large N3. So we can expect German values to be kind to mild
# states, and Japanese values to be kind to severe ones.
#
# ## The US formula
#
# The US set of {cite:t}`shaw2005` has no N2 or N3. It counts problems instead:
#
# $$
# \begin{aligned}
# u = 1 & - \sum_j \alpha_j + 0.140\, \mathit{D1} \\
# & - 0.011\, \mathit{I2}^2 + 0.122\, \mathit{I3} \\
# & + 0.015\, \mathit{I3}^2.
# \end{aligned}
# $$ (eq5d-us)
#
# $\mathit{D1}$ is the number of problems beyond the first. $\mathit{I2}$ counts in the same way at
# level 2 alone, and $\mathit{I3}$ at level 3. None goes below 0. State 21232 has four problems,
# three at level 2 and one at level 3. So its $\mathit{D1}$ is 3, its $\mathit{I2}$ is 2 and its
# $\mathit{I3}$ is 0.
#
# Our function does not know these terms, and would get US scores wrong. `hale.quality.decrements`
# knows both formulas, and shows its working. A term's `loss` is its `decrement` times its `count`.
# The term `I2square` is $\mathit{I2}^2$, so in state 21232 its count is 4.

# %%
for name in sorted({"USA", chosen}):
    working = hale.quality.decrements(state, sets[name])
    print(f"{state} under {name} is worth {1 - working['loss'].sum():.3f}")
    if len(working):
        print(working.round(3).to_string(index=False), end="\n\n")

# %% [markdown]
# Losses are taken from 1, so a term that the equation adds, such as $\mathit{D1}$, has a negative
# decrement and gives something back. That is how the US formula makes a second problem cost less
# than it would have cost alone. The British formula does so by charging N2 only once.
#
# ## All 243 states
#
# `hale.quality.states` scores every state under every set. We turn its result into a table,
# `values`, with a row for each state and a column for each set. The states are text here, so a row
# is `values.loc["21232"]`.

# %% tags=["remove-output"]
scored = hale.quality.states(sets)
values = scored.pivot(index="state", columns="value_set", values="index")[list(sets)]

examples = {"11112", "11121", "21111", "11113", "21232", "22222", "33333", str(state)}
values.loc[sorted(examples)]

# %% tags=["remove-input"]
page.save(values, "eq5d-states")
page.table(
    values.loc[sorted(examples)],
    "eq5d-example-states",
    rows="State",
    columns={name: Column(set_title(name), 3) for name in values},
    evidence=APPLIED,
    caption="Some states under each value set. Denmark's is not in the paper. The file "
    "results/eq5d-states.csv has all 243.",
)

# %% [markdown]
# Read along the row for 11112, moderate anxiety alone. It is worth
# {eval}`values["DEU"]["11112"]:.3f` in Germany and {eval}`values["JPN"]["11112"]:.3f` in Japan. In
# a survey of the general public mild states are far more common than severe ones, so such gaps
# matter to the mean.
#
# The widest gaps are among the severe states. We find the state on which the six disagree most, and
# count the states that each set puts below death.

# %%
spread = values[six].max(axis=1) - values[six].min(axis=1)
print(f"Widest gap: {spread.max():.2f}, for state {spread.idxmax()}")

below_death = (values[six] < 0).sum()
print(below_death.to_string(header=False))

# %% [markdown]
# The British set puts {eval}`below_death["GBR"]` of the 243 states below death, and the Japanese
# set only {eval}`below_death["JPN"]`. A year in such a state *lowers* a person's total of QALYs.

# %% [markdown] tags=["page-only"]
# To see the whole of each value set, we line the states up from best to worst under
# {eval}`yardstick`, which is the black line. A dot above the line is a state that the
# panel's country thinks better of.

# %% tags=["remove-input"]
page.figure(
    qale_figures.states(values[six], values[chosen], chosen),
    "eq5d-states",
    evidence=RECONSTRUCTED,
    caption="The value of every state under six value sets (after the paper's Additional file 3). "
    "Full health is 1 and death is 0.",
    alt="Six panels of 243 states. The number of states below 0 is: "
    + "; ".join(f"{label(name)}, {below_death[name]}" for name in six)
    + ".",
)
minima = values[six].min().to_frame("minimum")
table_1 = published("heijink-2011-table-1")
misses = minima["minimum"] - table_1.set_index("value_set")["minimum"]
matched = (misses.abs() < 5e-4).sum()

# %% [markdown] tags=["page-only"]
# The paper gives the value of the worst state under each of its 6 sets, and we match
# {eval}`matched` of them. {ref}`The appendix <value-sets-appendix>` says which versions of the US
# and German sets we chose in order to do so.

# %% [markdown]
# ## What five levels change
#
# Three levels are coarse. Someone with a slight ache must call it either no pain or moderate pain,
# and many say none. So most studies now use the **EQ-5D-5L**, whose answers are no, slight,
# moderate, severe and extreme problems. That makes $5^5 = 3{,}125$ states, and the digits have new
# meanings: a 3 is now the middle answer, where it was the worst.
#
# The old value sets cannot score these states, and there are two ways forward. A country can ask
# its public again, as England did for 2018 and the UK for 2026 {cite:p}`devlin2018,rowen2026`. Or
# it can keep its old values and use a **crosswalk** {cite:p}`vanhout2012`. That takes people who
# answered both questionnaires, finds how often each new answer went with each old one, and gives a
# five-level state the mean value of the old states that it might have been.
#
# We follow someone whose only problem is pain through the five answers, on each of these scales.

# %%
five_levels = {
    "UK 2026": hale.value_set("GBR", instrument="5L"),
    "England 2018": hale.value_set("ENG", instrument="5L"),
    "Crosswalk": hale.value_set("GBR", instrument="5L", crosswalk=True),
}
levels = ["none", "slight", "moderate", "severe", "extreme"]
in_pain = pd.DataFrame(1, levels, answers.columns).assign(pd=[1, 2, 3, 4, 5])
ladder = pd.DataFrame()
for name, decrements in five_levels.items():
    ladder[name] = hale.eq5d_index(in_pain, decrements)

# %% tags=["remove-output"]
figure, ax = plt.subplots()
ladder.plot(ax=ax, style=["o-", "s--", "^-."])
old = values.loc[["11111", "11121", "11131"], "GBR"]
ax.plot([0, 2, 4], old, "kx", markersize=10, label="Three levels")
ax.set(xlabel="Pain or discomfort", ylabel="Value", ylim=(0, 1.05))
ax.set_xticks(range(5), levels)
ax.legend()
plt.show()

# %% tags=["remove-input"]
page.save(ladder.rename_axis("pain"), "eq5d-five-levels")
page.figure(
    figure,
    "eq5d-five-levels",
    evidence=APPLIED,
    caption="The value of pain alone under four British scales. The three old answers stand at "
    "the new ones with the same wording. All the coefficients are second-hand.",
    alt="Three falling lines and three crosses. Extreme pain is worth: "
    + "; ".join(f"{name}, {value:.2f}" for name, value in ladder.loc["extreme"].items())
    + ".",
)

# %% [markdown]
# The crosswalk passes through the old values, as it was made to. The two new sets lie above
# it. Curing extreme pain gains {eval}`1 - ladder["Crosswalk"]["extreme"]:.2f` QALYs a year on the
# old scale, and {eval}`1 - ladder["UK 2026"]["extreme"]:.2f` on the newest. The same treatment for
# the same patients can thus look much less worth its price, and scores from the two scales must
# never be subtracted or pooled.
#
# Nor can you tell the questionnaires apart by their answers, because many people never give a 4 or
# a 5. That is why you must name the `instrument`. hale has these numbers of value sets, where Y3L
# is the version for children:

# %%
listed = hale.datasets.list_value_sets()
print(listed["instrument"].value_counts(sort=False).to_string(header=False))

# %% [markdown]
# ## What it means
#
# An EQ-5D score has two authors: the person who describes their health, and the public who valued
# that description. The same answers give other scores under another value set, so always say which
# instrument and set you used.
#
# The sets may differ because people's preferences do, or because the studies were run in different
# years and ways. The coefficients cannot tell us which. They are also estimates, and like the paper
# we treat them as exact.
#
# {doc}`The next chapter <qale_countries>` adds these scores up over a lifetime. To score a file
# of your own, see {doc}`the command <../book/commands>` `hale eq5d`.
#
# ## Exercises
#
# **1.** A treatment takes a patient from state 21232 to 11121 for ten years, and costs €100,000.
# Without discounting, how many QALYs does it gain under each of the paper's six sets, and what does
# one QALY cost?

# %% [markdown] tags=["hint"]
# The gain in one year is the difference between two rows of `values`. Divide the cost by the gain
# over ten years.

# %% tags=["solution"]
gained = 10 * (values.loc["11121", six] - values.loc["21232", six])
for name, qalys in gained.sort_values().items():
    print(f"{name}: {qalys:.1f} QALYs, at €{100_000 / qalys:,.0f} each")

# %% [markdown] tags=["solution"]
# The same treatment can pass a limit on the cost of a QALY under one set, and fail under another.

# %% [markdown] tags=["check"]
# Under the British set it gains {eval}`gained["GBR"]:.1f` QALYs, at
# €{eval}`100_000 / gained["GBR"]:,.0f` each.

# %% [markdown]
# **2.** Do the six sets at least agree on the *order* of the states? Compare 11113, extreme anxiety
# alone, with 22222, some problems with everything. Under which sets is 11113 the worse?

# %% [markdown] tags=["hint"]
# Comparing two rows of `values` with `<` gives true or false for each set.

# %% tags=["solution"]
anxiety_is_worse = values.loc["11113", six] < values.loc["22222", six]
print(anxiety_is_worse.to_string(header=False))

# %% [markdown] tags=["solution"]
# They do not agree. So one value set is not just another on a different scale: a change that counts
# as a gain in one country can count as a loss in the next.

# %% [markdown] tags=["check"]
# 11113 is the worse under {eval}`anxiety_is_worse.sum()` of the six:
# {eval}`", ".join(anxiety_is_worse[anxiety_is_worse].index)`.

# %% [markdown]
# **3.** Write equation {eq}`eq5d-us` as a function `us_score(state)`. What does it give for 21232
# and for 33333?

# %% [markdown] tags=["hint"]
# The US set has no N2 or N3, so `my_score(state, sets["USA"])` already gives 1 less the sum of
# the $\alpha_j$. The number of answers at level 2 is `str(state).count("2")`, and
# `max(n - 1, 0)` counts those of `n` that are beyond the first.


# %% tags=["solution"]
def us_score(state):
    some, extreme = str(state).count("2"), str(state).count("3")
    d1 = max(some + extreme - 1, 0)
    i2, i3 = max(some - 1, 0), max(extreme - 1, 0)
    extra = 0.140 * d1 - 0.011 * i2**2 + 0.122 * i3 + 0.015 * i3**2
    return my_score(state, sets["USA"]) + extra


print(f"21232: {us_score(21232):.3f}, 33333: {us_score(33333):.3f}")
agree = sum(abs(us_score(s) - values["USA"][s]) < 1e-9 for s in values.index)
print(f"It agrees with hale on {agree} states.")

# %% [markdown] tags=["check"]
# You should get {eval}`us_score(21232):.3f` and {eval}`us_score(33333):.3f`, and agree with
# `values["USA"]` on every state.

# %% [markdown] tags=["replication"]
# ## Appendix: comparison with the paper
#
# (value-sets-appendix)=
# ### The worst state
#
# The paper publishes one figure for each value set: the value of its worst state, 33333. That sum
# tests our decrements for level 3, but none of those for level 2.

# %% tags=["replication", "remove-input"]
page.save_twin(minima, "heijink-2011-table-1")
_ = page.compare(
    minima,
    "eq5d-minima",
    printed=table_1,
    rows="Value set",
    columns={"minimum": Column("Lowest value", 3)},
    evidence=RECONSTRUCTED,
    caption="The lowest value in each value set (the paper's Table 1). Our sources offer two "
    "versions of the US and German sets, and we took those that match this table.",
)

# %% [markdown] tags=["replication"]
# The paper's US figure needs coefficients rounded to three decimals. With unrounded
# ones, as some other software has them, the worst state is −0.109. The German figure needs an MO3
# of 0.327, where one of our sources has 0.329.
#
# We had the paper's tables and the captions of its figures, but not the pictures. Ours are drawn
# from the coefficients, and have not been compared with theirs. What its text says of the Dutch and
# British decrements agrees with ours.
