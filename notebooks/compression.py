# %% [markdown]
# # 17. Compression of morbidity: why do two studies disagree?
#
# A doctor tells a man of 20 that he will live longer if he never smokes. "But won't I just be ill
# for longer?" he asks. She has read two papers. In the Danish one {cite:p}`bronnum2001`, a man who
# never smokes has 5.0 fewer {term}`unhealthy years` than a heavy smoker. In the Dutch one
# {cite:p}`vanbaal2006`, he has only 0.1 fewer than a smoker. Those are the two headlines. Which
# should she believe?
#
# You will learn to split the change in unhealthy years into two parts that pull against each other,
# and to find out why two studies disagree by swapping their ingredients, one at a time. You need
# {doc}`the Danish chapter <danish_health_expectancy>` and {doc}`the Dutch one <cohort_hale>`.

# %% tags=["parameters"]
# The Danish smokers in the swaps: 15 g of tobacco a day or more, or 1-14 g.
smokers = "heavy"  # heavy | moderate
# The Danish measure of health in the swaps.
health = "self_rated_good"  # self_rated_good | no_longstanding_illness
# The Dutch model's details: as we recommend, as in RIVM's program, or as in the paper's equations.
conventions = "recommended"  # recommended | program | paper

# %%
import matplotlib.pyplot as plt
import pandas as pd

import hale

hale.plot.use_style()

# %% tags=["remove-cell"]
from hale.publishing.chapters.cohort_words import CONVENTION_NOTES
from hale.publishing.chapters.compression_tables import (
    DUTCH,
    measure_name,
    printed_contrasts,
)
from hale.publishing.page import APPLIED, CALIBRATED, Column, Page
from hale.publishing.page.words import at_most, label, number

page = Page("compression", globals())
dutch_setting = (
    f"The Dutch model: {CONVENTION_NOTES[conventions].replace('The', 'the')}"
)
setting = (
    f"The Danish study: {smokers} smokers and {measure_name(health)}, with calibrated "
    f"shares. {dutch_setting}"
)
printed = printed_contrasts()

# %% [markdown]
# ## Prevention pulls two ways
#
# Start with invented numbers. A smoker has 50 years ahead and is ill for 20% of the time, which
# makes 10 unhealthy years. Had he never smoked, he would have 60 years and be ill for 15% of them,
# which makes 9. Each life is a rectangle, and its area is the unhealthy years.
#
# ![Two overlapping rectangles. The smoker's is 50 years wide and 20% high, and the never smoker's
# is 60 years wide and 15% high. Better health takes a strip of 2.5 years off the top, and longer
# life puts a strip of 1.5 years on the side.](../book/diagrams/diagram-two-pulls.svg)
#
# Prevention makes the rectangle lower, because there is less illness at each age. We call that part
# **better health**. It also makes it wider, because there are more years in which to be ill. We
# call that part **longer life**.
#
# The **change in unhealthy years** is the sum of the two: never smokers less smokers, here −1. As
# before, a negative change is {term}`compression <compression of morbidity>` and a positive one is
# expansion. Nothing says which pull must win. Were the never smoker ill for 18% of the time, he
# would still be the healthier man, and yet have more unhealthy years.
#
# ## Put both studies in one form
#
# Real ill health rises with age, so we need a thin rectangle for each year of age $y$. Its width is
# $L_y$, the years lived at that age per person of 20. Its height is the ill health at that age,
# which we call $b_y$. The two studies measure that height differently. We take both from our
# rebuilding of them in the earlier chapters.
#
# **The Dutch study** is a model. It takes all current smokers together, at a normal weight, and
# they can be less healthy only through the diseases linked to smoking. `hale.cohort.survival` gives
# the `valuation` of a year at each age, where 1 is full health. Ill health is what is missing
# from 1.

# %%
cohorts = {"never": {}, "smokers": {"smoking": "current"}}
netherlands = hale.datasets.netherlands()
lives = hale.cohort.survival(netherlands, cohorts, conventions=conventions)


def dutch_group(sex, cohort):
    rows = lives.query("sex == @sex and cohort == @cohort").set_index("age")
    table = pd.DataFrame({"lx": rows["alive"], "Lx": rows["years"]})
    return table.assign(ill=1 - rows["valuation"])


print(dutch_group("male", "smokers").loc[[20, 50, 80]].round(2))

# %% [markdown]
# So a group is a small life table, with its survivors `lx` and years `Lx` per person of 20, and one
# more column, `ill`.
#
# **The Danish study** rests on a survey. It keeps heavy smokers apart from moderate ones, and they
# can be less healthy for any reason at all. Here ill health is the share who are not healthy, by
# their own answers. So the two studies' years are not the same unit: a Danish year is wholly
# unhealthy or not at all, and a Dutch year is partly so. We load the life tables, at the paper's
# relative risks, and the shares by two measures of health.
#
# :::{important}
# The Danish paper gives no shares by age. Ours are **calibrated**: they are smooth curves, worked
# backwards from its published results. They let us take those results apart, and cannot confirm
# them.
# :::

# %%
deaths, cps2 = hale.datasets.danish_deaths(), hale.datasets.cps2()
risks = {"never": 1.0, "moderate": 1.3, "heavy": 2.2}
tables = hale.smoking.life_tables(deaths, cps2, risks)
survey = hale.datasets.danish_health()
measures = {
    "self_rated_good": "self-rated health",
    "no_longstanding_illness": "longstanding illness",
}

