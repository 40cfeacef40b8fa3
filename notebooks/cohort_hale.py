# %% [markdown]
# # 6. HALE: what do smoking and obesity cost in healthy years?
#
# Three Dutch men are 20. One will live healthily, one will smoke all his life, and one will be
# obese. In our rebuilding of {cite:t}`vanbaal2006`, the first can expect the worth of
# {eval}`men["hale"]["healthy"]:.1f` years in full health. The smoker can expect
# {eval}`men["hale"]["smoking"]:.1f`, and the obese man {eval}`men["hale"]["obese"]:.1f`. Would
# prevention also shorten the time that they spend ill?
#
# You will learn to value a year lived with diseases, to add such years up to a health-adjusted life
# expectancy (HALE), and to read from it whether prevention compresses ill health. You need
# {doc}`the disease model <disease_model>` first.

# %% tags=["parameters"]
# The Dutch model's details: as we recommend, as in RIVM's program, or as in the paper's equations.
conventions = "program"  # recommended | program | paper
# A folder with RIVM's raw files, or with tables that replace the bundled ones.
inputs = ""  # folder

# %%
import matplotlib.pyplot as plt
import pandas as pd
import seaborn as sns

import hale

hale.plot.use_style()

# %% tags=["remove-cell"]
from dataclasses import replace

from hale.cohort.causes import OTHER_CAUSES, lost_years, unhealthy_years
from hale.cohort.conventions import CONVENTIONS, PAPER, walk
from hale.cohort.lives import compression, live
from hale.cohort.study import AGES, at_age, at_ages, by_measure, from_healthy, prevented
from hale.datasets.dutch import folders
from hale.publishing.chapters import cohort_figures
from hale.publishing.chapters.cohort_words import (
    CONVENTION_NOTES,
    IN_WORDS,
    STEPS,
    disease,
    in_sentence,
    out_of_four,
)
from hale.publishing.chapters.van_baal_readings import OWN, SHARED, hale_readings
from hale.publishing.chapters.van_baal_tables import (
    TABLE_3,
    TABLES_1_2,
    printed_measures,
)
from hale.publishing.page import APPLIED, RECONSTRUCTED, Column, Page
from hale.publishing.page.words import at_most, label, number, years_more

data = folders.load(inputs)
page = Page("cohort_hale", globals(), incidental=["inputs"] if data.exact else [])
page.notes(data.notes)
model, setting = data.population, f"{data.place}. {CONVENTION_NOTES[conventions]}"
PRINTED, BOTH = printed_measures(TABLES_1_2), {"le": "LE", "hale": "HALE"}

# %% [markdown]
# ## How long do they live?
#
# We follow the paper's three {term}`cohorts <cohort>`. The {term}`healthy-living <healthy living>`
# cohort never smokes and has a normal weight. The smoking cohort differs only in smoking, and the
# obese cohort only in weight.
#
# By default the chapter uses the {term}`conventions` `"program"`, which imitate RIVM's program,
# faults included. We chose them after seeing the paper's results, to regenerate its tables. Left to
# itself the library would use `"recommended"`, so we pass `conventions` in each call on the Dutch
# model.

# %%
dutch = hale.datasets.netherlands(inputs)
cohorts = {"healthy": {}, "smoking": {"smoking": "current"}, "obese": {"bmi": "obese"}}
lives = hale.cohort.survival(dutch, cohorts, conventions=conventions)

at_80 = lives.query("sex == 'male' and age == 80").set_index("cohort")
print(at_80[["alive", "years", "valuation"]].round(2))

# %% [markdown]
# `lives` has a row for each sex, cohort and age, and these are the men's rows for 80. The column
# `alive` is the share who reach that birthday, like a life table's $l$. The column `years` is its
# $L$: the years lived before the next birthday, per person who started. Under `"program"` the two
# are equal, because a year counts in full for all who begin it.
#
# We come to `valuation` in a moment. First we draw `alive`, with a function that we can use again.


# %% tags=["remove-output"]
def draw(column, title):
    figure, panels = plt.subplots(1, 2, sharey=True)
    for ax, sex in zip(panels, ["male", "female"], strict=True):
        rows = lives.query("sex == @sex and age <= 100")
        sns.lineplot(rows, x="age", y=column, hue="cohort", style="cohort", ax=ax)
        ax.set(title=sex.capitalize(), xlabel="Age", ylabel=title)
    return figure


