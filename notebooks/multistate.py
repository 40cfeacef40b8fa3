# %% [markdown]
# # 16. Multistate life tables: do the obese live more years with disease?
#
# A planner wants to know what today's risks will do to people who are healthy today. A survey
# cannot tell her, because the illness that it finds began years or decades ago. She needs people
# who were followed over time. In one such study, an obese woman who is well at {eval}`age` can
# expect {eval}`ill_years["female", "obese"]:.1f` years with diabetes or a disease of the heart or
# brain. A woman of normal weight can expect {eval}`ill_years["female", "normal"]:.1f`.
#
# Those figures come from a **{term}`multistate life table`**, the field's other main method. You
# will learn to write one, to see when it agrees with {doc}`Sullivan's <sullivan>` and when it does
# not, and to estimate its rates from real people.

# %% tags=["parameters"]
# The age from which the years of the real people are counted.
age = 50  # 40 to 80
# The sudden change: the new incidence, as a multiple of the old.
incidence_ratio = 0.5  # 0.1 to 0.9

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy.linalg import expm

import hale

hale.plot.use_style()

# %% tags=["remove-cell"]
from hale.publishing.page import APPLIED, Column, Page

page = Page("multistate", globals())
INVENTED = "The rates are invented."
SOURCE = "Olmsted County, Minnesota, from 1997: controls with a known body mass index."

# %% [markdown]
# ## States, and the moves between them
#
# An ordinary life table knows two states, alive and dead, and one rate that leads from the first to
# the second. We now split the living into the well and the ill. Each arrow is a **transition**, and
# has its own rate at each age: the number of such moves for each year lived in the state that it
# leaves.
#
# ![Three boxes: well, ill and dead. Incidence, i, leads from well to ill, and recovery, r, leads
# back. The well die at the rate m, and the ill at the rate m
# prime.](../book/diagrams/diagram-three-states.svg)
#
# We begin with invented rates, so that we know the truth. Incidence rises by 5% with each year of
# age, and mortality by 9%. The ill die at three times the rate of the well, and for now nobody
# recovers. Each row has the rates in the middle of its year.

# %%
ages = pd.RangeIndex(50, 110, name="age")
older = ages.to_numpy() + 0.5 - 50
rates = pd.DataFrame({"incidence": 0.01 * np.exp(0.05 * older)}, ages)
rates["recovery"] = 0.0
rates["well_die"] = 0.002 * np.exp(0.09 * older)
rates["ill_die"] = 3 * rates["well_die"]
print(rates.loc[[50, 70, 90]].round(3))

# %% [markdown]
# ## From rates to chances
#
# With one death rate $m$, the chance of surviving a year is $e^{-m}$. With several states the rates
# form a matrix, with a row for the state that people leave and a column for the state that they
# enter. The diagonal holds all that flows out, the deaths included:
#
# $$
# R = \begin{pmatrix} -(i + m) & i \\ r & -(r + m') \end{pmatrix}.
# $$ (rate-matrix)
#
# The chances a year later are again an exponential, $P = e^{R}$. This is the *matrix* exponential,
# `expm`. It allows for people who make several moves within the year, such as those who fall ill in
# March and die in October.


# %%
def one_year(row):
    """The chances of being well and ill a year later, from well and from ill."""
    from_well = [-(row["incidence"] + row["well_die"]), row["incidence"]]
    from_ill = [row["recovery"], -(row["recovery"] + row["ill_die"])]
    return expm(np.array([from_well, from_ill]))


chances = one_year(rates.loc[70])
print(chances.round(3))

# %% [markdown]
# The first row is for people who are well at 70. At 71, {eval}`chances[0, 0]:.1%` of them are still
# well and {eval}`chances[0, 1]:.1%` are ill. What is missing from 100% has died.
#
# ## The life table
#
# The survivors $l_x$ are now a pair of numbers, the well and the ill. One multiplication takes them
# to their next birthday. As in {doc}`chapter 1 <life_tables>`, the years lived in between are about
# the mean of the survivors at the two ends:
#
# $$
# l_{x+1} = l_x P_x, \qquad L_x = \frac{l_x + l_{x+1}}{2}.
# $$ (multistate-table)
#
# Start with one person who is well, and the sum of the $L_x$ is her expected years in each state.