# %% [markdown]
# The Danish data stop before the Dutch model does, so `pick` carries the last death rate and the
# last share on to age 119. From those we make the same three columns as for the Dutch.


# %%
def pick(frame, sex, smoking):
    rows = frame.query("sex == @sex and smoking == @smoking").set_index("age")
    return rows.reindex(range(20, 120), method="ffill")


def danish_group(sex, smoking, measure):
    table = hale.life_table(pick(tables, sex, smoking)["mx"])
    table = table[["lx", "Lx"]] / table["lx"][20]
    answers = pick(survey.query("health == @measure"), sex, smoking)
    return table.assign(ill=1 - answers["healthy"])


# %% [markdown]
# A study is now just a pair of groups, with the never smokers first. We keep a pair for each sex.
# Until we say otherwise, "the Danish study" means {eval}`smokers` smokers and
# {eval}`measures[health]`. The *headline* comparison is always that of heavy smokers by self-rated
# health.

# %%
sexes = {"male": "men", "female": "women"}
dutch, danish = {}, {}
for sex in sexes:
    dutch[sex] = dutch_group(sex, "never"), dutch_group(sex, "smokers")
    danish[sex] = danish_group(sex, "never", health), danish_group(sex, smokers, health)
studies = {"Dutch": dutch, "Danish": danish}

# %% [markdown]
# Before we add anything up, let us look at the heights. The grey area between the two lines is the
# **health gap**: how much worse the smokers' health is than that of never smokers of the same age.

# %% tags=["remove-output"]
figure, axes = plt.subplots(2, 2, figsize=(6, 4.8), sharex=True, sharey=True)
for row, sex in zip(axes, sexes, strict=True):
    for ax, name in zip(row, studies, strict=True):
        low, high = (100 * group["ill"].loc[:90] for group in studies[name][sex])
        ax.plot(high, "--", color="C3", label="Smokers")
        ax.plot(low, color="C0", label="Never smokers")
        ax.fill_between(low.index, low, high, color="0.87")
        ax.set(title=f"{name} {sexes[sex]}", xlabel="Age", ylabel="Ill health (%)")
        ax.label_outer()
ax.set_ylim(bottom=0)
figure.legend(*ax.get_legend_handles_labels(), loc="outside lower center", ncols=2)
plt.show()

# %% tags=["remove-input"]
page.figure(
    figure,
    "compression-ill-health",
    evidence=CALIBRATED,
    caption=f"Ill health by age, in the two studies. {setting}",
    alt="Four panels, with a line for smokers and one for never smokers. "
    + " ".join(
        f"Among {n} men of 40, ill health is {s['male'][1]['ill'][40]:.0%} for smokers and "
        f"{s['male'][0]['ill'][40]:.0%} for never smokers."
        for n, s in studies.items()
    ),
)

# %% [markdown]
# The Dutch lines start together and part slowly, because the model starts both groups alike and the
# diseases of smoking come late. In a survey, smokers can report worse health at any age. In the
# headline comparison, the Danish lines are far apart well before old age.
#
# ## Measure the two pulls
#
# A group's unhealthy years are its thin rectangles added up. That is Sullivan's sum, with ill
# health in place of good health. The change is the difference of two such sums:
#
# $$
# \begin{aligned}
# \text{change} = {} & \sum_y L_{\text{never},y} \, b_{\text{never},y} \\
# & - \sum_y L_{\text{smokers},y} \, b_{\text{smokers},y}.
# \end{aligned}
# $$ (change-by-age)
#
# In the code, the star in `*dutch["male"]` hands over the pair as two arguments.


# %%
def unhealthy_years(group):
    return (group["Lx"] * group["ill"]).sum()


def change(never, smoking):
    return unhealthy_years(never) - unhealthy_years(smoking)


print(f"Dutch men:  {change(*dutch['male']):+.2f} years")
print(f"Danish men: {change(*danish['male']):+.2f} years")

# %% tags=["remove-cell"]
misses = {
    n: max(abs(change(*studies[n][s]) + printed["saved"][s, *key]) for s in sexes)
    for n, key in {"Dutch": DUTCH, "Danish": (health, smokers)}.items()
}
agreement = page.verdict(
    f"For both sexes, our Dutch changes are within {at_most(misses['Dutch'], 1)} years of the "
    f"published ones. The Danish are within {at_most(misses['Danish'], 1)}, as they should be "
    "after calibration."
)

# %% [markdown] tags=["page-only"]
# {eval}`agreement` [The appendix](#compression-appendix) has the published figures.

# %% [markdown]
# Now for the two parts. In the diagram we lowered the rectangle first and widened it afterwards,
# which gave −2.5 years for better health and +1.5 for longer life. The other order gives −3 and +2,
# with the same sum. Neither is the right one, so we take their mean, as the {term}`Shapley split`
# does. With $\Delta$ for never smokers less smokers, and a bar for the mean of the two groups,
#
# $$
# \text{change} =
# \underbrace{\sum_y \bar L_y \, \Delta b_y}_{\text{better health}} +
# \underbrace{\sum_y \bar b_y \, \Delta L_y}_{\text{longer life}}.
# $$ (two-forces)
#
# Each sum in equation {eq}`two-forces` lets one thing differ, and holds the other at its mean.