figure = draw("alive", "Share still alive")
plt.show()

# %% tags=["remove-input"]
page.figure(
    figure,
    "dutch-survival",
    evidence=RECONSTRUCTED,
    caption=f"Survival of the three cohorts (the paper's Figures 1 and 2). {setting}",
    alt="Three survival curves for each sex. At 80, {healthy:.0%} of healthy-living men are alive, "
    "{obese:.0%} of obese men and {smoking:.0%} of smokers.".format(**at_80["alive"]),
)

# %% [markdown]
# The area under each curve is the cohort's life expectancy ({term}`LE`). Of the men who live
# healthily, {eval}`at_80["alive"]["healthy"]:.0%` reach 80, against
# {eval}`at_80["alive"]["smoking"]:.0%` of the smokers. Any kink at 85 is not real. It comes from
# holding the death rates flat in the inputs' last age band.
#
# ## What is a year worth?
#
# A survival curve counts a year in a sickbed the same as any other. To do better, each
# disease gets a **{term}`disability weight`** $w$, from 0 for no loss of health to 1 for a state as
# bad as death. A year with a disease of weight 0.3 is worth 0.7 of a year in full health. If a
# share $p$ of the living have that disease, their average year is worth $1 - p \, w$.
#
# Old people often have several diseases. The model takes the diseases to be independent, and lets
# each remove its share of the health that the others leave. So we multiply, with one factor for
# each disease $j$:
#
# $$
# \bar u = \prod_j (1 - p_j \, w_j).
# $$ (health-state-valuation)
#
# The sign $\prod$ means “multiply together”. The result, $\bar u$, is what a year is worth to the
# average survivor. The paper calls it the **{term}`health state valuation`**, and economists call
# it a mean {term}`utility`. We try it on two invented diseases.


# %%
def valuation(diseases):
    return (1 - diseases["prevalence"] * diseases["disability_weight"]).prod()


two = pd.DataFrame(
    {
        "disease": ["heart disease", "arthrosis"],
        "prevalence": [0.2, 0.5],
        "disability_weight": [0.3, 0.1],
    }
)
print(f"0.94 × 0.95 = {valuation(two):.3f}")

# %% [markdown]
# Heart disease leaves 94% of full health, and arthrosis leaves 95% of that. To check against
# `hale`, we make a population with these two diseases and no new cases, so that the prevalences
# stay as they are.

# %%
deaths = pd.DataFrame({"age": [80], "mortality": [0.1]})
town = hale.cohort.Population(mortality=deaths, diseases=two.assign(incidence=0))
in_town = hale.cohort.survival(town, {"everyone": {}})
print(f"ours {valuation(two):.3f}, hale {in_town['valuation'][0]:.3f}")

# %% [markdown]
# The Dutch model takes this product at every age, with each cohort's own prevalences. It also
# multiplies in the **{term}`unrelated diseases`**, such as dementia and poor hearing, which it
# links to no risk factor. Every cohort has those as often as the whole population does.

# %% tags=["remove-output"]
figure = draw("valuation", "Worth of a year (full health is 1)")
plt.show()

# %% tags=["remove-input"]
page.figure(
    figure,
    "dutch-valuations",
    evidence=RECONSTRUCTED,
    caption=f"The health of the survivors (the paper's Figures 3 and 4). {setting} The axis does "
    "not start at 0."
    + ("" if page.changed else " The dip in young men is alcohol dependence."),
    alt="Three curves of valuation against age for each sex. At 80 it is {healthy:.2f} for "
    "healthy-living men and {smoking:.2f} for smokers.".format(**at_80["valuation"]),
)

# %% [markdown]
# At 80, a year is worth {eval}`at_80["valuation"]["healthy"]:.2f` to the healthy-living men and
# {eval}`at_80["valuation"]["smoking"]:.2f` to the smokers. Notice that even the healthy living lose
# health as they age. That will matter when we ask what prevention does. Read little into the lines
# beyond 85, where the inputs have one open age band.
#
# ## HALE joins the two pictures
#
# At each age $y$, multiply the years lived, $L_y$, by their worth, $\bar u_y$. Add them up from age
# $x$, and share the total among the $l_x$ who reach that age. The result is **health-adjusted life
# expectancy** ({term}`HALE`):
#
# $$
# \mathit{HALE}_x = \frac{1}{l_x} \sum_{y \ge x} L_y \, \bar u_y.
# $$ (hale-from-age)
#
# We have met this sum before. It is {doc}`Sullivan's <sullivan>`, with health that was modelled and
# not surveyed. A HALE that is built from diseases in this way is also called disability-adjusted
# life expectancy ({term}`DALE`).