# %%
def follow(rates, start=(1, 0)):
    """The shares who are well and ill at each birthday."""
    rows = {rates.index[0]: np.array(start)}
    for x, row in rates.iterrows():
        rows[x + 1] = rows[x] @ one_year(row)
    return pd.DataFrame(rows, ["well", "ill"]).T


def years_in(survivors):
    return ((survivors + survivors.shift(-1)) / 2).sum()


survivors = follow(rates)
ours = years_in(survivors)
print(ours.round(2).to_string())

# %% tags=["remove-output"]
figure, ax = plt.subplots()
ax.stackplot(survivors.index, survivors.T, labels=["Well", "Ill"])
ax.set(xlabel="Age", ylabel="Share of those well at 50", xlim=(50, 110), ylim=(0, 1))
ax.legend()
plt.show()

# %% tags=["remove-input"]
page.figure(
    figure,
    "multistate-survivors",
    evidence=APPLIED,
    caption=f"A cohort that is well at 50, by its state at each later age. {INVENTED}",
    alt=f"A survival curve whose area is split into {ours['well']:.1f} years well and "
    f"{ours['ill']:.1f} years ill.",
)

# %% [markdown]
# This looks just like Sullivan's picture, but nobody measured the share who are ill. It came out of
# the rates. `hale.multistate.expectancy` takes a row for each transition at each age, and works for
# any states.


# %%
def transitions(rates):
    moves = [("well", "ill"), ("ill", "well"), ("well", "dead"), ("ill", "dead")]
    columns = pd.MultiIndex.from_tuples(moves, names=["from_state", "to_state"])
    return rates.set_axis(columns, axis=1).unstack().reset_index(name="rate")


exact = hale.multistate.expectancy(transitions(rates), ages=50, last_age=110)
print(exact.round(2).to_string(index=False))

# %% [markdown]
# From `well` it agrees with us. It also answers a question that Sullivan's method cannot ask: what
# lies ahead of someone who is already ill at 50?
#
# ## When is Sullivan's method right?
#
# Suppose that these rates have held for a lifetime. A survey today then finds, at each age, just
# the **prevalence** of our cohort: the ill as a share of the living. We can do what a statistical
# office would. The function below gets this year's survival at each age from the mix of well and
# ill, builds an ordinary life table from it, and shades that with the prevalence.


# %%
def a_year_later(mix, rates):
    """Those who are well and ill next year, of one person in each age's `mix`."""
    rows = {x + 1: mix.loc[x] @ one_year(row) for x, row in rates.iterrows()}
    return pd.DataFrame(rows, ["well", "ill"]).T


def sullivan_ill(mix, rates):
    alive = a_year_later(mix, rates).sum(axis=1).cumprod()
    return years_in(alive.reindex(mix.index, fill_value=1) * mix["ill"])


mix = survivors.div(survivors.sum(axis=1), axis=0)
print(
    f"Years ill: Sullivan {sullivan_ill(mix, rates):.2f}, multistate {ours['ill']:.2f}"
)

# %% [markdown]
# With steady rates the two methods are the same. Now let a new medicine multiply incidence by
# {eval}`incidence_ratio:g` overnight. The multistate table changes at once, because it uses only
# the rates. But everyone who was ill yesterday is still ill today. We age the whole population one
# year at a time, and take a new survey each year.

# %%
treated = rates.assign(incidence=incidence_ratio * rates["incidence"])
truth = years_in(follow(treated))["ill"]

surveyed, now = {}, mix.copy()
for year in range(41):
    surveyed[year] = sullivan_ill(now, treated)
    later = a_year_later(now, treated)
    now.loc[51:] = later.div(later.sum(axis=1), axis=0)  # and all are well at 50
surveyed = pd.Series(surveyed)
seen = (ours["ill"] - surveyed) / (ours["ill"] - truth)

# %% tags=["remove-output"]
figure, ax = plt.subplots()
ax.plot([-10, 0, 0, 40], [ours["ill"]] * 2 + [truth] * 2, "k--", label="Multistate")
ax.plot([-10, *surveyed.index], [ours["ill"], *surveyed], label="Sullivan")
ax.set(xlabel="Years since the change", ylabel="Years ill from 50", ylim=(0, None))
ax.legend()
plt.show()