# %%
def two_parts(never, smoking):
    mean, difference = (never + smoking) / 2, never - smoking
    better_health = (mean["Lx"] * difference["ill"]).sum()
    longer_life = (mean["ill"] * difference["Lx"]).sum()
    return pd.Series({"better_health": better_health, "longer_life": longer_life})


# %% [markdown]
# `hale.decompose_gap` makes the same split, with a row for each age. It takes a life table and a
# share for each of two groups, and splits the first less the second. We give it the share ill, so
# that it counts unhealthy years. It calls our two parts `health` and `mortality`.

# %%
never, smoking = dutch["male"]
ours = two_parts(never, smoking)
by_age = hale.decompose_gap(never, never["ill"], smoking, smoking["ill"])
for part, column in {"better_health": "health", "longer_life": "mortality"}.items():
    print(f"{part}: ours {ours[part]:+.2f}, hale {by_age[column].sum():+.2f}")

# %% [markdown]
# Those are the Dutch men. Now we split all four comparisons. A pull towards compression goes to the
# left of zero, and a pull towards expansion to the right. The diamond is their sum, the change in
# unhealthy years.

# %% tags=["remove-output"]
parts = pd.DataFrame()
for sex in sexes:
    for name, study in studies.items():
        parts[f"{name} {sexes[sex]}"] = two_parts(*study[sex])

figure, ax = plt.subplots(figsize=(6, 3))
better, longer = parts.loc["better_health"], parts.loc["longer_life"]
ax.barh(parts.columns, better, label="Better health")
ax.barh(parts.columns, longer, left=better.clip(lower=0), label="Longer life")
ax.plot(parts.sum(), parts.columns, "D", color="black", label="Sum")
ax.set_xlabel("Change in unhealthy years")
ax.invert_yaxis()
figure.legend(loc="outside lower center", ncols=3)
plt.show()

# %% tags=["remove-input"]
page.figure(
    figure,
    "compression-two-parts",
    evidence=CALIBRATED,
    caption=f"The two pulls of prevention, from age 20: never smokers less smokers. {setting}",
    alt=" ".join(
        f"For {n}, better health gives {number(p['better_health'], signed=True)} years and "
        f"longer life {number(p['longer_life'], signed=True)}."
        for n, p in parts.items()
    ),
)

# %% [markdown]
# For Dutch men the two pulls all but cancel. Their small change does not mean that smoking leaves
# health untouched: it is the balance of {eval}`ours["better_health"]:+.1f` years from better health
# and {eval}`ours["longer_life"]:+.1f` from longer life.
#
# For Danish men, longer life brings {eval}`parts["Danish men"]["longer_life"]:+.1f` unhealthy
# years, and the pull of better health is {eval}`parts["Danish men"]["better_health"]:+.1f`. In the
# headline comparison, longer life pulls about as hard as it does for Dutch men, and better health
# some three times as hard. For women, both of its pulls are much stronger than the Dutch ones.
#
# ## Swap one ingredient at a time
#
# Each pull still depends on several things at once. Longer life, for instance, brings more
# unhealthy years if smoking is deadlier, but also if the old are counted as sicker. To tell such
# causes apart we can experiment. Think of a study as a recipe with three ingredients:
#
# - **Mortality:** the life tables of both groups, and so the years of life that smokers lose.
# - **Background:** the never smokers' ill health at each age, which has nothing to do with smoking.
# - **Health gap:** the grey area that we drew. We carry it over as a multiple: the smokers' ill
#   health divided by the never smokers', at each age.
#
# The function `mix` takes each ingredient from whichever study we name, and returns a new pair of
# groups. In a pair, `[0]` is the never smokers and `[1]` is the smokers.


# %%
def mix(mortality, background, gap):
    ill = background[0]["ill"]
    multiple = gap[1]["ill"] / gap[0]["ill"]
    return mortality[0].assign(ill=ill), mortality[1].assign(ill=ill * multiple)


# %% [markdown]
# We start from the Dutch study, `nl`, and give it just one ingredient of the Danish study, `dk`. If
# that ingredient is why the papers disagree, the Dutch answer should turn into the Danish one. If
# it is not, the answer should stay about where it was.

# %%
swapped = pd.DataFrame()
for sex in sexes:
    nl, dk = dutch[sex], danish[sex]
    recipes = {
        "The Dutch study": nl,
        "with Danish mortality": mix(mortality=dk, background=nl, gap=nl),
        "with Danish background": mix(mortality=nl, background=dk, gap=nl),
        "with Danish health gap": mix(mortality=nl, background=nl, gap=dk),
        "The Danish study": dk,
    }
    swapped[sex] = pd.Series({name: change(*pair) for name, pair in recipes.items()})

# %% [markdown]
# In the picture, the top and bottom bars are the two studies. Look for the bar between them that
# comes nearest to the bottom one.

# %% tags=["remove-output"]
figure, axes = plt.subplots(2, figsize=(6, 4.6), sharex=True, sharey=True)
for ax, sex in zip(axes, sexes, strict=True):
    bars = ax.barh(swapped.index, swapped[sex], color=["0.4", "C0", "C0", "C0", "0.4"])
    ax.bar_label(bars, fmt="{:+z.1f}", padding=3)
    ax.axvline(0, color="black", linewidth=1)
    ax.set_title(sexes[sex].capitalize())