# %%
def my_hale(life, age):
    """HALE at `age`, from one cohort's rows of `lives`, indexed by age."""
    ahead = life.loc[age:]
    return (ahead["years"] * ahead["valuation"]).sum() / life["alive"][age]


# %% [markdown]
# We try it on the men who smoke. `hale.cohort.expectancy` does the same sum for every cohort, at
# the `ages` that we ask for.

# %%
smokers = lives.query("sex == 'male' and cohort == 'smoking'").set_index("age")
years = hale.cohort.expectancy(dutch, cohorts, ages=[20, 65], conventions=conventions)
theirs = years.query("sex == 'male' and cohort == 'smoking'").set_index("age")["hale"]
for age in (20, 65):
    print(f"At {age}: ours {my_hale(smokers, age):.2f}, hale {theirs[age]:.2f} years")

# %% [markdown]
# Beside `le` and `hale`, the result has a column `unhealthy`, which is LE less HALE. These
# **{term}`unhealthy years`** are not a spell at the end of life. They are all the health that
# illness takes, counted in whole years: ten years at a valuation of 0.8 make eight healthy years
# and two unhealthy ones. `hale.plot.years` draws both parts.

# %% tags=["remove-output"]
at_20 = years.query("age == 20")
men = at_20.query("sex == 'male'").set_index("cohort")

figure, ax = plt.subplots()
hale.plot.years(at_20, ["sex", "cohort"], ax=ax)
plt.show()

# %% tags=["remove-input"]
page.figure(
    figure,
    "dutch-years",
    evidence=RECONSTRUCTED,
    caption=f"Life expectancy at 20, split into HALE and unhealthy years. {setting}",
    alt="Six bars, one for each sex and cohort. Men have {healthy:.1f} unhealthy years if they "
    "live healthily, {smoking:.1f} if they smoke and {obese:.1f} if they are obese.".format(
        **men["unhealthy"]
    ),
)
run = live(model, cohorts, CONVENTIONS[conventions])
results = at_ages(run, AGES)
worst = (results - PRINTED)[list(BOTH)].abs().max(axis=1).groupby("age").max()
agreement = page.verdict(
    f"At 20, every LE and HALE is within {at_most(worst[20], 1)} years of the published figure. "
    "At 40 and 65 the gap reaches "
    f"{number(worst[[40, 65]].max())} years."
)

# %% [markdown] tags=["page-only"]
# {eval}`agreement` [The appendix](#cohort-hale-appendix) has the paper's tables beside ours.

# %% [markdown]
# ## Does prevention compress morbidity?
#
# {term}`Morbidity <morbidity>` means ill health. The hope of prevention is to squeeze it into a
# smaller part of a longer life. In the model, prevention moves a person from a risk cohort to the
# healthy-living one. So its effect is always the healthy living *less* the risk cohort, and we ask
# two questions of it:
#
# - Is the change in unhealthy years negative? That is **{term}`absolute compression`**. A positive
#   change is absolute expansion.
# - Does their share of life, (LE − HALE)/LE, fall? That is **{term}`relative compression`**.


# %% tags=["remove-output"]
def prevention(years):
    """The healthy living less each risk cohort, from expectancies at one age."""
    table = years.set_index(["cohort", "sex"])[["le", "hale", "unhealthy"]]
    table["percent"] = 100 * table["unhealthy"] / table["le"]
    healthy = table.loc["healthy"]
    return pd.concat({risk: healthy - table.loc[risk] for risk in ("smoking", "obese")})


change = prevention(at_20)
change.round(1)

# %% tags=["remove-input"]
page.table(
    change.rename_axis(["cohort", "sex"]),
    "dutch-prevention-changes",
    rows="Risk prevented",
    columns={
        "le": Column("Change in years: LE", signed=True),
        "hale": Column("Change in years: HALE", signed=True),
        "unhealthy": Column("Change in years: Unhealthy", signed=True),
        "percent": Column("Unhealthy share (% points)", signed=True),
    },
    evidence=RECONSTRUCTED,
    caption=f"What prevention does at 20: the healthy living less each risk cohort. {setting}",
)