# %% tags=["remove-input"]
lag = pd.DataFrame({"sullivan": surveyed, "multistate": truth}).rename_axis("year")
page.save(lag, "multistate-lag")
page.figure(
    figure,
    "multistate-lag",
    evidence=APPLIED,
    caption=f"Expected years ill by the two methods, after a sudden fall in incidence. {INVENTED}",
    alt=f"The multistate figure drops at once from {ours['ill']:.1f} to {truth:.1f} years. "
    f"Sullivan's follows slowly, and is {surveyed[10]:.1f} after ten years.",
)

# %% [markdown]
# After five years Sullivan's method shows {eval}`seen[5]:.0%` of the change, and it takes
# {eval}`(seen >= 0.9).idxmax()` years to show nine tenths. Prevalence carries the past. That is why
# {cite:t}`vanbaal2006` built their model on incidence, to judge a policy. Real rates seldom jump,
# though, and when they drift slowly the lag costs little.
#
# ## Rates from real people
#
# The price of the method is its data. We need a **panel**: the same people, seen again and again.
# Ours is from the medical records of Olmsted County, Minnesota {cite:p}`allen2018`. Its authors
# studied patients with fatty liver disease, and chose about four controls of the same age and sex
# for each. We take the controls whose body mass index (BMI) is known, and at least 18.5.
#
# Here *ill* means ever diagnosed with diabetes, a heart attack, a stroke or heart failure, so there
# is no way back. A person has a row at entry, at the first diagnosis, and at death or the end of
# the study.

# %%
panel = hale.datasets.olmsted().query("bmi >= 18.5 and not fatty_liver")
classes = ["normal", "overweight", "obese"]
build = pd.cut(panel["bmi"], [18.5, 25, 30, np.inf], right=False, labels=classes)
panel = panel.assign(build=build)

one = panel["id"].value_counts().idxmax()
print(panel.query("id == @one")[["id", "age", "state", "sex", "build"]].round(1))

# %% [markdown]
# A rate is a number of moves divided by the years at risk. From one row to the next, a person is at
# risk in the state of the first. So we can count incidence by hand.

# %%
following = panel.groupby("id")[["age", "state"]].shift(-1)
is_well = panel["state"] == "well"
at_risk = (following["age"] - panel["age"])[is_well].sum()
onsets = (following["state"][is_well] == "ill").sum()

flat = hale.multistate.fit_rates(panel, dated="ill", acts_on={"age": []})
print(f"{onsets} onsets in {at_risk:,.0f} years: {onsets / at_risk:.5f} a year")
print(f"hale, with no effect of age: {flat.rates(age)['rate'][0]:.5f}")

# %% [markdown]
# That works because the records date each diagnosis, which `dated="ill"` tells hale. Most panels
# only see people at visits, and know that they fell ill *at some time* in between. hale then finds
# the rates under which the observed histories are most likely, with $P$ as the chance of each step
# {cite:p}`jackson2011`.
#
# There are too few moves for a rate at every age. So we let the logarithm of each rate be a
# straight line in age, which sex and build shift up or down.

# %%
fit = hale.multistate.fit_rates(panel, dated="ill", covariates=["sex", "build"])
ratios = fit.coefficients().query("term == 'build=obese'")
ratios = ratios.set_index(["from_state", "to_state"]).filter(like="ratio")
print(ratios.round(2))

# %% [markdown]
# The obese fall ill at {eval}`ratios["ratio"]["well", "ill"]:.1f` times the rate of people of
# normal weight. Yet within each state they die no sooner, and if anything later. Keep that surprise
# in mind.
#
# ## Do the obese live more years with disease?
#
# `expectancy` takes a fit as it took our table. Its intervals come from the uncertainty of the
# fitted lines. With `reference`, it also gives each group less the obese of the same sex.

# %% tags=["remove-output"]
options = {"ages": age, "last_age": 110, "reference": {"build": "obese"}}
years = hale.multistate.expectancy(fit, start="well", **options)
by_state = years.set_index(["state", "sex", "build"]).sort_index()
ill_years = by_state.loc["ill", "years"]

bars = years.pivot(index=["sex", "build"], columns="state", values="years")
bars = bars.loc[["female", "male"], :].reindex(classes, level="build")
figure, ax = plt.subplots()
labels = [f"{sex}, {build}" for sex, build in bars.index]
ax.barh(labels, bars["well"], label="Well")
ax.barh(labels, bars["ill"], left=bars["well"], label="Ill")
ax.set(xlabel=f"Expected years from {age}")
ax.invert_yaxis()
ax.legend(ncols=2, loc="lower center", bbox_to_anchor=(0.5, 1))
plt.show()