ax.set_xlim(swapped.min(axis=None) - 1.5, swapped.max(axis=None) + 1.5)
ax.set_xlabel("Change in unhealthy years")
ax.invert_yaxis()
plt.show()

# %% tags=["remove-input"]
page.figure(
    figure,
    "compression-mixtures",
    evidence=CALIBRATED,
    caption="The Dutch study with one Danish ingredient at a time. Never smokers less smokers, "
    f"from age 20. {setting}",
    alt="Five bars for each sex. For men: "
    + "; ".join(f"{n}, {number(x, signed=True)}" for n, x in swapped["male"].items())
    + ".",
)

# %% [markdown]
# For men, Danish mortality makes the change
# {eval}`swapped["male"]["with Danish mortality"]:+z.1f` years, and the Danish background makes it
# {eval}`swapped["male"]["with Danish background"]:+z.1f`. The Danish health gap makes it
# {eval}`swapped["male"]["with Danish health gap"]:+z.1f`, beside the Danish study's own
# {eval}`swapped["male"]["The Danish study"]:+z.1f`.
#
# In the headline comparison, only the health gap takes us from one answer to near the other, and
# that holds for women too. **The two headlines disagree about how much less healthy smokers are,
# and hardly about how much sooner they die.**
#
# The three swaps do not add up to the whole difference, because the ingredients multiply one
# another. So could the verdict come from the way we swapped? We repeated the headline comparison in
# five ways for each sex, for instance with the health gap carried over as a difference. Each time
# it mattered far more than the other two ingredients. Nor does the verdict come from our calibrated
# shares: a cruder swap, which needs only the tables that the papers published, says the same.

# %% [markdown] tags=["page-only"]
# The appendix shows [the ten ways](#compression-checked) and
# [the swap of published figures](#compression-published-swap).

# %% [markdown]
# ## Which smokers, and which ill health?
#
# It does not follow that smoking is worse for Danes. The size of a health gap
# depends on who is counted as a smoker, and on what is counted as ill. We can see that without
# leaving Denmark, because the paper has two kinds of smoker and two measures of health.

# %% tags=["remove-output"]
choices = pd.DataFrame()
for measure, words in measures.items():
    for amount in ["heavy", "moderate"]:
        for sex in sexes:
            pair = (
                danish_group(sex, "never", measure),
                danish_group(sex, amount, measure),
            )
            choices.loc[f"{amount.capitalize()}, by {words}", sex] = change(*pair)
choices.round(1)

# %% tags=["remove-input"]
page.table(
    choices.rename_axis("smokers"),
    "compression-danish-choices",
    rows="Smokers and measure",
    columns={s: Column(label(s), signed=True) for s in sexes},
    evidence=CALIBRATED,
    caption="The change in unhealthy years from age 20, in four Danish comparisons: never smokers "
    "less smokers. Calibrated shares.",
)

# %% [markdown]
# The headline is the first row, and the strongest compression of the four. Ask the same men about
# longstanding illness, and the change is
# {eval}`choices["male"]["Heavy, by longstanding illness"]:+z.1f` years, much like the Dutch answer,
# though women keep most of their compression. For moderate smokers that measure even points to
# expansion. Do not lean on any one figure, because each has a 95% margin of about 3 years either
# way.
#
# The Danes count a year as ill or not, while the Dutch give it a weight. Is that the reason? Not in
# itself. We counted the same Dutch lives as ill or not. If any disease counts, prevention brings
# expansion, because most old people have one. If the line is drawn so that chronic lung disease
# counts, and poor sight and hearing do not, it brings compression.
#
# What matters is whether a measure picks up the ill health that smoking brings, or mostly the ill
# health that age brings to everyone. So the measure shapes the health gap, and not only the
# background.

# %% [markdown] tags=["page-only"]
# The appendix has [those counts](#compression-yes-or-no-counts), and
# [a map](#compression-break-even) of where compression turns into expansion.

# %% [markdown]
# ## A third opinion
#
# Our Danish shares are calibrated, so it is fair to ask whether so wide a health gap is ever seen
# in real answers. {doc}`Chapter 15 <us_smoking>` found one in the United States, with nothing
# fitted. We put its groups in our form. Their life tables use the survey's own relative risks.


# %%
def us_pair(sex, factor):
    rows = hale.datasets.us_risk_groups(factor).query("replicate == 0 and sex == @sex")
    rows = rows.rename(columns={"group": "smoking"})
    rates = hale.datasets.un_death_rates("USA", 2010, sex).reset_index()
    shares = rows.pivot(index="age", columns="smoking", values="share").reset_index()
    rr = rows.groupby("smoking")["relative_risk"].first()
    own = hale.smoking.life_tables_from_shares(rates, shares, rr).assign(sex=sex)
    for name in ("never", "current"):
        table = hale.life_table(pick(own, sex, name)["mx"])[["lx", "Lx"]]
        yield (table / table["lx"][20]).assign(ill=1 - pick(rows, sex, name)["healthy"])


# %% tags=["remove-output"]
factors = {"As they are": "smoking", "At the same schooling": "schooling"}
american = pd.DataFrame(
    {(s, n): two_parts(*us_pair(s, f)) for s in sexes for n, f in factors.items()}
).T
american["change"] = american.sum(axis=1)
american.round(1)