# %% [markdown]
# Read the first row, for a man who would have smoked. Prevention changes his LE by
# {eval}`change["le"]["smoking", "male"]:+z.1f` years and his HALE by
# {eval}`change["hale"]["smoking", "male"]:+z.1f`. The change in unhealthy years is the first less
# the second, {eval}`change["unhealthy"]["smoking", "male"]:+z.1f`, which is absolute
# {eval}`"compression" if change["unhealthy"]["smoking", "male"] < 0 else "expansion"`.
#
# Why can so much more health go with so little change in ill health? Two effects work against each
# other. Prevention removes disease at each age, which lowers the unhealthy years. But it also
# lengthens life, and the extra years come in old age, when health is poorest.
#
# The last column is the change in the unhealthy share of life, in percentage points. It shows
# relative compression in {eval}`(change["percent"] < 0).sum()` of the 4 rows. That is the easier
# test to pass, because the same unhealthy years are a smaller share of a longer life.
#
# ### How firm is the sign?
#
# A small difference between two large numbers is easily turned round. So we compute the change in
# unhealthy years again under each of the library's three sets of conventions. The set `"paper"`
# keeps close to the paper's equations.

# %%
signs = pd.DataFrame()
for name in ("program", "paper", "recommended"):
    again = hale.cohort.expectancy(dutch, cohorts, ages=20, conventions=name)
    signs[name] = prevention(again)["unhealthy"]
print(signs.round(2))

# %% [markdown]
# The sign depends on the conventions in {eval}`((signs > 0).nunique(axis=1) > 1).sum()` of the 4
# rows. So do not make much of a change of a few tenths of a year.
#
# The rows for obesity need a second look. For a man, the change is
# {eval}`signs["program"]["obese", "male"]:+z.1f` years under the program's conventions, and
# {eval}`signs["recommended"]["obese", "male"]:+z.1f` under those that we recommend. On RIVM's
# inputs, the main cause is the disability weights. `"program"` takes them from the Global Burden of
# Disease (GBD) study of 1990, in which diabetes weighs only 0.03. The other two sets take the Dutch
# weights, in which it weighs about 0.20.
#
# ## Which diseases take the years?
#
# The paper stops at the totals, but the model knows more. A cohort can lose healthy years by living
# with a disease, or by dying of it. `hale.cohort.gap_by_disease` splits the gap between two cohorts
# into those parts, as `illness` and `death`. With the smokers as the `reference`, the healthy
# living's rows show what prevention gains. Recall that `ami` is heart attack, and `copd` a chronic
# lung disease.

# %%
gap = hale.cohort.gap_by_disease(
    dutch, cohorts, reference="smoking", conventions=conventions
)
parts = gap.query("sex == 'male' and cohort == 'healthy'").set_index("disease")
print(parts.nlargest(4, "total")[["illness", "death"]].round(1))
print(f"All the parts together: {parts['total'].sum():.2f} years")

# %% [markdown]
# The parts add up to the man's gain in HALE. They can do so because a year's healthy time is a
# product, with factors for each disease, and logarithms turn a product into a sum. A part is a
# share of the gap, and not what curing that disease would gain.
#
# The row `other_causes_of_death`, with {eval}`parts["total"]["other_causes_of_death"]:.1f` years,
# is a remainder. It is the part of smokers' higher death rate that the model's diseases do not
# explain. Do not quote any one part as a fact, because the split rests on the conventions too.

# %% tags=["remove-input"]
lost = lost_years(run)
page.save(lost.drop("healthy", level="cohort"), "dutch-lost-years")
other_set = "program" if conventions == "recommended" else "recommended"
otherwise = lost_years(live(model, cohorts, CONVENTIONS[other_set])).sum(axis=1)
leaders = []
for code, people in [("smoking", "smokers"), ("obese", "the obese")]:
    totals = lost.xs(("male", code), level=["sex", "cohort"]).sum(axis=1)
    first = totals.drop(OTHER_CAUSES).idxmax()
    leaders.append(
        f"for {people} is {in_sentence(first)}, with {number(totals[first])} years "
        f"({number(otherwise['male', code, first])} under {IN_WORDS[other_set]})"
    )