# %% tags=["remove-input"]
page.figure(
    figure,
    "multistate-years",
    evidence=APPLIED,
    caption=f"Years with and without the four diseases, for people who are well at {age}. {SOURCE}",
    alt="A split bar for each sex and build. The table below has the figures.",
)
names = {"well": "Years well", "ill": "Years ill", "alive": "Life expectancy"}
limits = ["years", "years_low", "years_high"]
parts = [
    by_state.loc[s, limits].rename(columns=lambda c, s=s: s + c[5:]) for s in names
]
page.table(
    pd.concat(parts, axis=1).reindex(bars.index).rename(str.title, level="build"),
    "multistate-years",
    rows="Build",
    columns={state: Column(title, interval=True) for state, title in names.items()},
    evidence=APPLIED,
    caption=f"The same years, from {age} to 110, with 95% intervals. {SOURCE}",
)

# %% [markdown]
# The differences have intervals of their own. Here they are for women.

# %%
gap = by_state.xs(("female", "normal"), level=["sex", "build"]).filter(
    like="difference"
)
print(gap.set_axis(["normal less obese", "low", "high"], axis=1).round(1))

# %% [markdown]
# In these people, obesity moves years from one state to the other. Women of normal weight have
# {eval}`gap["years_difference"]["well"]:.1f` more years well than obese women, and
# {eval}`-gap["years_difference"]["ill"]:.1f` fewer years ill. The difference in the whole length of
# life is only {eval}`gap["years_difference"]["alive"]:+z.1f`.
# Men show the same pattern, as they nearly must when both sexes share the effects of build.
#
# ### Beside the Dutch model
#
# The {doc}`Dutch model <cohort_hale>` has the same four diseases. It takes them to be independent,
# so the chance of having none is the product of the chances of lacking each. We count the years
# with at least one, for a cohort that is obese from 20 and one that never is.

# %%
dutch = hale.datasets.netherlands()
cohorts = {"normal": {}, "obese": {"bmi": "obese"}}
four = ["diabetes", "ami", "stroke", "heart_failure"]
keys = ["sex", "cohort", "age"]

disease = hale.cohort.prevalence(dutch, cohorts).pivot(index=keys, columns="disease")
ill_share = 1 - (1 - disease["prevalence"][four]).prod(axis=1)
lives = hale.cohort.survival(dutch, cohorts).set_index(keys).query("age >= @age")
ahead = lives["years"] / lives["alive"].groupby(["sex", "cohort"]).transform("first")
model = pd.DataFrame({"alive": ahead, "ill": ahead * ill_share})
model = model.groupby(["sex", "cohort"]).sum().unstack("sex")

# %% [markdown]
# Some of those Dutch people are already ill at {eval}`age`. To match them, we start the Americans
# well at 20 too, and take the mix of states that the rates give at {eval}`age`.

# %% tags=["remove-output"]
implied = hale.multistate.prevalence(fit, age=20, start="well")
everyone = hale.multistate.expectancy(fit, start=implied, **options)
observed = everyone.query("build == 'normal'").pivot(index="sex", columns="state")

changes = {
    "Olmsted County": observed["years_difference"][["alive", "ill"]],
    "Dutch model": (model.loc["normal"] - model.loc["obese"]).unstack(0),
}
changes = pd.concat(changes, names=["source"]).swaplevel().sort_index()
changes.round(1)

# %% tags=["remove-input"]
page.table(
    changes,
    "multistate-beside-dutch",
    rows="Source",
    columns={
        "alive": Column("Change in years of life", signed=True),
        "ill": Column("Change in years ill", signed=True),
    },
    evidence=APPLIED,
    caption=f"Normal weight less obese, for everyone alive at {age}. Ill is having any of the four "
    f"diseases. The Dutch cohorts never smoke, and follow our recommended conventions. {SOURCE}",
)

