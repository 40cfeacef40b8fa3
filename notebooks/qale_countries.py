# %% [markdown]
# # 9. QALE and the bootstrap: which country lives longest and best?
#
# A health minister wants one number that says how her country compares, counting both the length of
# life and its quality. **Quality-adjusted life expectancy** ({term}`QALE`) is such a number. At the
# death rates of 2000, a British man of 20 could expect {eval}`british_men["ex"][20]:.1f` more
# years. They were worth about {eval}`british_qale:.1f` years in full health.
#
# {cite:t}`heijink2011` computed QALE for 15 countries around 2000, and asked whether it matters
# whose {doc}`value set <value_sets>` is used. You will learn to compute one population's QALE from
# a survey, to write the bootstrap that gives it an interval, and to compare countries.

# %% tags=["parameters"]
# The value set for the regression table and the figures: a code from
# `hale value-sets`, or a CSV file of your own with the columns term and decrement.
value_set = "GBR"  # DEU | DNK | ESP | GBR | JPN | NLD | USA | code | file
# The age at which QALE is computed.
age = 20  # 20 | 25 | 30 | 35 | 40 | 45 | 50 | 55 | 60 | 65 | 70 | 75 | 80 | 85
# The countries to pool, such as GBR,JPN,USA. Empty for all. If your survey has
# no country column, name its one country here.
countries = ""  # list
# Bootstrap resamples of the respondents.
replicates = 1000  # 10 to 10000
# Starts the random draws, of the simulated respondents and of the bootstrap.
seed = 2011  # 0 to 4294967295
# A CSV file of your own survey, in place of the simulated respondents.
respondents = ""  # file
# Its headings, such as weight=wt;mo=Q1. A weight is used only if you name it here.
columns = ""  # text
# What its codes mean, such as sex:1=male,2=female;education:8=.
codes = ""  # text
# Whether its questionnaire has three levels or five.
instrument = "3L"  # 3L | 5L
# Whether to score five-level answers under the three-level sets, by the crosswalk.
crosswalk = False
# The year of the UN death rates that go with the respondents.
year = 2000  # 2000 | 2010 | 2020
# The first age of the last age group, which stands for all older people.
open_age = 85  # 60 | 65 | 70 | 75 | 80 | 85

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import hale

hale.plot.use_style()

# %% tags=["remove-cell"]
from hale.datasets.eq5d_sets import with_value_set
from hale.publishing.chapters import heijink_tables, qale_control, qale_words
from hale.publishing.chapters.qale_words import by_name, country, set_name, stratum
from hale.publishing.page import APPLIED, CALIBRATED, Column, Page
from hale.publishing.page.words import label, number

page = Page("qale_countries", globals())
qale_words.check_settings(respondents, columns, codes, age, open_age, instrument)

# %% [markdown]
# ## Years, weighted by their quality
#
# QALE is {doc}`Sullivan's method <sullivan>` with a mean {term}`EQ-5D` score in place of the share
# in good health. Five years lived at a mean score of 0.8 count as four. So we multiply the years
# lived in each age band, $L_y$, by the band's mean score $\bar u_y$, and share the total among the
# $l_x$ survivors at age $x$:
#
# $$
# \mathit{QALE}_x = \frac{1}{l_x} \sum_{y \ge x} L_y \, \bar u_y.
# $$ (qale)
#
# The scores may come in wider bands than the life table. In the function below, `reindex` with
# `"ffill"` gives each band of the table the score of the band that it falls in.


# %%
def my_qale(table, scores, age):
    """QALE at `age`, from a life table and mean scores. Both are indexed by age."""
    years = table["Lx"].loc[age:] / table["lx"][age]
    return (years * scores.reindex(years.index, method="ffill")).sum()


# %% [markdown]
# Published mean scores by age are called **{term}`norms`**. {cite:t}`kind1999` give the British
# ones, from a survey in 1993. We try the function on those for men, with the UN's death rates for
# 2000 {cite:p}`un2024`. The youngest band of the norms starts at 18, and we use it from 20.

# %%
british_men = hale.life_table(hale.datasets.un_death_rates("GBR", 2000, "male"))
norms = hale.datasets.eq5d_norms("GBR").query("sex == 'male'")
norms = norms.set_index("age")["utility"].rename({18: 20})

british_qale = my_qale(british_men, norms, 20)
print(norms.to_string(header=False))
print(f"QALE at 20: ours {british_qale:.2f}")
print(f"            hale {hale.sullivan(british_men, utility=norms)['he'][20]:.2f}")

# %% [markdown]
# ## From respondents to mean scores
#
# Norms come already scored, under one value set. To try other sets we need each respondent's five
# answers, and the paper's 41,562 respondents are not public. So unless you give
# {doc}`a survey of your own <../book/eq5d_inputs>`, we use simulated ones.
#
# :::{warning}
# The simulated respondents come from a model that we **calibrated** to the paper's results, so
# their agreement with it proves nothing: cite the paper for a country's QALE. We also *assume* that
# every country has the same number of respondents, where the real surveys had from 400 to 10,000.
# The intervals therefore show the method, and are not the paper's. It gives QALE only at 20, so
# simulated figures for any other age are unchecked.
# :::
#
# Either way, `people` has a row for each respondent, with their `country`, `sex`, `age` and five
# answers. Simulated people also have a level of `education`. The first branch below is only for a
# file of your own, whose survey weight it leaves out unless the parameter `columns` names it.

# %% tags=["remove-stderr"]
if respondents:
    people = hale.read_eq5d_survey(
        respondents,
        countries=countries,
        columns=f"weight=;{columns}",
        codes=codes,
        instrument=instrument,
    )
else:
    people = hale.datasets.simulated_eq5d_survey(countries, seed=seed)