# %% tags=["remove-input"]
page.table(
    american.rename_axis(["sex", "comparison"]),
    "compression-united-states",
    rows="Comparison",
    columns={
        "better_health": Column("Better health", signed=True),
        "longer_life": Column("Longer life", signed=True),
        "change": Column("Change in unhealthy years", signed=True),
    },
    evidence=APPLIED,
    caption="The two pulls in the United States, from age 20: never smokers less current smokers, "
    "by self-rated health. NHANES 2011–14. Each change has a 95% margin of 2 to 3 years.",
)

# %% [markdown]
# Asked as the Danes were, Americans answer as the Danes did: better health far outweighs longer
# life. But compare smokers with never smokers of the same schooling, and the change for men falls
# from {eval}`american["change"]["male", "As they are"]:+.1f` to
# {eval}`american["change"]["male", "At the same schooling"]:+.1f` years. That is a long step
# towards the Dutch model, in which smokers differ in nothing but smoking.
#
# ## What it means
#
# The two headlines agree on a good deal. In both, never smokers live six to eight years
# longer, and spend a smaller *share* of life in ill health, which is {term}`relative compression`.
# To have fewer unhealthy *years* asks more: better health must outweigh the ill health of the extra
# years. It does so easily when Danish heavy smokers rate their own health. It about breaks even in
# a model of all Dutch smokers.
#
# The swaps do not say which health gap is right, because country, decade, amount smoked and measure
# all change together. The Dutch model may miss harm: a smoker who is short of breath, with no
# diagnosis, is as healthy there as anyone. The Danish survey may blame smoking for too much: it
# does not adjust for schooling, which explained part of the American gap. To settle it, we would
# need diagnoses and self-ratings from the same people.
#
# So the doctor can tell her patient to expect a longer life, and more healthy years, if he never
# smokes. Whether he will also have fewer unhealthy years depends on how much he would have smoked,
# and on what counts as ill.
#
# That is the lesson of this book. A health expectancy joins a life table to a definition of health.
# Before you compare two, ask who was counted, and what counted as healthy.
#
# ## Exercises
#
# **1.** In the Danish paper, men of 20 have 56.7 years ahead if they never smoke, and 49.5 if they
# smoke heavily. Never smokers spend 14.1% of those years in fair or poor health. At what share for
# heavy smokers would the two pulls cancel? The published share is 26.2%.

# %% [markdown] tags=["hint"]
# You can do this on paper. The pulls cancel when the two rectangles of the diagram have the same
# area.

# %% tags=["solution"]
break_even = 14.1 * 56.7 / 49.5
print(f"The pulls cancel at {break_even:.1f}%.")

# %% [markdown] tags=["solution"]
# Any higher share means compression, and the published one is far higher. Between 14.1% and this
# share, prevention would bring relative compression and yet more unhealthy years.

# %% [markdown] tags=["check"]
# You should get {eval}`break_even:.1f`%.

# %% [markdown]
# **2.** Imagine a habit that kills men as Dutch smoking does, but never makes anyone ill. Then
# imagine one that makes them as ill, but kills nobody. Find the change in unhealthy years from
# preventing each. Is compression a good test of a policy?

# %% [markdown] tags=["hint"]
# The Dutch men are still in `never` and `smoking`. With `.assign(ill=...)`, give each life table
# the other group's ill health. Compare each new group with `never`.

# %% tags=["solution"]
only_kills = change(never, smoking.assign(ill=never["ill"]))
only_sickens = change(never, never.assign(ill=smoking["ill"]))
print(f"Only kills:     {only_kills:+.1f} years")
print(f"Only makes ill: {only_sickens:+.1f} years")

# %% [markdown] tags=["solution"]
# No. Each habit leaves only one of the two pulls. Preventing sudden deaths expands morbidity, and
# is still worth doing.

# %% [markdown] tags=["check"]
# The changes are {eval}`only_kills:+.1f` and {eval}`only_sickens:+.1f` years.

# %% [markdown]
# **3.** Run the experiment backwards, for men. Start from the Danish study, and give it the Dutch
# health gap alone. What is the change in unhealthy years? Does the swap move the answer as far as
# it did in the other direction?

# %% [markdown] tags=["hint"]
# Call `mix` with `danish["male"]` for two ingredients and `dutch["male"]` for the third.

# %% tags=["solution"]
back = change(*mix(danish["male"], danish["male"], gap=dutch["male"]))
print(f"Danish study: {change(*danish['male']):+.2f} years")
print(f"With the Dutch health gap: {back:+.2f} years")

# %% [markdown] tags=["solution"]
# The two moves differ in size, because a health gap is a multiple, and here it acts on another
# background and other life tables. That is why a careful split takes the mean over every order of
# swapping, as in {doc}`the comparison of countries <qale_decomposition>`.

# %% [markdown] tags=["check"]
# The change becomes {eval}`back:+.2f` years.

# %% [markdown]
# **4.** Suppose that the Dutch model misses some harm of smoking. Write a function
# `with_missed_harm(extra)`, which raises Dutch male smokers' ill health by `extra` at every age and
# returns the change in unhealthy years. Try 0.01, 0.05 and 0.09. Which comes nearest to the Danish
# paper's −5.0, and is that much harm plausible?

# %% [markdown] tags=["hint"]
# The new column is `smoking["ill"] + extra`. To judge its size, look at `never["ill"][40]`.


# %% tags=["solution"]
def with_missed_harm(extra):
    return change(never, smoking.assign(ill=smoking["ill"] + extra))