costliest = (
    f"Among men, the costliest disease {leaders[0]}. The costliest {leaders[1]}."
)
page.figure(
    cohort_figures.losses(lost, ["smoking", "obese"]),
    "dutch-lost-years",
    evidence=APPLIED,
    caption=f"Where the HALE at 20 goes, against the healthy-living cohort. {setting}",
    alt=f"Four bar charts, one for each sex and risk factor. {costliest}",
)

# %% [markdown] tags=["page-only"]
# The figure makes the same split for both risk factors and both sexes. {eval}`costliest`

# %% [markdown]
# We can also split a cohort's own unhealthy years, with `hale.cohort.unhealthy_by_disease`. What
# ails a man who does everything right?

# %%
burden = hale.cohort.unhealthy_by_disease(dutch, cohorts, conventions=conventions)
his = burden.query("sex == 'male' and cohort == 'healthy'")
unrelated = his[~his["disease"].isin(dutch.diseases["disease"])]
unrelated_share = unrelated["unhealthy"].sum() / his["unhealthy"].sum()
print(f"From unrelated diseases: {unrelated_share:.0%}")

# %% [markdown]
# So {eval}`unrelated_share:.0%` of his unhealthy years come from diseases that the model links to
# neither smoking nor weight. Prevention leaves their prevalence as it is, and a longer life brings
# more of them. On the bundled inputs the share is lower under `"recommended"` than under
# `"program"`, which counts depression three times and gives diabetes little weight.
#
# ## What it means
#
# HALE weights each year of life by the health of those who live it. Prevention can bring many
# healthy years without taking away unhealthy ones, so "more health" and "less illness" are
# different claims. The paper found that HALE rises by about as much as LE, and concluded that no
# substantial compression is to be expected. For smoking, all three sets of conventions agree on the
# bundled inputs. For obesity it depends on the weights: with the Dutch ones, prevention takes away
# about one unhealthy year.
#
# {doc}`The Danish study <danish_health_expectancy>` concluded otherwise. It measured something
# else: what people say of their own health. Here health is built from diagnosed diseases, and a
# smoker with none of them is as healthy as anyone. {doc}`The last chapter <compression>` takes that
# disagreement apart. First, {doc}`the next <cohort_scenarios>` tests how firm the Dutch result is.
#
# ## Exercises
#
# **1.** Write `changes(before, after)`, where each argument is a pair of LE and HALE. It should
# return the change in unhealthy years, and the change in their share of life in percentage points.
# A programme lengthens life from 60 to 66 years, and HALE from 51 to 56.5. Does it compress
# morbidity?

# %% [markdown] tags=["hint"]
# Find LE less HALE for each pair, and that as a percentage of LE. Then take before from after.


# %% tags=["solution"]
def changes(before, after):
    was, now = before[0] - before[1], after[0] - after[1]
    return now - was, 100 * (now / after[0] - was / before[0])


absolute, relative = changes((60, 51), (66, 56.5))
print(f"{absolute:+.1f} years, {relative:+.1f} percentage points")

# %% [markdown] tags=["solution"]
# It depends on the definition. This is absolute expansion and relative compression at once.

# %% [markdown] tags=["check"]
# You should get {eval}`absolute:+.1f` years and {eval}`relative:+.1f` percentage points.

# %% [markdown]
# **2.** Suppose that men who smoke kept their own survival, but were as healthy at each age as the
# healthy-living men. What would their HALE at 20 be, and how much of the gap would close?

# %% [markdown] tags=["hint"]
# Select the healthy-living men from `lives`, as we did for `smokers`. Put their column `valuation`
# into `smokers` with `assign`, and use `my_hale`.

# %% tags=["solution"]
well = lives.query("sex == 'male' and cohort == 'healthy'").set_index("age")
mixed = my_hale(smokers.assign(valuation=well["valuation"]), 20)
closed, whole = mixed - my_hale(smokers, 20), my_hale(well, 20) - my_hale(smokers, 20)
print(f"HALE {mixed:.1f}, which closes {closed:.1f} of {whole:.1f} years")

# %% [markdown] tags=["solution"]
# The rest of the gap is the difference in survival.

# %% [markdown] tags=["check"]
# Their HALE would be {eval}`mixed:.1f` years.