source = "your survey" if respondents else "the simulated survey"
print(f"{len(people):,} respondents in {source}")

# %% [markdown]
# We also load the value sets of the paper's six countries, the life tables of every country in the
# survey, and the countries' names. `chosen` is the set that the parameter `value_set` asks for.
# `tables` has a row for each `country`, `sex` and `age`.

# %%
six = ["DEU", "JPN", "NLD", "ESP", "GBR", "USA"]
scoring = {"instrument": instrument, "crosswalk": crosswalk}
asked = hale.value_set(value_set, **scoring)
chosen = asked.attrs["value_set"]
sets = {code: hale.value_set(code, **scoring) for code in six} | {chosen: asked}

tables = hale.datasets.un_life_tables(people["country"].unique(), year)
names = hale.datasets.un_countries().set_index("country")["name"]

# %% [markdown]
# ### One population
#
# We begin with one sex in one country, and call its respondents `group`. Each gets a `score`, as in
# the last chapter, and a five-year age `band`. The last band, from {eval}`open_age`, takes everyone
# older. Where a survey has no weights, everyone gets a `weight` of 1. In a `query`, `@place` means
# the variable `place`.

# %%
place, sex = "GBR", "female"
if respondents or countries:  # then take the largest group there is
    place, sex = people.value_counts(["country", "sex"]).idxmax()