# %% [markdown]
# Both say that the obese live more years with these diseases. (Chapter 6 found a far
# smaller change, because it weighs each such year by its severity.) They disagree about life. Dutch
# women of normal weight live {eval}`changes["alive"]["female", "Dutch model"]:.1f` years longer
# than obese ones, where Olmsted County shows
# {eval}`changes["alive"]["female", "Olmsted County"]:+z.1f`.
#
# Do not conclude that obesity is harmless to survival. The Dutch model compares people who differ
# in nothing but weight. Real people of normal weight include smokers, and those whom a cancer has
# made thin, and these records let us allow for neither. That may well explain the surprise in the
# death rates.
#
# ## What it means
#
# A multistate life table follows from the rates of today, so it answers at once when they change,
# and it can start from any state. Sullivan's method needs only a survey, and gives the same answer
# when rates are steady. So use Sullivan's method to describe a population, and a multistate table
# to ask what a risk or a policy does.
#
# The Olmsted figures describe one study, and should not be quoted as those of Americans:
#
# - **The people are a selection.** The controls were matched to patients, and many had no recorded
#   weight. Women of normal weight who are well at 50 live four years longer here than all US women
# of   50 did in 2010.
# - **A life is pieced together.** People were followed for about six years, and their weight is one
#   measurement. We assume straight lines on to ages that few of them reached.
# - **The model has no memory.** Someone diagnosed last month has the death rate of someone ill for
#   twenty years. This is the *Markov assumption*, and the intervals take it as true.
#
# For a panel of your own, `hale multistate` is {doc}`a command <../book/commands>` too.
#
# ## Exercises
#
# **1.** Go back to the invented `rates`. A treatment lets the ill recover at a rate of 0.1 a year.
# How do the years ill change, for someone who is well at 50? And the years of life?

# %% [markdown] tags=["hint"]
# Make a copy with `rates.assign(recovery=0.1)`, and give it to `follow` and `years_in`.

# %% tags=["solution"]
cured = years_in(follow(rates.assign(recovery=0.1)))
print(f"Years ill: {ours['ill']:.1f} before, {cured['ill']:.1f} after")
print(f"Years of life: {ours.sum():.1f} before, {cured.sum():.1f} after")

# %% [markdown] tags=["solution"]
# Life grows longer too, although we changed no death rate. People spend less time in the state in
# which death is likelier.

# %% [markdown] tags=["check"]
# With recovery you should get {eval}`cured["ill"]:.1f` years ill.

# %% [markdown]
# **2.** Write a function `lifetime_risk(rates)` that gives the chance of ever falling ill, for
# someone who is well at 50. Compare it with `hale.multistate.lifetime_risk`.

# %% [markdown] tags=["hint"]
# If the ill neither died nor recovered, everyone who had ever fallen ill would still be there at
# the end. Set those two rates to 0, and read the last row of `follow`.


# %% tags=["solution"]
def lifetime_risk(rates):
    return follow(rates.assign(ill_die=0, recovery=0))["ill"].iloc[-1]


risks = hale.multistate.lifetime_risk(transitions(rates), ages=50, start="well")
print(f"Ours {lifetime_risk(rates):.3f}, hale {risks['risk'][1]:.3f}")

# %% [markdown] tags=["solution"]
# The risk depends on incidence and on the deaths of the well, who escape the illness by dying
# first. What happens after the diagnosis plays no part.

# %% [markdown] tags=["check"]
# You should get {eval}`lifetime_risk(rates):.1%`.

# %% [markdown]
# **3.** Our lines run on to 110, far beyond most of the data. Count the years only up to 90. How
# many fewer years ill do women of normal weight have than obese women, and does the finding
# survive?

# %% [markdown] tags=["hint"]
# Call `hale.multistate.expectancy` on `fit` with `ages=age`, `start="well"`, `last_age=90` and the
# same `reference`. Then pick one row.

# %% tags=["solution"]
to_90 = hale.multistate.expectancy(
    fit, ages=age, start="well", last_age=90, reference={"build": "obese"}
)
row = to_90.query("sex == 'female' and build == 'normal' and state == 'ill'").iloc[0]
print(row.filter(like="difference").astype(float).round(1).to_string())

# %% [markdown] tags=["solution"]
# It survives. A *partial* expectancy like this leans less on the shape of the lines, so it is a
# useful check on any figure for the whole of life.

# %% [markdown] tags=["check"]
# They have {eval}`-row["years_difference"]:.1f` fewer years ill.