# %% [markdown]
# **3.** The sets of conventions differ in many things, so try changing the disability weights
# alone. Call `hale.cohort.Conventions.named` with `conventions` and `gbd_weights=False`, and you
# get this chapter's conventions with the Dutch weights. `True` gives GBD's. How far do the weights
# move a man's gain in HALE at 20 from not smoking, and his gain from not being obese?

# %% [markdown] tags=["hint"]
# Copy the loop that made `signs`. Pass the new conventions in place of `name`, and look at the
# column `hale` of `prevention`.

# %% tags=["solution"]
gains = pd.DataFrame()
for name, gbd in [("Dutch", False), ("GBD", True)]:
    chosen = hale.cohort.Conventions.named(conventions, gbd_weights=gbd)
    again = hale.cohort.expectancy(dutch, cohorts, ages=20, conventions=chosen)
    gains[name] = prevention(again)["hale"]
print(gains.round(1))

# %% [markdown] tags=["solution"]
# On RIVM's inputs the gain from not being obese moves far more, because obesity acts so strongly on
# diabetes.

# %% [markdown] tags=["check"]
# With the Dutch weights, a man gains {eval}`gains["Dutch"]["obese", "male"]:.1f` years by not being
# obese.

# %% [markdown] tags=["replication"]
# ## Appendix: comparison with the paper
#
# (cohort-hale-appendix)=
# ### The published tables
#
# The paper gives both expectancies from three ages. In brackets it gives each risk cohort less the
# healthy living, so the second table has the opposite sign to the lesson's.

# %% tags=["remove-input", "replication", "fold-tables"]
page.save_twin(by_measure(results), TABLES_1_2)
page.compare(
    results,
    "dutch-expectancies",
    printed=PRINTED.reset_index(),
    rows="Cohort",
    columns=BOTH,
    evidence=RECONSTRUCTED,
    caption=f"LE and HALE of the three cohorts (the paper's Tables 1 and 2). Years. {setting}",
)
page.compare(
    from_healthy(results).drop("healthy", level="cohort"),
    "dutch-differences",
    printed=printed_measures(TABLES_1_2, "difference_from_healthy").reset_index(),
    rows="Cohort",
    columns=BOTH,
    evidence=RECONSTRUCTED,
    caption=f"Differences from the healthy-living cohort. Years. {setting}",
)
young = at_age(run)
page.save_twin(by_measure(young), TABLE_3)
gaps = page.compare(
    young,
    "dutch-unhealthy-years",
    printed=printed_measures(TABLE_3).reset_index(),
    rows="Cohort",
    columns={
        "unhealthy": "LE − HALE (years)",
        "unhealthy_share": Column("(LE − HALE)/LE", 2),
    },
    evidence=RECONSTRUCTED,
    caption=f"Unhealthy years at 20 (the paper's Table 3). {setting}",
)
our_way = prevented(young)["unhealthy"].map(compression)
their_way = prevented(printed_measures(TABLE_3))["unhealthy"].map(compression)
table_3 = page.verdict(
    f"Our unhealthy years are within {at_most(gaps['unhealthy'].abs().max())} of the published "
    "ones, and prevention changes them in the same direction in "
    f"{out_of_four((their_way[our_way.index] == our_way).sum())} comparisons."
)
drawn = lives.query("age <= 100").set_index(["sex", "age", "cohort"])[["valuation"]]
apart = from_healthy(drawn)["valuation"].abs().groupby("cohort").max()

# %% [markdown] tags=["replication"]
# {eval}`table_3`
#
# We have not seen the paper's pictures of survival and valuation, so we claim no agreement with
# them. Its text says that smokers' valuation is up to 0.12 below the healthy living's. Our widest
# gap is {eval}`apart["smoking"]:.2f` for smokers, and {eval}`apart["obese"]:.2f` for obese people.
#
# ### From the equations to the program
#
# A paper's equations are a summary of its program. Our set `"paper"` is the equations with two
# additions: {term}`remission`, and sums that take each year at its middle. The set `"program"`
# changes seven things:
#
# 1. **Deaths at onset.** Some heart attacks and strokes kill at once. In the equations every new
#    case becomes a patient.
# 2. **Capped mortality.** A disease's {term}`attributed mortality` is at most its
#    {term}`excess mortality`.
# 3. **Disease-free incidence.** The rate per head is divided by $1 - p_j$, because only people
#    without a disease can get it.
# 4. **Yearly steps**, with one-year risks, replace continuous time and Runge-Kutta.
# 5. **A floor on other risks.** No relative risk for other causes of death is below 1.
# 6. **Start-of-year sums.** A year counts in full for all who start it, as the paper's equation 1
#    has it if taken literally. Otherwise we average the year's two ends.
# 7. **GBD 1990 weights.** The model's own diseases get the
#    {term}`disability weights <disability weight>` of the Global Burden of Disease study of 1990.
#    The paper cites Dutch weights.
#
# :::{important}
# **We chose the second set after seeing the published results.** Six changes come from a public
# copy of RIVM's program, which is later than the paper, and the start-of-year sums from that
# equation. That copy does more that we leave out: it smooths its inputs and lets one disease cause
# another, for example. So the agreement shows that such a program could give the paper's figures.
# It is no independent test of them, and no proof of what the authors ran.
# :::
#
# The figure makes the seven changes one after another, from the top row down.