for extra in (0.01, 0.05, 0.09):
    print(f"{extra}: {with_missed_harm(extra):+.1f} years")
print(f"A never smoker's ill health at 40: {never['ill'][40]:.2f}")

# %% [markdown] tags=["solution"]
# It takes about 0.09, which is close to what all diseases together take from a never smoker of 40.
# That asks a lot. But remember the units: a Danish year in fair health counts as wholly unhealthy,
# where a weight would count only part of it.

# %% [markdown] tags=["check"]
# `with_missed_harm(0)` equals `change(never, smoking)`, and `with_missed_harm(0.05)` is
# {eval}`with_missed_harm(0.05):+.1f`.

# %% [markdown] tags=["replication"]
# ## Appendix: comparison with the papers, and checks on the swaps
#
# (compression-appendix)=
# ### What the published tables show
#
# Unhealthy years are {term}`life expectancy` (LE) times the unhealthy share of life, $\theta$. So
# prevention brings compression when
#
# $$
# \frac{\theta_\text{smokers}}{\theta_\text{never}} >
# \frac{\mathit{LE}_\text{never}}{\mathit{LE}_\text{smokers}}.
# $$ (compression-condition)
#
# The left side is the ratio *found*, and the right side the ratio *needed*. Both can be read from
# the papers, with no model of ours. A ratio found above 1 is relative compression.

# %% tags=["replication", "hide-input"]
from dataclasses import replace

from hale.cohort.conventions import CONVENTIONS
from hale.cohort.lives import Valuation, live
from hale.cohort.study import COHORTS, at_age, from_healthy
from hale.cohort.yes_or_no import free_of_disease
from hale.datasets import danish as denmark
from hale.datasets.danish import GOOD, NO_ILLNESS
from hale.datasets.dutch import folders
from hale.publishing.chapters import compression_contrast as contrast
from hale.publishing.chapters.compression_figures import compression_map
from hale.publishing.chapters.compression_swaps import on_rates_of, steps, swaps
from hale.publishing.chapters.compression_tables import (
    INGREDIENTS,
    by_mixture,
    by_study,
    printed_swaps,
)
from hale.publishing.chapters.danish_controls import rates_of
from hale.publishing.page.layout import in_reading_order

BY_SEX = {s: Column(label(s), signed=True) for s in sexes}


def keep(frame, name):
    """Save a result file whose sign is smokers less never smokers."""
    page.save(in_reading_order(frame), name)


def both(years):
    men, women = (number(years[s], signed=True) for s in sexes)
    return f"{men} years for men and {women} for women"


def of(key, column, frame=printed):
    return frame[column].xs(key, level=["health", "smokers"])


def all_smokers(key, column):
    """Heavy and moderate smokers together, in their numbers in the population."""
    shares = {
        s: danes.populations[s].shares[["heavy", "moderate"]].iloc[0] for s in sexes
    }
    each = pd.DataFrame({c: of((key, c), column) for c in ("heavy", "moderate")})
    return pd.Series({s: each.loc[s] @ w / w.sum() for s, w in shares.items()})


danes = denmark.load()
keep(by_study(printed), "compression-printed")
page.table(
    by_study(printed.assign(change=-printed["saved"]).drop(columns="saved")),
    "compression-published",
    rows="Smokers and measure",
    columns={
        "life_lost": "Years of life lost",
        "needed": Column("Ratio of shares: Needed", 2),
        "share_ratio": Column("Ratio of shares: Found", 2),
        "change": Column("Unhealthy years: Change", signed=True),
        "margin": "Unhealthy years: ±",
    },
    evidence=APPLIED,
    caption="Smokers and never smokers at 20, from the two papers' tables alone. The change has "
    "this book's sign. The 95% margins are ours, from the Danish paper's intervals, and cover the "
    "survey's sampling only. The Dutch paper has no intervals.",
)
at_65 = -of((GOOD, "heavy"), "saved", printed_contrasts(65))
mixed = {m: -all_smokers(m, "saved") for m in (GOOD, NO_ILLNESS)}
mixed_loss = all_smokers(GOOD, "life_lost")

# %% [markdown] tags=["replication"]
# The headlines are the first two rows for each sex. The starting age matters too: from 65, the
# Danish headline all but vanishes, at {eval}`both(at_65)`.
#
# To be more like the Dutch group, we can mix heavy and moderate smokers
# {doc}`in their numbers of 1993 </book/data>`. By self-rated health the change is then
# {eval}`both(mixed[GOOD])`. By longstanding illness it is
# {eval}`both(mixed[NO_ILLNESS])`, which is small beside the margins. But the mix
# loses only {eval}`mixed_loss.min():.1f` to {eval}`mixed_loss.max():.1f` years of life, less than
# Dutch smokers do, so no Danish group is a true match.
#
# (compression-published-swap)=
# ### A swap of published figures
#
# Equation {eq}`compression-condition` has three ingredients of its own: the two life expectancies,
# the ratio of shares, and the never smokers' share. Swapping those needs no calibrated shares. It
# is cruder than the lesson's swap, because a share of life also depends on the length of the life.