table = tables.query("country == @place and sex == @sex").set_index("age")
group = people.query("country == @place and sex == @sex").copy()
group["score"] = hale.eq5d_index(group, sets[chosen])
group["band"] = np.minimum(group["age"] // 5 * 5, open_age)
group["weight"] = group.get("weight", 1.0)
print(f"{names[place]}, {sex}: {len(group):,} respondents")

# %% [markdown]
# We could put each band's mean score straight into equation {eq}`qale`. But the smallest band has
# only {eval}`group["band"].value_counts().min():,` of these respondents, and a mean of few people
# is noisy. Health changes gradually with age, so a smooth curve lets each band borrow from its
# neighbours.
#
# Like the paper, we use a cubic: a least-squares regression of the score on age, its square and its
# cube. `np.polyfit` finds the four coefficients, and `np.polyval` reads the curve off at each band.
# (`polyfit` squares its weights, so we give it their roots.)


# %%
def smooth(sample):
    """The mean score in each age band, from a cubic through the respondents' scores."""
    cubic = np.polyfit(sample["band"], sample["score"], 3, w=np.sqrt(sample["weight"]))
    bands = np.arange(20, open_age + 1, 5)
    return pd.Series(np.polyval(cubic, bands), index=bands)


# %% tags=["remove-output"]
band_means = group.groupby("band")["score"].mean()
curve = smooth(group)

figure, ax = plt.subplots()
ax.plot(band_means, "o", label="Plain mean of the band")
ax.plot(curve.loc[group["band"].min() :], label="Cubic")
ax.set(xlabel="First age of the band", ylabel="EQ-5D score")
ax.legend()
plt.show()

# %% tags=["remove-input"]
simulated = not respondents
KIND = CALIBRATED if simulated else APPLIED
WHO, SET = qale_words.whose_answers(people, simulated), set_name(chosen)
if instrument == "5L":
    WHO += " to the EQ-5D-5L" + ", scored by the crosswalk" * crosswalk
SOURCE = f"From {WHO}, with UN death rates for {year}."
ASSUMED = " They rest on assumed sample sizes." * simulated
page.figure(
    figure,
    "qale-one-population",
    evidence=KIND,
    caption=f"Mean scores by age, and the curve that smooths them. For {stratum((place, sex))} "
    f"in {source}, under {SET}.",
    alt=f"Dots around a curve, which ends at {number(curve.iloc[-1], 2)} in the last band.",
)

# %% [markdown]
# The curve keeps the trend of the dots and drops their jumps from band to band. With the group's
# life table it gives our estimate.

# %%
estimate = my_qale(table, curve, age)
print(f"Life expectancy at {age}: {table['ex'][age]:.2f} years")
print(f"QALE at {age}: {estimate:.2f} years")

# %% [markdown]
# ## The bootstrap
#
# Another survey would have met other people, and given another QALE. How far off might ours be? The
# estimate has now passed through a value set, a regression and a life table, and a formula for its
# variance would take some work. The **{term}`bootstrap`** needs no formula.
#
# We cannot repeat the survey, but our sample is the best picture that we have of the population. So
# we draw a new survey *from the sample*: as many people as before, **with replacement**. Some are
# drawn twice and some not at all. That is one **resample**, and we put it through all the same
# steps.
#
# Do that many times, and the results vary about as much as real surveys would. Their standard
# deviation is the {term}`standard error`, and the 95% interval is
#
# $$
# \mathit{QALE}_x \pm 1.96 \, \mathit{SE}.
# $$ (qale-interval)
#
# In pandas a resample is `.sample(frac=1, replace=True)`. We make the random generator once, before
# the loop, so that the resamples differ from each other but are the same in every run.

# %%
rng = np.random.default_rng(seed)
draws = []
for _ in range(500):
    resample = group.sample(frac=1, replace=True, random_state=rng)
    draws.append(my_qale(table, smooth(resample), age))

se = np.std(draws, ddof=1)
low, high = estimate - 1.96 * se, estimate + 1.96 * se
print(f"Standard error {se:.2f}, interval {low:.1f} to {high:.1f}")

# %% tags=["remove-output"]
figure, ax = plt.subplots(figsize=(6, 2.6))
ax.hist(draws, bins=25)
ax.axvline(low, color="black", linestyle="--")
ax.axvline(high, color="black", linestyle="--")
ax.set(xlabel=f"QALE at {age} (years)", ylabel="Resamples")
plt.show()

# %% tags=["remove-input"]
page.figure(
    figure,
    "qale-bootstrap",
    evidence=KIND,
    caption=f"QALE in 500 resamples, with the 95% limits dashed.{ASSUMED} For "
    f"{stratum((place, sex))} in {source}, under {SET}, with UN death rates for {year}.",
    alt=f"A histogram, with dashed lines at {number(low)} and {number(high)} years.",
)

# %% [markdown]
# Single scores are far from normally distributed: many are exactly 1, and the rest trail away
# below. But a QALE averages over many people, so with a fair-sized sample the resamples form a
# bell. Here {eval}`pd.Series(draws).between(low, high).mean():.0%` of them lie between the dashed
# limits.
#
# ### The same from hale
#
# The library takes two calls. `hale.quality.fit_scores` scores the answers, fits the curve and
# refits it to each resample. `hale.quality.qale` then joins that fit to the life table. We hold
# back the column `education`, which it would otherwise add to the regression, and any `stratum`
# and `psu`, by which it would draw {doc}`whole clusters of people <us_smoking>`.

# %%
same_people = group.drop(columns=["education", "stratum", "psu"], errors="ignore")
one_fit = hale.quality.fit_scores(
    same_people, sets[chosen], open_age=open_age, resamples=500, seed=seed
)
check = hale.quality.qale(one_fit, table, age=age).iloc[0]
print(f"QALE:           ours {estimate:.2f}, hale {check['qale']:.2f}")
print(f"Standard error: ours {se:.2f}, hale {check['se']:.2f}")

# %% [markdown]
# The estimates are the same. The standard errors can differ a little, because hale draws resamples
# of its own.
#
# ## The countries side by side
#
# A small survey cannot fix four coefficients for each sex very well. The paper therefore pools all
# countries, and fits one regression to every respondent's score $u$:
#
# $$
# \begin{aligned}
# u = {} & b_0 + b_1\,\text{age} + b_2\,\text{woman} \\
# & + b_3\,\text{age}^2 + b_4\,\text{age}^3 \\
# & + b_5\,\text{education} \\
# & + b_6\,\text{woman} \times \text{age} + \text{error}.
# \end{aligned}
# $$ (quality-regression)
#
# *Age* counts five-year bands, *education* runs from 1 to 3, and *woman* is 1 or 0. Each country
# has its own level $b_0$, slope $b_1$ and gap between the sexes $b_2$. All share the other
# coefficients, and so the bend of the curve. The predictions are averaged by country, sex and band,
# and go into equation {eq}`qale`.
#
# `by="country"` asks for that model. We fit it under every value set at once, with
# {eval}`replicates:,` resamples. `results` has a row for each `country`, `sex` and `value_set`,
# with life expectancy `le`, the `qale`, its `se`, and the limits `qale_low` and `qale_high`.

# %%
fit = hale.quality.fit_scores(
    people, sets, by="country", open_age=open_age, resamples=replicates, seed=seed
)
results = hale.quality.qale(fit, tables, age=age)
results["name"] = results["country"].map(names)

shown = results.query("value_set == @chosen").sort_values("qale")
lowest, highest = shown.iloc[0], shown.iloc[-1]

# %% tags=["remove-input"]
means = fit.means()
notes = with_value_set(value_set, [], **scoring)[2]
page.notes(notes + qale_words.survey_notes(people, means, year, age))

# %% tags=["remove-output"]
figure, ax = plt.subplots(figsize=(6, 1.4 + 0.24 * shown["name"].nunique()))
for who, rows in shown.groupby("sex"):
    margin, marker = 1.96 * rows["se"], "o" if who == "female" else "s"
    ax.errorbar(rows["qale"], rows["name"], xerr=margin, fmt=marker, ms=4, label=who)
ax.set(xlabel=f"QALE at {age} (years)")
ax.legend(ncols=2, loc="lower center", bbox_to_anchor=(0.5, 1))
plt.show()

# %% tags=["remove-input"]
ranked = results.set_index(["country", "sex", "value_set"]).loc[:, "qale":"qale_high"]
places = ranked["qale"].groupby(["sex", "value_set"])
ranked["rank"] = places.rank(ascending=False, method="min").astype(int)
page.save(ranked, "qale-intervals")
page.figure(
    figure,
    "qale-by-country",
    evidence=KIND,
    caption=f"QALE at {age} under {SET} (after the paper's Figure 2). {SOURCE} Lines are 95% "
    f"intervals.{ASSUMED}",
    alt="A dot with an interval for each country and sex. QALE runs from "
    f"{number(lowest['qale'])} years for {stratum((lowest['country'], lowest['sex']))} to "
    f"{number(highest['qale'])} for {stratum((highest['country'], highest['sex']))}.",
)

# %% [markdown]
# In {eval}`source`, QALE at {eval}`age` runs from {eval}`lowest["qale"]:.1f` years
# ({eval}`lowest["name"]`, {eval}`lowest["sex"]`) to {eval}`highest["qale"]:.1f`
# ({eval}`highest["name"]`, {eval}`highest["sex"]`). These figures come from the pooled regression,
# so they need not equal those that we worked out from one group or from norms.
#
# The line through each mark is its 95% interval, on average
# {eval}`1.96 * shown["se"].mean():.1f` years to each side. It covers chance in the survey alone,
# and takes the death rates, the value set and the form of the regression as right.
#
# ## Whose values?
#
# Now we keep the respondents and the life tables, and change only the value set. We take the same
# sex as before, and give each set a column.

# %% tags=["remove-output"]
one_sex = results.query("sex == @sex")
by_set = one_sex.pivot(index="name", columns="value_set", values="qale")
by_set = by_set.sort_values(chosen, ascending=False)
by_set.round(1)

# %% tags=["remove-input"]
page.table(
    by_set,
    "qale-one-sex-by-value-set",
    rows="Country",
    columns={name: qale_words.set_title(name) for name in by_set},
    evidence=KIND,
    caption=f"QALE at {age} under each value set. {label(sex)}, in years. {SOURCE}",
    verbatim=True,
)

# %% [markdown]
# Along a row, the people and their answers stay the same. All sets agree that full health is 1, so
# they can only disagree about people who report problems. The more of those a country has, the more
# the choice tends to matter. We take each row's spread, its highest figure less its lowest, and see
# whether the order of the countries survives.

# %%
spread = by_set.max(axis=1) - by_set.min(axis=1)
ranks = by_set.rank(ascending=False, method="min")
moved = ranks.max(axis=1) - ranks.min(axis=1)

print(f"Least spread: {spread.min():.1f} years, {spread.idxmin()}")
print(f"Most spread:  {spread.max():.1f} years, {spread.idxmax()}")
print(f"Move two or more places: {(moved >= 2).sum()} of {len(moved)}")

# %% [markdown]
# So the choice of value set moves a QALE here by up to {eval}`spread.max():.1f` years. None of that
# is in the intervals.

# %% [markdown] tags=["page-only"]
# Choose a value set below, and watch the order of the countries.

# %% tags=["remove-input"]
PRINTED = heijink_tables.table_3()
qale_control.ranking(
    page,
    ranked.assign(le=results["le"].to_numpy()),
    simulated=simulated,
    age=age,
    value_set=chosen,
    printed=PRINTED["qale"] if simulated and (age, year) == (20, 2000) else None,
    source=SOURCE,
)
british_miss = abs(british_qale - PRINTED["qale"]["GBR", "male", "GBR"])

# %% [markdown]
# ### Every published value set
#
# Many more countries have valued the EQ-5D since the paper. Does the ranking still hold under all
# their sets? `hale.datasets.value_sets` gives them in one table, and we need no bootstrap for this.

# %%
every_set = hale.datasets.value_sets(**scoring)
wider = hale.quality.fit_scores(
    people, every_set, by="country", open_age=open_age, resamples=0
)
every = hale.quality.qale(wider, tables, age=age)
every["rank"] = every.groupby(["sex", "value_set"])["qale"].rank(ascending=False)

by_every = every.query("sex == @sex").pivot(index="country", columns="value_set")
order = by_every["rank"].median(axis=1).sort_values().index
span = by_every["rank"].max(axis=1) - by_every["rank"].min(axis=1)
reach = by_every["qale"].max(axis=1) - by_every["qale"].min(axis=1)

# %% tags=["remove-output"]
figure, ax = plt.subplots(figsize=(6, 1.2 + 0.24 * len(order)))
for code in order[::-1]:
    times = by_every["rank"].loc[code].value_counts()
    ax.scatter(times.index, [names[code]] * len(times), s=4 * times, color="C0")
ax.set(xlabel="Rank", xticks=range(1, len(order) + 1))
plt.show()

# %% tags=["remove-input"]
every_rank = every.set_index(["country", "sex", "value_set"])[["qale", "rank"]]
page.save(every_rank, "qale-every-value-set")
count = every["value_set"].nunique()
page.figure(
    figure,
    "qale-every-value-set",
    evidence=KIND,
    caption=f"Each country's rank in QALE at {age} under {count} value sets. {label(sex)}. A "
    f"dot's area shows how many sets give that rank. {SOURCE}",
    alt=f"A row of dots for each country, with {country(order[0])} at the top.",
)

# %% [markdown]
# The level of QALE now depends far more on the values, and moves by up to {eval}`reach.max():.1f`
# years. The order depends on them much less. If every set agreed, each row would have one large
# dot. Here {eval}`(span == 0).sum()` of the {eval}`len(span)` countries keep one place under every
# set, and those with close neighbours move by up to {eval}`span.max():.0f` places. {eval}`"" if
# respondents else "These are simulated answers, tuned to only six of the sets. They show what could
# happen, and do not rank the real countries."`

# %% [markdown] tags=["page-only"]
# How close are we to the paper? Our opening figure for British men owes nothing to it, and is
# {eval}`british_miss:.2f` years from the published one. Norms for other countries come less close.
# {ref}`The appendix <qale-appendix>` has those, and tests the simulated respondents.

# %% [markdown]
# ## What it means
#
# QALE weights each year of a life table by a survey's mean score. In the paper's own results, the
# value set alone moves it by up to seven years. It leaves the first and last countries in place,
# and shuffles the middle, where the gaps are small. So compare countries under one value set, and
# then try another.
#
# The bootstrap shows what would change if other people had been drawn, and nothing else. The
# paper's surveys were run in different years, some by post and some face to face, and left out
# people in institutions. People in different countries may also describe the same health
# differently. No interval here allows for any of that.
#
# {doc}`The next chapter <qale_decomposition>` asks why two countries differ.
#
# ## Exercises
#
# **1.** Health economists {term}`discount <discounting>` future years. Write a function
# `discounted_qale(table, scores, age, rate)` that divides the years of each band by
# $(1 + \text{rate})^t$. The first year counts in full, so the first band's five years have a $t$ of
# 0 to 4. Give each band the $t$ of its middle year: 2, then 7, and so on. What is British men's
# QALE at 20, from `british_men` and `norms`, at 3.5% a year?

# %% [markdown] tags=["hint"]
# Copy `my_qale`. The bands' first ages are `years.index`, so $t$ is `years.index - age + 2`.


# %% tags=["solution"]
def discounted_qale(table, scores, age, rate):
    years = table["Lx"].loc[age:] / table["lx"][age]
    years = years / (1 + rate) ** (years.index - age + 2)
    return (years * scores.reindex(years.index, method="ffill")).sum()


discounted = discounted_qale(british_men, norms, 20, 0.035)
library = hale.sullivan(british_men, utility=norms, discount=0.035)["he"][20]
print(f"Ours {discounted:.1f}, hale {library:.1f}")

# %% [markdown] tags=["solution"]
# More than half of the QALE goes, because most of a young man's years lie decades ahead. hale
# discounts more finely within each band, so its figure differs slightly.

# %% [markdown] tags=["check"]
# You should get {eval}`discounted:.1f` years, and {eval}`british_qale:.1f` at a rate of 0.

# %% [markdown]
# **2.** Surveys miss people in care homes. Suppose that British men's true mean score from age 75
# is 0.1 lower than the norm. What share of their QALE do they lose at 20, and at 75?

# %% [markdown] tags=["hint"]
# Copy `norms`, and lower its entry for 75. Then call `my_qale` on `british_men` with each version.

# %% tags=["solution"]
frailer = norms.copy()
frailer[75] -= 0.1
lost = {}
for x in (20, 75):
    lost[x] = 1 - my_qale(british_men, frailer, x) / my_qale(british_men, norms, x)
    print(f"At {x}: {lost[x]:.1%}")

# %% [markdown] tags=["solution"]
# A bias in the oldest band hardly shows at 20, and matters a great deal to a study of old people.

# %% [markdown] tags=["check"]
# They lose {eval}`lost[20]:.1%` at 20 and {eval}`lost[75]:.1%` at 75.

# %% [markdown]
# **3.** Two intervals overlap. Does it follow that the two QALEs cannot be told apart? For `group`,
# bootstrap QALE at `age` under the US and the Spanish value sets, scoring the *same* 200 resamples
# under both. Compare the standard error of each QALE with that of their difference.

# %% [markdown] tags=["hint"]
# Give a copy of `group` a column of scores for each set, with `hale.eq5d_index`. Then start from
# the bootstrap's loop. In each resample, copy one column into `score` and compute the QALE. Do the
# same with the other column before you draw again.

# %% tags=["solution"]
both = group.copy()
both["USA"] = hale.eq5d_index(group, sets["USA"])
both["ESP"] = hale.eq5d_index(group, sets["ESP"])

rng = np.random.default_rng(seed)
pairs = {"USA": [], "ESP": []}
for _ in range(200):
    resample = both.sample(frac=1, replace=True, random_state=rng)
    for code in pairs:
        resample["score"] = resample[code]
        pairs[code].append(my_qale(table, smooth(resample), age))

paired = pd.DataFrame(pairs)
paired["difference"] = paired["USA"] - paired["ESP"]
print(paired.std().round(2).to_string())

# %% [markdown] tags=["solution"]
# It does not follow. Both figures come from the same people, so a resample with many ill people
# lowers both, and much of the chance cancels. A difference needs an interval of its own.

# %% [markdown] tags=["check"]
# The difference has a standard error of about {eval}`paired["difference"].std():.2f` years, against
# about {eval}`paired["USA"].std():.2f` for the US figure alone. Other draws can move either by
# a tenth or more of its size.

# %% [markdown] tags=["replication"]
# ## Appendix: comparison with the paper
#
# (qale-appendix)=
# ### QALE from published norms
#
# Without the paper's respondents, nobody can simply repeat its analysis. But a QALE from published
# norms owes nothing to the paper, so we can hold it against the paper's Table 3. Besides the
# British norms we have four more countries', from {cite:t}`szende2014`. The chapter's parameters do
# not touch this comparison.

# %% tags=["replication", "remove-input"]
from hale.datasets import qale_study
from hale.publishing.chapters import qale_figures
from hale.publishing.chapters.qale_words import rmse
from hale.publishing.page.published_tables import published
from hale.publishing.page.words import at_most, years_more
from hale.quality.ceiling_models import tobit, two_part
from hale.quality.eq5d import value_table
from hale.quality.expectancies import STRATUM, band_years, qale
from hale.quality.survey import count_survey

PRINTED_UK = PRINTED["qale"].xs("GBR", level="value_set")
SEXES = {"male": Column("Men", 2), "female": Column("Women", 2)}
paper_tables = qale_study.life_tables(PRINTED_UK.index, qale_study.PAPER_YEAR)
from_norms = {}
for nation in ["GBR", "DEU", "NLD", "ESP", "USA"]:
    own = hale.datasets.eq5d_norms(nation).pivot(index="age", columns="sex")["utility"]
    from_norms[nation] = {s: my_qale(paper_tables[nation, s], own[s], 20) for s in own}
own_values = PRINTED.query("country == value_set")["qale"].droplevel("value_set")
gaps = page.compare(
    pd.DataFrame(from_norms).T.rename_axis("country"),
    "qale-from-norms",
    printed=own_values.unstack().reset_index(),
    rows="Country",
    columns=SEXES,
    evidence=APPLIED,
    caption="QALE at 20 from published norms, beside the paper's Table 3. Years, under each "
    "country's own value set, with UN death rates for 2000. The norms are second-hand, and only "
    "the British ones are by sex.",
)
both_sexes = gaps.drop("GBR").mean(axis=1).abs()
gaps = gaps.abs()
british_gap, other_gap = gaps.loc["GBR"].max(), gaps.drop("GBR").max(axis=None)
dutch_us_gap = at_most(both_sexes[["NLD", "USA"]].max())

# %% [markdown] tags=["replication"]
# The British figures are within {eval}`british_gap:.2f` years of the published ones. The norms may
# well come from the same survey that the paper used, so this checks the calculation and not the
# survey.
#
# The other four miss by up to {eval}`other_gap:.1f` years. Their norms put men and women together,
# which flatters women, so we tried the mean of the two sexes. That brings the Netherlands and the
# US within {eval}`dutch_us_gap` years, but leaves Germany and Spain about
# {eval}`both_sexes[["DEU", "ESP"]].mean():.1f` too high.
#
# The death rates are an unlikely cause: with the same rates, the paper's own regression comes close
# for both countries, as a check below shows. That points to the surveys, since these norms need not
# come from the paper's. We cannot test it without the respondents.
#
# ### The simulated respondents and the regression
#
# Each simulated person has a hidden level of ill health, which rises with age and makes all five
# answers worse. The model has 146 parameters, fitted once to the 180 QALEs of the paper's Table 3
# and to 15 coefficients of its Table 2: education, and the countries' age slopes. We assume that
# every country has the same education, with the same effect.

# %% tags=["replication", "remove-input", "fold-tables"]
like_paper = simulated and len(shown) == len(PRINTED_UK)
terms = fit.coefficients().set_index(["value_set", "term"]).xs(chosen)
explained = fit.explained().set_index("value_set")["adjusted_r_squared"][chosen]
terms = terms.rename(heijink_tables.printed_term)
page.save_twin(terms, "heijink-2011-table-2", same_rows=like_paper)
caption = (
    f"The regression of scores under {SET} (after the paper's Table 2). From {WHO}. Age is the "
    "group's number, with 20–24 as 6, and gender is 1 for women. The baseline is "
    f"{country(people['country'].min())}. The p-values are from the bootstrap.{ASSUMED}"
)
layout = {"rows": "Term", "evidence": KIND, "caption": caption}
held_out = ""
if like_paper and chosen == "GBR":
    table_2 = published("heijink-2011-table-2")
    headings = {"coefficient": Column("Coefficient", 3), "p_value": Column("p", 3)}
    page.save(terms, "qale-regression")
    gaps = page.compare(
        terms.loc[table_2["term"]],
        "qale-regression-beside-print",
        printed=table_2,
        columns=headings,
        **layout,
    )["coefficient"]
    held_out = page.verdict(
        "The paper gives 0.16, which was not in the calibration. Education and the countries' "
        "age slopes were, so their agreement proves nothing. The shared age curve was not, and its "
        f"terms do not match: the constant is off by {number(abs(gaps['Constant']), 2)} and the "
        f"term in age by {number(abs(gaps['Age']), 3)}. The terms of a cubic largely "
        "offset each other, so the curves differ much less than their coefficients."
    )
else:
    headings = {
        "coefficient": Column("Coefficient", 5),
        "se": Column("Standard error", 5),
        "p_value": Column("p", 3),
    }
    page.table(terms, "qale-regression", columns=headings, **layout)
explained = number(explained, 2)

# %% [markdown] tags=["replication"]
# The share of the variance in scores that the regression explains, its adjusted $R^2$, is
# {eval}`explained`. {eval}`held_out`
#
# The figure shows the pooled regression's curves, with each age group's mean as a dot.

# %% tags=["replication", "remove-input"]
profiles = means.query("value_set == @chosen").set_index([*STRATUM, "age"])
observed = profiles["observed"]
page.figure(
    qale_figures.age_profiles(observed, profiles["predicted"]),
    "qale-age-profiles",
    evidence=KIND,
    caption=f"Observed and predicted mean scores by age (after the paper's Additional file 2). "
    f"From {WHO}, under {SET}. Each five-year group is drawn at its first age.",
    alt="A panel for each country, with dots for the observed means and lines for the regression. "
    f"The observed means run from {number(observed.min(), 2)} to {number(observed.max(), 2)}.",
)

# %% [markdown] tags=["replication"]
# ### The paper's Table 3
#
# These are the QALEs and ranks for both sexes under every value set. Where the run has the paper's
# age and countries, the published figures stand beside them.

# %% tags=["replication", "remove-input", "fold-tables"]
ours = ranked.xs(chosen, level="value_set")
if simulated and age == 20 and chosen in six:
    printed = PRINTED["qale"].xs(chosen, level="value_set")
    page.compare(
        by_name(ours["qale"].unstack()),
        "qale-beside-print",
        printed=printed.unstack().reset_index(),
        rows="Country",
        columns=SEXES,
        evidence=KIND,
        caption=f"QALE at {age} under {SET}, beside the paper's Table 3. Years. {SOURCE}",
    )
page.save_twin(ranked, "heijink-2011-table-3", same_rows=like_paper)
wide = ranked[["qale", "rank"]].unstack("value_set").swaplevel()
page.table(
    by_name(wide.set_axis([f"{what}_{name}" for what, name in wide], axis=1)),
    "qale-by-value-set",
    rows="Country",
    columns={
        f"{what}_{name}": Column(
            f"{name if name != 'own' else 'Yours'}: {title}", decimals
        )
        for name in sets
        for what, title, decimals in [("qale", "QALE", 1), ("rank", "R", 0)]
    },
    evidence=KIND,
    caption=f"QALE at {age} under each value set (after the paper's Table 3). Years, and the "
    "country's rank R among its sex. DEU is the German set, JPN the Japanese, NLD the Dutch, ESP "
    f"the Spanish and GBR the UK's. {SOURCE}",
)
rank_verdict = ""
if like_paper and age == 20:
    order = ["value_set", "sex", "country"]
    table_3 = ranked.loc[PRINTED.index].reorder_levels(order)
    places = page.compare(
        by_name(table_3),
        "qale-table-3-beside-print",
        printed=PRINTED.reset_index(),
        rows="Country",
        columns={"qale": Column("QALE (years)", 2), "rank": Column("Rank", 0)},
        evidence=KIND,
        caption=f"The whole of the paper's Table 3, by value set and sex. {SOURCE}",
    )["rank"].abs()
    rank_verdict = page.verdict(
        f"Over all value sets, {(places == 0).sum()} of our {len(places)} ranks equal the "
        f"published ones, and the furthest is {places.max():.0f} places off."
    )
moves = heijink_tables.rank_changes(ranked["rank"])

# %% [markdown] tags=["replication"]
# Each country has a rank for each sex, and {eval}`(moves >= 2).sum()` of these {eval}`len(moves)`
# move by two or more places with the value set. {eval}`rank_verdict`
#
# ### The paper's regression against its results
#
# The paper's Table 2 has the regression's coefficients, and its Table 3 the QALEs. With a life
# table, the one should give the other. This check and the next always use the paper's settings.
# Three things are missing, and we have to supply them:
#
# - **The unit of age.** A slope of −0.069 is far too steep for years, so we take age to number the
#   five-year groups. We try each number from 1 to 8 for the ages 20–24.
# - **The cubic coefficient**, which is published as −0.000. We fit it to Table 3.
# - **Education by country.** We give everyone the pooled mean, 1.81.

# %% tags=["replication", "remove-input", "fold-tables"]
paper_years = band_years(paper_tables, range(20, 90, 5), 20)
tried = {
    first: heijink_tables.from_table_2(paper_years, first) for first in range(1, 9)
}
best = min(tried, key=lambda first: rmse(tried[first][0] - PRINTED_UK))
implied, cubic = tried[best]
page.compare(
    by_name(implied.unstack()),
    "qale-from-table-2",
    printed=PRINTED_UK.unstack().reset_index(),
    rows="Country",
    columns=SEXES,
    evidence=CALIBRATED,
    caption="QALE at 20 from the coefficients of the paper's Table 2, beside its Table 3. Years, "
    "under the UK value set, with UN death rates for 2000. Two numbers are fitted to these 30: "
    "the cubic coefficient and the numbering of age.",
)
misses = implied - PRINTED_UK
self_rmse, self_rest = rmse(misses), rmse(misses.drop(["GRC", "USA"]))
greek_women = years_more(misses["GRC", "female"], "too high", "too low")
us_women = years_more(misses["USA", "female"], "too high", "too low")

# %% [markdown] tags=["replication"]
# The best fit numbers the ages 20–24 as {eval}`best`, with a cubic coefficient of
# {eval}`cubic:.6f`. Both are our inference, and the cubic also absorbs the rounding of the other
# coefficients. The typical miss, as a root mean square error ({term}`RMSE`), is
# {eval}`self_rmse:.2f` years.
#
# **Greece and the United States do not fit.** Greek women come out {eval}`greek_women`, and US
# women {eval}`us_women`. Without those two countries the RMSE is {eval}`self_rest:.2f`. We
# tried four causes on every miss above half a year, by asking what each would have to be.

# %% tags=["replication", "remove-input", "fold-tables"]
causes = heijink_tables.possible_causes(paper_years, best)
page.table(
    by_name(causes.swaplevel()),
    "qale-table-2-causes",
    rows="Country",
    columns={
        "miss": Column("Miss", 2, signed=True),
        "rounding": Column("Most from rounding", 2),
        "education": Column("Would close it: Mean education", 2),
        "life": Column("Would close it: Life expectancy", 1, signed=True),
        "without_85": Column("Miss without the years from: 85", 2, signed=True),
        "without_80": Column("Miss without the years from: 80", 2, signed=True),
    },
    evidence=CALIBRATED,
    caption="Possible causes of the misses between the coefficients of Table 2 and the QALEs of "
    "Table 3. Years at 20, except education, which runs from 1 to 3. Rounding is that of the "
    "country's own three coefficients. Each cause is tried alone.",
)
rounding = at_most(causes["rounding"].max())
us_education = " and ".join(map(number, sorted(causes["education"]["USA"])))
greek_education = number(causes["education"]["GRC", "female"])
greek_life = number(abs(causes["life"]["GRC", "female"]))
women_cut = number(abs(causes["without_80"]["GRC", "female"]), 2)
men_cut = number(abs(causes["without_85"]["GRC", "male"]), 2)

# %% [markdown] tags=["replication"]
# Rounding can account for {eval}`rounding` years at most. Education could account for the US:
# its two sexes would need means of {eval}`us_education`, between secondary school and
# university. A smaller rise would close the Dutch, Japanese and Slovenian gaps.
#
# Greece is harder. Its women would need a mean education of {eval}`greek_education`, below the
# bottom of the scale. The paper took Greece's life tables from the WHO, but their life expectancy
# would have to be {eval}`greek_life` years below the UN's. Last, a small survey may have
# nobody in its oldest groups, whose years could then have dropped out of the sum. Without the years
# from 80, Greek women miss by only {eval}`women_cut`, and without those from 85 the men miss
# by {eval}`men_cut`. But we picked those ages to fit. These causes remain guesses, because the
# paper's text and tables give neither education nor numbers by age for any country.
#
# ### How good is the calibration?
#
# The model behind the simulated respondents has so many parameters that it is bound to fit. A
# harder test is to fit it to five value sets, and ask it for the sixth. We did that for each set in
# turn, and put each model's simulated respondents through the same steps.

# %% tags=["replication", "remove-input", "fold-tables"]
state_values = value_table(sets)
paper_values = value_table({code: hale.value_set(code) for code in six})
trials = heijink_tables.calibration_misses(paper_years, paper_values, seed)
page.table(
    trials,
    "qale-calibration",
    rows="Value set",
    columns={
        f"{trial}_{measure}": Column(f"{title}: {name}", 2)
        for trial, title in [
            ("fitted", "In the fit"),
            ("left_out", "Left out of the fit"),
        ]
        for measure, name in [("rmse", "RMSE"), ("largest", "Largest")]
    },
    evidence=CALIBRATED,
    caption="How far simulated respondents miss the paper's Table 3. Years of QALE at 20, over "
    "15 countries and both sexes. Every figure includes the chance of one simulated survey.",
)
fitted = number(trials["fitted_rmse"]["All six"], 2)
left_out = number(trials["left_out_rmse"]["All six"], 2)
hardest = set_name(trials["left_out_rmse"].idxmax())
hardest_rmse = number(trials["left_out_rmse"].max(), 2)

# %% [markdown] tags=["replication"]
# The RMSE is {eval}`fitted` years in the fit, and {eval}`left_out` on a value set left
# out. The hardest to predict is {eval}`hardest`, at {eval}`hardest_rmse`. Even this test
# is kind: the model's form was chosen with all six in view, Table 2 stays in every fit, and the
# other five sets already tell it how healthy each country is.
#
# ### Does the smoothing matter?
#
# We put each group's observed mean in place of the regression's prediction.

# %% tags=["replication", "remove-input"]
survey = count_survey(people, open_age, int(instrument[0]))
lived = band_years(qale_study.life_tables(ours.index, year), curve.index, age)
models = ours[["qale"]].assign(observed=qale(lived, observed.reindex(survey.groups)))
smoothing = (models["observed"] - models["qale"]).abs().dropna()
if len(smoothing):
    smoothed = (
        f"Observed means move QALE by {number(smoothing.mean(), 2)} "
        f"years on average, and by at most {number(smoothing.max(), 2)}. No QALE moves by more "
        f"than {at_most(100 * (smoothing / models['qale'].abs()).max(), 0)}%."
    )
    page.figure(
        qale_figures.against_diagonal(
            models["observed"],
            models["qale"],
            "From observed means",
            "From the regression",
        ),
        "qale-observed-predicted",
        evidence=KIND,
        caption=f"QALE at {age} from observed and from predicted scores (after the paper's "
        f"Additional file 2). Years, with a mark for each country and sex. {SOURCE}",
        alt=f"A scatter plot with a diagonal. {smoothed}",
    )
else:
    smoothed = (
        "Some age groups are empty, so observed means give no QALE to compare with."
    )
built_in = "Our figure does not test that: simulated health is smooth in age by design."
built_in *= simulated
top_prediction = number(means.query("age >= @age")["predicted"].max(), 3)

# %% [markdown] tags=["replication"]
# {eval}`smoothed` The paper found almost no difference. {eval}`built_in` A mean from few
# respondents can be far off, and such groups are usually the oldest. They count for little in a
# QALE at 20, but for most of one at a high age.
#
# ### Two other regressions
#
# Least squares does not know that a score cannot exceed 1. Its highest prediction for a group here,
# under any value set, is {eval}`top_prediction`, and we use predictions as they come.
#
# The authors tried two models that allow for the ceiling. A **tobit** model supposes that health
# goes on above 1, and that the questionnaire cuts it off. A **two-part** model first predicts who
# is in full health, and then the score of everyone else.

# %% tags=["replication", "remove-input", "fold-tables"]
shifts = []
for key, name, model in [("tobit", "tobit", tobit), ("two_part", "two-part", two_part)]:
    try:
        models[key] = qale(lived, model(survey, state_values[chosen]))
        shift = (models[key] - models["qale"]).abs().max()
        shifts.append(
            f"The {name} model moves no QALE by more than {number(shift, 2)} years."
        )
    except hale.InputError as reason:
        models[key] = float("nan")
        shifts.append(str(reason))
wide = models.unstack("sex")
titles = {"qale": "Least squares", "tobit": "Tobit", "two_part": "Two-part"}
page.table(
    by_name(wide.set_axis([f"{s}_{key}" for key, s in wide], axis=1)),
    "qale-by-model",
    rows="Country",
    columns={
        f"{sex}_{key}": f"{label(sex)}: {title}"
        for sex in SEXES
        if sex in wide["qale"]
        for key, title in titles.items()
    },
    evidence=KIND,
    caption=f"QALE at {age} from three regressions with the same terms. Years, under {SET}. "
    f"{SOURCE} The tobit's figure is from the expected score after the cut at 1.",
)

# %% [markdown] tags=["replication"]
# {eval}`" ".join(shifts)` The paper says that neither changed its conclusions, and gives no
# figures. It does not give the models' details either, so those are ours.
#
# ### The paper's text against its table
#
# Last, we go back to the published Table 3, with no simulation, and test what the paper says of it.
# A *stratum* is one sex in one country.

# %% tags=["replication", "remove-input", "fold-tables"]
claims = heijink_tables.claims(PRINTED)
verdicts = claims["holds"].map({False: "The table differs", True: "The table agrees"})
page.table(
    claims.set_index(verdicts.rename("verdict"), append=True)
    .swaplevel()
    .sort_values("holds", kind="stable"),
    "qale-claims",
    rows="The paper says, in our words",
    columns={"found": "Table 3 gives"},
    evidence=APPLIED,
    caption="The paper's statements about its Table 3, counted from the published figures. A "
    "figure agrees if it was rounded or had its decimals cut off.",
)
hold = f"{claims['holds'].sum()} of the {len(claims)}"

# %% [markdown] tags=["replication"]
# Of the statements that we could test, {eval}`hold` hold. The miss that matters is in the
# abstract. Its "almost 61 years" for Japan is near the figure under the German value set, not the
# UK's. {doc}`The errata <../book/errata>` go through all the misses. None changes the paper's
# conclusion.