# %% tags=["remove-input", "replication"]
steps = {key: at_age(live(model, cohorts, c)) for key, c in walk().items()}
path = pd.concat(steps, names=["step"])[list(BOTH)]
if page.changed:
    origin, unit = steps["paper"], "Years from first row"
else:
    origin, unit = PRINTED.xs(20, level="age"), "Years from published"
off = path - origin.loc[path.index.droplevel("step"), list(BOTH)].to_numpy()
moves = path.groupby(["sex", "cohort"]).diff().dropna()["hale"]
step, whose, code = moves.abs().idxmax()
largest = (
    f"The largest single move in HALE comes from the {STEPS[step][2:]}: "
    f"{years_more(moves[step, whose, code])} for {label(code).lower()} {label(whose).lower()}."
)
page.figure(
    cohort_figures.dots(
        {heading: off[m].rename(STEPS, level="step") for m, heading in BOTH.items()},
        unit,
        joined=True,
    ),
    "dutch-conventions",
    evidence=RECONSTRUCTED,
    caption=f"From the paper's equations to the program, at age 20. {data.place}. Each row keeps "
    "the changes above it. They interact, so another order would give other steps.",
    alt=f"Six lines, one for each cohort and sex, through eight sets of conventions. {largest}",
)
short = -off.loc["paper"].min()
as_written = at_age(live(model, cohorts, replace(PAPER, start_of_year=True)))
literal = (origin - as_written)[list(BOTH)].max()
equations = page.verdict(
    f"The equations fall short of the published figures by up to {number(short['le'])} years of LE "
    f"and {number(short['hale'])} of HALE. Part of that is our own doing: with start-of-year sums "
    f"and no other change, it is {number(literal['le'])} and {number(literal['hale'])}."
)
on_the_way = pd.DataFrame({key: prevented(s)["unhealthy"] for key, s in steps.items()})
turns = out_of_four((on_the_way.map(compression).nunique(axis=1) > 1).sum())

# %% [markdown] tags=["replication"]
# {eval}`equations`
#
# {eval}`largest` Along the way, the change in unhealthy years ranges from
# {eval}`on_the_way.min(axis=None):+z.1f` to {eval}`on_the_way.max(axis=None):+z.1f`, and its sign
# flips in {eval}`turns` comparisons.
#
# Closer to the paper does not mean closer to the truth. Start-of-year sums credit everyone who dies
# with the rest of that year, which adds about half a year to every LE. The addition all but cancels
# between cohorts.
#
# ### The rows for 40 and 65
#
# At the paper's settings, our LE at 40 and 65 falls short of the published figure in every row.
# Programs often count ages from 1 where tables count from 0. So we also read our results a year
# early, at 39 and 64.

# %% tags=["remove-input", "replication", "fold-tables"]
early = at_ages(run, [x - 1 for x in AGES[1:]])
readings = {
    "At that age": at_ages(run, AGES[1:]),
    "A year early": early.rename(lambda x: x + 1, level="age"),
    "Printed": PRINTED,
}
index = readings["At that age"].index
keys = {f"{m}_{r.lower().replace(' ', '_')}": (m, r) for m in BOTH for r in readings}
page.table(
    pd.DataFrame({key: readings[r][m].loc[index] for key, (m, r) in keys.items()}),
    "dutch-age-readings",
    rows="Cohort",
    columns={key: f"{BOTH[m]}: {r}" for key, (m, r) in keys.items()},
    evidence=RECONSTRUCTED,
    caption=f"Two readings of the ages 40 and 65. Years. {setting} The printed figures are for the "
    "paper's own settings.",
)
stated, guessed = (
    (readings[r] - PRINTED).loc[index, list(BOTH)].abs().groupby("age").max()
    for r in ("At that age", "A year early")
)
a_year_early = page.verdict(
    f"That guess cuts the largest gap in LE from {number(stated['le'].max())} years to "
    f"{number(guessed['le'].max())}. It does not explain HALE. At 40 it widens that gap, from "
    f"{number(stated['hale'][40])} years to {number(guessed['hale'][40])}. At 65 the gap is "
    f"{number(stated['hale'][65])} years without it and {number(guessed['hale'][65])} with it."
)