# %% tags=["replication", "hide-input", "fold-tables"]
crude = by_mixture(
    {
        s: printed_swaps(printed.loc[s, *DUTCH], printed.loc[s, health, smokers])
        for s in sexes
    }
)
keep(crude, "compression-printed-swaps")
page.table(
    -crude,
    "compression-published-swaps",
    rows="Danish ingredients",
    columns=BY_SEX,
    evidence=APPLIED,
    caption="The change in unhealthy years from age 20, with published figures alone swapped. The "
    f"Danish ones are for {smokers} smokers and {measure_name(health)}. They were rounded, so the "
    "last digit is unsure.",
)

# %% [markdown] tags=["replication"]
# With the Danish ratio of shares, the Dutch change would be {eval}`both(-crude.loc["Health gap"])`.
# With the Danish life expectancies it would be {eval}`both(-crude.loc["Mortality"])`.
#
# (compression-checked)=
# ### The ten ways
#
# How far a swap moves the answer, its *step*, depends on what was swapped before it. Three
# ingredients can be swapped in six orders. The mean step over all six is the Shapley split, and the
# three means add up to the whole difference between the studies.

# %% tags=["replication", "hide-input", "fold-tables"]
followed = live(folders.load().population, COHORTS, CONVENTIONS[conventions])
rates = rates_of(hale.smoking.life_tables(deaths, cps2, denmark.PAPER_RISKS))
compared = {}
for s in sexes:
    compared[s, *DUTCH] = contrast.from_cohorts(followed, s)
    for m in measures:
        shares = survey.query("sex == @s and health == @m")
        for c in ("heavy", "moderate"):
            compared[s, m, c] = contrast.from_survey(rates[s], shares, c)
ends = {s: (compared[s, *DUTCH], compared[s, health, smokers]) for s in sexes}

mixtures = {s: swaps(*ends[s]) for s in sexes}
page.save(by_mixture(mixtures), "compression-mixtures")
whole = {s: last.saved - first.saved for s, (first, last) in ends.items()}
split = {s: steps(mixtures[s]).rename(INGREDIENTS) for s in sexes}
orders = pd.concat(split, names=["sex", "ingredient"])
for s in sexes:
    added_up = split[s][["first", "mean"]].sum()
    orders.loc[(s, "Remainder"), ["first", "mean"]] = whole[s] - added_up
    orders.loc[(s, "Whole difference"), ["first", "mean"]] = whole[s]
keep(orders, "compression-steps")
page.table(
    -orders.rename(columns={"least": "highest", "most": "lowest"}),
    "compression-orders",
    rows="Ingredient",
    columns={
        "first": Column("Swapped alone", signed=True),
        "lowest": Column("Over all six orders: Lowest", signed=True),
        "highest": Column("Over all six orders: Highest", signed=True),
        "mean": Column("Over all six orders: Mean", signed=True),
    },
    evidence=CALIBRATED,
    caption=f"How far each Danish ingredient moves the change in unhealthy years. {setting}",
)

forces = {
    k: contrast.two_forces(compared[k])
    for k in compared
    if k[1:] in (DUTCH, (health, smokers))
}
forces = pd.DataFrame(forces).T.rename_axis(printed.index.names)
keep(by_study(forces.join(printed["saved"].rename("printed"))), "compression-forces")
moved = max(abs(ends[s][0].saved + change(*dutch[s])) for s in sexes)

# %% [markdown] tags=["replication"]
# The form of a swap is a choice too. So we take the mean steps in five ways for each sex:
#
# 1. As in the lesson.
# 2. With the health gap carried across as a ratio of {term}`odds`.
# 3. With it carried across as a difference.
# 4. With each Danish curve flattened into two shares, before and from 65, which fit the published
#    percentages just as well.
# 5. With only the smokers' relative risk of death swapped. The never smokers' death rates stay
#    Dutch, which leaves a remainder.

# %% tags=["replication", "hide-input"]
checks = {}
for s, (first, last) in ends.items():
    for way, outcomes in {
        "As above": mixtures[s],
        "Gap as an odds ratio": swaps(first, last, "odds"),
        "Gap as a difference": swaps(first, last, "difference"),
        "Two flat Danish shares": swaps(first, contrast.stepped(last)),
        "Relative risk only": swaps(first, on_rates_of(first, last)),
    }.items():
        means = steps(outcomes)["mean"]
        checks[s, way] = {**means, "remainder": whole[s] - means.sum()}
checks = pd.DataFrame(checks).T.rename_axis(["sex", "choice"])
keep(checks, "compression-checks")
page.table(
    -checks.rename({"As above": "As in the lesson"}).rename(
        columns={"values": "background"}
    ),
    "compression-ten-ways",
    rows="Way",
    columns={
        key: Column(title, signed=True)
        for key, title in {
            "health": "Health gap",
            "mortality": "Mortality",
            "background": "Background",
            "remainder": "Remainder",
        }.items()
    },
    evidence=CALIBRATED,
    caption=f"Each ingredient's mean step in the change in unhealthy years. {setting}",
)
gap_leads = (checks[list(INGREDIENTS)].abs().idxmax(axis=1) == "health").sum()

# %% [markdown] tags=["replication"]
# The health gap makes the largest step in {eval}`gap_leads` of the {eval}`len(checks)` rows. None
# of these checks removes the survey's sampling error. Here both studies go through one kind of life
# table, which moves the Dutch changes from the lesson's by at most {eval}`at_most(moved)` years.
#
# (compression-yes-or-no-counts)=
# ### Yes or no, against weights
#
# The Dutch authors note that an earlier study, which did find compression, counted disability as
# yes or no. One weight for all ill health would only shrink a change, and never turn its sign. But
# a measure also decides *which* ill health counts, and so it alters the health gap as well as the
# background. To test that, we keep the Dutch lives, and call a person ill who has any disease above
# a chosen weight.