# %% [markdown] tags=["replication"]
# {eval}`a_year_early`
#
# ### HALE at 65: one denominator for all?
#
# Equation {eq}`hale-from-age` divides a cohort's healthy years by its own survivors, $l_x$. Suppose
# that a program divided every cohort's by one and the same number. Few people die before 40, so it
# would hardly show there. At 65 it would flatter the cohorts that survive well, and short-change
# the smokers. We try the general population's survival from 20 to 65, averaged over the sexes.

# %% tags=["remove-input", "replication"]
tried, at_65 = hale_readings(run, 65), results.xs(65, level="age")
tried["Printed"] = PRINTED["hale"].xs(65, level="age")
headings = {"own": OWN, "shared": SHARED, "printed": "Printed"}
page.table(
    pd.DataFrame({key: tried[heading] for key, heading in headings.items()}),
    "dutch-hale-at-65",
    rows="Cohort",
    columns={
        "own": "Divided by the survivors of: The cohort",
        "shared": "Divided by the survivors of: The population",
        "printed": "Printed",
    },
    evidence=RECONSTRUCTED,
    caption=f"HALE at 65 under two denominators. Years. {setting} The printed figures are for the "
    "paper's own settings.",
)
missed = tried.drop(columns="Printed").sub(tried["Printed"], axis=0).abs().max()
page.save(missed.rename_axis("reading").to_frame("largest_gap"), "dutch-hale-readings")
own, early_gap, everyone, shared, obese_gap = missed
denominator = page.verdict(
    f"The shared denominator cuts the largest gap from {number(own, 2)} years to "
    f"{number(shared, 2)}, with no number fitted. It was one of seventeen readings that we "
    "tried, so a close fit is less surprising than it looks. Dividing by everyone who started "
    f"misses by {number(everyone)} years. But the obese cohorts' mean survival fits about as "
    f"well, within {at_most(obese_gap)}, so we cannot say which denominator it was. The "
    "published row is probably a slip. A smoking man of 65 then loses "
    f"{number(-from_healthy(at_65)['hale']['male', 'smoking'])} healthy years, and not the "
    "published 7.1."
)

# %% [markdown] tags=["replication"]
# {eval}`denominator` Our own tables keep the stated ages, and each cohort's own survivors.
#
# ### Table 3, disease by disease
#
# The paper does not split its unhealthy years. Here are ours, for the largest diseases.

# %% tags=["remove-input", "replication", "fold-tables"]
by_disease = unhealthy_years(run).unstack(["sex", "cohort"], sort=False)
related = by_disease.index.isin(model.related.names)
groups = {}
for kind, some in [
    ("related", by_disease[related]),
    ("unrelated", by_disease[~related]),
]:
    top = some.max(axis=1).nlargest(7).index
    groups[f"{kind.capitalize()} diseases"] = pd.concat(
        [
            some.loc[top].rename(disease),
            some.drop(top).sum().to_frame(f"Other {kind} diseases").T,
            some.sum().to_frame(f"All {kind} diseases").T,
        ]
    )
split = pd.concat(groups, names=["kind", "disease"])
columns = {f"{s}_{c}": Column(f"{label(s)}: {label(c)}", 2) for s, c in split.columns}
page.table(
    split.set_axis(list(columns), axis=1),
    "dutch-unhealthy-by-disease",
    rows="Disease",
    columns=columns,
    evidence=APPLIED,
    caption=f"Unhealthy years at 20, by disease. {setting} RIVM's inputs hold three overlapping "
    "estimates of depression. "
    f"These conventions count {'one' if run.conventions.no_repeats else 'all three'}.",
)