# %% tags=["replication", "hide-input"]
counts = {"Weighted": Valuation(), "Any disease": Valuation(free_of_disease())}
for weight in (0.1, 0.2, 0.3, 0.4, 0.5):
    counts[f"Any with a weight above {weight}"] = Valuation(free_of_disease(weight))
counted = pd.DataFrame(index=pd.Index(counts, name="ill"))
for way, valuation in counts.items():
    at_20 = at_age(replace(followed, valuation=valuation))
    for kind, years in {
        "never": at_20["unhealthy"].xs("healthy", level="cohort"),
        "saved": from_healthy(at_20)["unhealthy"].xs("smoking", level="cohort"),
    }.items():
        for s in sexes:
            counted.loc[way, f"{s}_{kind}"] = years[s]
keep(counted, "compression-yes-or-no")
recount = pd.DataFrame({s: -counted[f"{s}_saved"] for s in sexes})
page.table(
    counted.filter(like="never").join(recount.add_suffix("_change")),
    "compression-counts",
    rows="Ill health",
    columns={
        f"{s}_{key}": Column(f"{label(s)}: {title}", signed=key == "change")
        for s in sexes
        for key, title in {"never": "Never smokers", "change": "Change"}.items()
    },
    evidence=APPLIED,
    caption="Unhealthy years from age 20 in the same Dutch lives, counted in seven ways. "
    f"{dutch_setting} Diseases are taken as independent. If they cluster, fewer people have any.",
)

# %% [markdown] tags=["replication"]
# Counting any disease gives a change of {eval}`both(recount.loc["Any disease"])`. Most old people
# have one, so most of the extra years count as ill.
#
# A threshold of 0.2 or 0.3 takes in chronic lung disease (COPD), and leaves out poor sight and
# hearing. At 0.3 the change is {eval}`both(recount.loc["Any with a weight above 0.3"])`, a good
# part of the way to the Danish headline. At 0.4 COPD drops out, and the compression is gone.
#
# (compression-break-even)=
# ### Where compression turns into expansion
#
# All the comparisons fit on one map. Across it go the years of life that smokers lose. Up it goes
# the health gap as one number, $R$: the smokers' unhealthy years, over those that they would have
# with the never smokers' health at each age. The two pulls cancel when $R$ equals
#
# $$
# R^* = \frac{\sum_y L_{\text{never},y}\, b_{\text{never},y}}
# {\sum_y L_{\text{smokers},y}\, b_{\text{never},y}}.
# $$ (break-even)
#
# This is more than the ratio needed in equation {eq}`compression-condition`, because the extra
# years come in old age, when health is worst. We trace a line of $R^*$ for each measure by making
# smoking less and more deadly.

# %% tags=["replication", "hide-input"]
strengths = [0, 0.15, 0.3, 0.5, 0.75, 1, 1.4, 1.9, 2.5]
lines = {
    k: contrast.frontier(c, strengths)
    for k, c in compared.items()
    if k[2] != "moderate"
}
points = pd.DataFrame(
    [(c.life_lost, c.ill_ratio, c.break_even, c.saved) for c in compared.values()],
    pd.MultiIndex.from_tuples(compared, names=printed.index.names),
    ["life_lost", "ill_ratio", "break_even", "saved"],
)
# A point lies saved/scale above its line, and the margin is scaled alike.
scale = [c.smokers.unhealthy / c.ill_ratio for c in compared.values()]
points["margin"] = printed["margin"] / pd.Series(scale, points.index)
page.save(points, "compression-map")


def place(key):
    found, needed = (of(key, c, points)["male"] for c in ("ill_ratio", "break_even"))
    return f"{found:.2f} and need {needed:.2f}"


page.figure(
    compression_map(points, lines),
    "compression-map",
    evidence=CALIBRATED,
    caption="Where not smoking compresses morbidity, from age 20. A point above the line of its "
    "own colour is compression. Bars are the published table's margins, on this scale. The years "
    f"lost are from our life tables, and the Danish shares are calibrated. {dutch_setting}",
    alt=f"A map for each sex, with rising lines of break-even. Dutch men have {place(DUTCH)}. "
    f"By self-rated health, Danish heavy-smoking men have {place((GOOD, 'heavy'))}.",
)

# %% [markdown] tags=["replication"]
# Dutch men who smoke have an $R$ of {eval}`place(DUTCH)`. That is so near the line that
# {doc}`small changes to the inputs or the model <uncertainty>` can carry them across it. By
# self-rated health, Danish heavy-smoking men have {eval}`place((GOOD, "heavy"))`.
#
# Moderate smokers have {eval}`place((GOOD, "moderate"))`. Their gap looks like the Dutch one,
# within a wide margin, but they lose far less life. So the health gap explains the two headlines,
# and not every pair of points.
#
# ### The sign in the result files
#
# Every table on this page has the book's sign, and so has its download. Eight more files in
# `results/` have the opposite one, smokers less never smokers, as in the Danish paper's Table 3.
# Their names are `compression-` followed by `printed`, `printed-swaps`, `forces`, `mixtures`,
# `steps`, `checks`, `yes-or-no` and `map`.
