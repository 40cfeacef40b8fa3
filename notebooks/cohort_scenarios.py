# %% [markdown]
# # 7. Scenarios: what if the future is different?
#
# A man who is 20 today will be old in sixty years, yet {doc}`the previous chapter <cohort_hale>`
# gave him today's rates for life. Suppose that treatment improves, or that fewer people fall ill.
# Is it still worth as much to him not to smoke?
#
# To find out, {cite:t}`vanbaal2006` run their model under five other sets of assumptions, called
# **{term}`scenarios <scenario>`**. In our calculation, with today's rates and in those five, his
# gain runs from {eval}`men["smoking_hale"].min():.1f` to {eval}`men["smoking_hale"].max():.1f`
# years in full health. You will learn to put a trend into a cohort model, and to see which of its
# results survive a change of assumptions.

# %% tags=["parameters"]
# The yearly fall in attributed mortality and in incidence, in scenarios 1 to 3.
annual_decline = 0.01  # 0 to 0.1
# The yearly fall in the excess of each relative risk over 1, in scenario 4.
risk_decline = 0.01  # 0 to 0.1
# The share of all-cause disability taken off every valuation, in scenario 5.
extra_disability = 0.3  # 0 to 0.6
# The Dutch model's details: as we recommend, as in RIVM's program, or as in the paper's equations.
conventions = "program"  # recommended | program | paper
# A folder with RIVM's raw files, or with tables that replace the bundled ones.
inputs = ""  # folder

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import hale

hale.plot.use_style()

# %% tags=["remove-cell"]
from dataclasses import replace

from hale.cohort.conventions import CONVENTIONS
from hale.cohort.study import by_measure, five_scenarios, prevented, under_scenarios
from hale.datasets.dutch import folders
from hale.publishing.chapters import cohort_control, cohort_figures
from hale.publishing.chapters.cohort_words import CONVENTION_NOTES
from hale.publishing.chapters.van_baal_tables import TABLE_4, printed_measures
from hale.publishing.page import APPLIED, RECONSTRUCTED, Column, Page
from hale.publishing.page.words import at_most, number

data = folders.load(inputs)
page = Page("cohort_scenarios", globals(), incidental=["inputs"] if data.exact else [])
page.notes(data.notes)
model, chosen = data.population, CONVENTIONS[conventions]
setting = f"{data.place}. {CONVENTION_NOTES[conventions]}"
PRINTED, BOTH = printed_measures(TABLE_4), {"le": "LE", "hale": "HALE"}
SUMMARY = {
    "healthy_hale": "HALE, healthy living",
    "smoking_hale": Column("Gain in HALE: Smoking", signed=True),
    "obese_hale": Column("Gain in HALE: Obesity", signed=True),
    "smoking_unhealthy": Column("Change in unhealthy years: Smoking", signed=True),
    "obese_unhealthy": Column("Change in unhealthy years: Obesity", signed=True),
}


def span(values):
    return f"{number(values.min())} to {number(values.max())}"


# %% [markdown]
# ## A rate that falls every year
#
# A {term}`cohort` grows older as the calendar moves on. People who are 50 today will be 80 in
# thirty years, so what matters to them at 80 is the rate of thirty years from now. That makes a
# trend easy to put into a cohort model. We give the rate for 51 one year of progress, the rate for
# 52 two years, and so on.
#
# If a rate falls by a share $\delta$ each year, then $t$ years after the start it is
#
# $$
# i(t) = i \, (1 - \delta)^t,
# $$ (scenario-trends)
#
# where $i$ is today's rate for the age that the cohort has reached.


# %%
def declining(rate, decline):
    """Today's rates by age, as a cohort will meet them if they fall every year."""
    years_on = rate.index - rate.index[0]
    return rate * (1 - decline) ** years_on


# %% [markdown]
# We go back to the invented town of {doc}`the disease model <disease_model>`, with its one disease
# and its cohort of 50-year-olds. Its incidence is 0.01 at every age today. We let that fall by
# {eval}`100 * annual_decline:g`% a year.

# %% tags=["remove-output"]
ages = np.arange(50, 111)
other = 0.004 * np.exp(0.09 * (ages - 50))
rates = pd.DataFrame({"incidence": 0.01, "excess": 0.04, "other": other}, ages)
falling = declining(rates["incidence"], annual_decline)

figure, ax = plt.subplots(figsize=(6, 2.8))
ax.plot(rates["incidence"], label="Today's rates")
ax.plot(falling, "--", label="The rates that the cohort meets")
ax.set(xlabel="Age", ylabel="Incidence", ylim=(0, 0.011))
ax.legend()
plt.show()

# %% tags=["remove-input"]
page.figure(
    figure,
    "town-decline",
    evidence=APPLIED,
    caption=f"An incidence that falls by {100 * annual_decline:g}% a year. The town and its rates "
    "are invented.",
    alt=f"Today's incidence is level at 0.01. The cohort's is 0.01 at 50 and {falling[80]:.4f} at "
    "80.",
)

# %% [markdown]
# By the time the cohort is 80, {eval}`falling[80] / 0.01:.0%` of today's incidence is left. A trend
# does little at first, and most in old age.
#
# ### What it does to a life
#
# The next function is the yearly loop of the disease model, which now adds up life expectancy
# ({term}`LE`) and {term}`HALE` as it goes. The disease has a {term}`disability weight` of 0.3. As
# in the Dutch model, deaths are counted with {term}`attributed mortality`, while
# {term}`excess mortality` acts on the prevalence. In our town the two start out equal.


# %%
def expect(rates, ill=0.1, weight=0.3):
    alive, le, healthy = 1.0, 0.0, 0.0
    for _, rate in rates.iterrows():
        survivors = alive * np.exp(-(rate["other"] + rate["attributed"] * ill))
        lived = (alive + survivors) / 2  # those who die live half of the year
        le += lived
        healthy += lived * (1 - weight * ill)
        alive = survivors
        ill += (rate["incidence"] - rate["excess"] * ill) * (1 - ill)
    return {"le": le, "hale": healthy, "unhealthy": le - healthy}


# %% [markdown]
# We give the cohort three futures. In the first nothing changes. In the second, patients die less
# often of their disease, and in the third, fewer people get it.

# %%
rates["attributed"] = rates["excess"]
fewer_deaths = rates.assign(attributed=declining(rates["attributed"], annual_decline))
ours = {
    "No change": expect(rates),
    "Fewer deaths": expect(fewer_deaths),
    "Fewer cases": expect(rates.assign(incidence=falling)),
}
print(pd.DataFrame(ours).T.round(2))

# %% [markdown]
# With any decline above zero, both kinds of progress lengthen life, but look at the
# {term}`unhealthy years`. With fewer deaths, people live longer in the same health, so the
# unhealthy years rise. With fewer cases, health is better at every age, and in this town they fall.
#
# ### The same in hale
#
# A `hale.cohort.Scenario` holds such trends, and `hale.cohort.expectancy` takes one as its
# `scenario`. Here is the town again, as a population.

# %%
mortality = pd.DataFrame({"age": ages, "mortality": other + 0.04 * 0.1})
illness = {
    "disease": "heart disease",
    "prevalence": 0.1,
    "incidence": 0.01 * 0.9,
    "excess_mortality": 0.04,
    "disability_weight": 0.3,
}
town = hale.cohort.Population(mortality=mortality, diseases=pd.DataFrame([illness]))

# %% [markdown]
# An empty `Scenario()` changes nothing. Its `mortality_decline` is the yearly fall in attributed
# mortality, and its `incidence_decline` the fall in incidence.

# %%
Scenario = hale.cohort.Scenario
trends = {
    "No change": Scenario(),
    "Fewer deaths": Scenario(mortality_decline=annual_decline),
    "Fewer cases": Scenario(incidence_decline=annual_decline),
}
for name, trend in trends.items():
    result = hale.cohort.expectancy(town, {"everyone": {}}, ages=50, scenario=trend)
    print(f"{name:>12}: ours {ours[name]['hale']:.2f}, hale {result['hale'][0]:.2f}")

# %% [markdown]
# The HALEs agree, but for the small error of our whole-year steps.
#
# ## The paper's five scenarios
#
# The first two are the ones that we have just built, now for every disease that the Dutch model
# follows, and counted from age 20.
#
# 1. **Fewer deaths.** Attributed mortality falls by {eval}`100 * annual_decline:g`% a year.
# 2. **Fewer cases.** Incidence falls by as much.
# 3. **Fewer deaths and cases.** Both at once.
# 4. **Smaller risks.** Smoking and obesity become less harmful. The part of every
#    {term}`relative risk` above 1 falls by {eval}`100 * risk_decline:g`% a year, for the diseases
#    and for other causes of death.
# 5. **More disability.** A list of diseases misses some ill health. So we lower every cohort's
#    {term}`valuation <health state valuation>` by {eval}`100 * extra_disability:g`% of what the
#    whole population loses to illness at that age. That loss is in `dutch.all_cause_disability`,
#    and where it is all 0 we leave the valuations alone.

# %%
dutch = hale.datasets.netherlands(inputs)
has_disability = dutch.all_cause_disability["disability"].any()
scenarios = {
    "No change": Scenario(),
    "1: Fewer deaths": Scenario(mortality_decline=annual_decline),
    "2: Fewer cases": Scenario(incidence_decline=annual_decline),
    "3: Fewer deaths and cases": Scenario(
        mortality_decline=annual_decline, incidence_decline=annual_decline
    ),
    "4: Smaller risks": Scenario(
        disease_risk_decline=risk_decline, other_risk_decline=risk_decline
    ),
    "5: More disability": Scenario(extra_disability=extra_disability * has_disability),
}

# %% [markdown]
# Scenarios 1 to 3 leave everything else alone: deaths from other causes, excess mortality, the
# share of new cases who die at once, and the {term}`unrelated diseases`.
#
# The parameters' defaults are the values that the paper states. With them we match its scenario 5,
# but not the other four, so do not quote our figures as the paper's.
#
# We run the three cohorts through each scenario. As before, the default {term}`conventions` are
# `"program"`, which imitate RIVM's program, faults included, and which we chose after seeing the
# paper's results.

# %%
cohorts = {"healthy": {}, "smoking": {"smoking": "current"}, "obese": {"bmi": "obese"}}
runs = {}
for name, scenario in scenarios.items():
    runs[name] = hale.cohort.expectancy(
        dutch, cohorts, ages=20, scenario=scenario, conventions=conventions
    )
print(runs["2: Fewer cases"][["sex", "cohort", "le", "hale"]].round(1))

# %% [markdown] tags=["page-only"]
# That is scenario 2. Choose a scenario below, and see how the bars move.

# %% tags=["remove-input"]
TITLES = dict(enumerate(scenarios))
numbered = dict(enumerate(scenarios.values()))
results = under_scenarios(model, chosen, numbered)
cohort_control.show(page, results, TITLES, setting)


def titled(frame):
    return frame.rename(TITLES, level="scenario")


five = results.drop(0, level="scenario")
gaps = (five - PRINTED)[list(BOTH)]
agreement = page.verdict(
    f"Scenario 5 is within {at_most(gaps.loc[5].abs().max(axis=None), 1)} years of the published "
    f"figures. The other four miss them by up to {number(gaps.drop(5).abs().max(axis=None))} years."
)

# %% [markdown] tags=["page-only"]
# {eval}`agreement` [The appendix](#cohort-scenarios-appendix) has the paper's table, and our
# guesses at what its authors ran.

# %% [markdown]
# ## Does the conclusion hold?
#
# We care most about what prevention does, which is the healthy-living cohort less a risk cohort. So
# we boil each run down to five numbers for each sex. The first is the healthy living's own HALE.
# Then come the gain in HALE from preventing each risk, and the change in unhealthy years. So
# `smoking_hale` is the gain from not smoking, and not the smokers' own HALE.


# %%
def summary(years):
    table = years.set_index(["cohort", "sex"])
    healthy = table.loc["healthy"]
    result = pd.DataFrame({"healthy_hale": healthy["hale"]})
    for measure in ("hale", "unhealthy"):
        for risk in ("smoking", "obese"):
            result[f"{risk}_{measure}"] = healthy[measure] - table.loc[risk][measure]
    return result


# %% [markdown]
# We stack the summaries, and `xs` picks out the men's rows.

# %% tags=["remove-output"]
futures = pd.concat({name: summary(years) for name, years in runs.items()})
men = futures.xs("male", level="sex")
men.round(1)

# %% tags=["remove-input"]
page.table(
    men.rename_axis("scenario"),
    "dutch-scenarios-men",
    rows="Scenario",
    columns=SUMMARY,
    evidence=APPLIED,
    caption=f"What prevention does for a man of 20 in each scenario. Years. {setting}",
)

# %% [markdown]
# Read down each column. The level of HALE moves over a range of
# {eval}`np.ptp(men["healthy_hale"]):.1f` years, and the gain from not smoking over
# {eval}`np.ptp(men["smoking_hale"]):.1f`. A scenario that changes every cohort can move the levels
# a long way, while much of it cancels in their difference.
#
# Scenario 4 is of another kind. It leaves the healthy living as they were, and helps only the
# cohorts at risk, so it acts on the difference itself. If smoking does less harm, there is less to
# gain by preventing it.
#
# Scenario 5 takes the same amount off everyone's valuation, so you might expect it to cancel
# entirely. It does in the years that both cohorts live. But the extra years that prevention brings
# are now worth less too.
#
# Now for compression. Five scenarios, two sexes and two risk factors make twenty comparisons, and
# we count those in which the change in unhealthy years is positive.

# %%
changes = futures.drop("No change")[["smoking_unhealthy", "obese_unhealthy"]]
expansions = (changes > 0).sum().sum()
print(f"Absolute expansion in {expansions} of {changes.size}")
print(f"From {changes.min().min():+.1f} to {changes.max().max():+.1f} years")

# %% [markdown]
# The paper found absolute expansion in most of its scenarios. Do not lean on such a count, though.
# A change that lies near zero can take either sign, and the disability weights alone can decide
# which.

# %% tags=["remove-input"]
effects = prevented(results)
in_five = effects.drop(0, level="scenario")
page.figure(
    cohort_figures.dots(
        {
            "HALE": titled(effects["hale"]),
            "Unhealthy years": titled(effects["unhealthy"]),
        },
        "Change (years)",
        joined=False,
    ),
    "dutch-prevention",
    evidence=APPLIED,
    caption=f"What prevention does in each scenario, at 20. {setting} The scales differ. On the "
    "right, a mark left of zero is absolute compression.",
    alt=f"Prevention changes HALE by {span(in_five['hale'])} years across the five scenarios, and "
    f"the unhealthy years by {span(in_five['unhealthy'])}.",
)
WEIGHTS = {
    True: "the weights of the Global Burden of Disease study of 1990",
    False: "the Dutch weights, which the paper cites",
}
swapped = replace(chosen, gbd_weights=not chosen.gbd_weights)
reweighted = prevented(
    under_scenarios(model, swapped, numbered).drop(0, level="scenario")
)

# %% [markdown] tags=["page-only"]
# The figure shows every comparison. Our count of {eval}`expansions` rests on
# {eval}`WEIGHTS[chosen.gbd_weights]`. With {eval}`WEIGHTS[swapped.gbd_weights]`, it is
# {eval}`(reweighted["unhealthy"] > 0).sum()`.

# %% [markdown]
# ## Other ways to value health
#
# The future is not our only assumption. Many old people have several diseases, and we had to decide
# what such a year is worth. With two diseases, of weights 0.2 and 0.4, there are at least three
# answers:
#
# - **Multiplicative**, as so far: $(1 - 0.2)(1 - 0.4) = 0.48$.
# - **Additive**: $1 - 0.2 - 0.4 = 0.40$.
# - **Worst disease only**: $1 - 0.4 = 0.60$.
#
# The rule is a convention called `comorbidity`. `hale.cohort.Conventions.named` takes a set of
# conventions, and changes only what we name. The next function makes such a change, and sums up the
# run as before. Its `**switches` passes on whichever conventions we name.


# %%
def check(population, **switches):
    changed = hale.cohort.Conventions.named(conventions, **switches)
    years = hale.cohort.expectancy(population, cohorts, ages=20, conventions=changed)
    return summary(years)


# %% [markdown]
# We try each rule, and two more changes. One leaves out the unrelated diseases, which a population
# keeps in its table `other_diseases`. The other mends a fault: RIVM's inputs list depression three
# times, and `no_repeats` counts it once, as the recommended conventions always do.

# %% tags=["remove-output"]
checks = {
    "Multiplicative": check(dutch),
    "Additive": check(dutch, comorbidity="additive"),
    "Worst disease only": check(dutch, comorbidity="worst"),
    "No unrelated diseases": check(dutch.replace(other_diseases=None)),
    "Depression counted once": check(dutch, no_repeats=True),
}
valued = pd.concat(checks, names=["valuation"])
rules = valued.xs("male", level="sex").head(3)
valued.round(1)

# %% tags=["remove-input"]
page.table(
    valued.swaplevel("valuation", "sex"),
    "dutch-valuation-checks",
    rows="Valuation",
    columns=SUMMARY,
    evidence=APPLIED,
    caption=f"What prevention does at 20, under other ways to value health. Years. {setting}",
)

# %% [markdown]
# Among men, the three rules give levels of HALE up to {eval}`np.ptp(rules["healthy_hale"]):.1f`
# years apart. Their gains from not smoking are at most {eval}`np.ptp(rules["smoking_hale"]):.1f`
# years apart.
#
# Now look at the rows with no unrelated diseases. There, not smoking changes a man's unhealthy
# years by {eval}`checks["No unrelated diseases"]["smoking_unhealthy"]["male"]:+z.1f`, where the
# full model has {eval}`rules["smoking_unhealthy"]["Multiplicative"]:+z.1f`. A study that counts
# only the diseases that a risk factor causes overlooks the other illness of a longer life. That
# tilts it towards {term}`absolute compression`.
#
# ## What it means
#
# Judge each kind of result by its own range. The level of HALE depends on the future and on how
# health is valued, and a gain from prevention need not move with it. The change in unhealthy years
# is a difference between two such gains, in LE and in HALE, so a small change in either can turn it
# round.
#
# Scenarios are not intervals. They show what follows from a few chosen assumptions, and leave out
# the uncertainty in the relative risks and the disease rates themselves. And the faster the rates
# fall, the more people reach the oldest ages. There the inputs are one open age band, and every
# life ends at 120, so the results rest more on the conventions.
#
# Here the worth of a year came from a list of diseases. {doc}`The next study <value_sets>` asks
# people about their health, and the public about what it is worth.
#
# ## Exercises
#
# **1.** Scenario 1 saves patients' lives, and scenario 2 keeps people from becoming patients. Which
# leaves a Dutch man who smokes with more unhealthy years? Does the town's lesson carry over?

# %% [markdown] tags=["hint"]
# Each frame in `runs` has a column `unhealthy`. Use `query` to find the row for men who smoke.

# %% tags=["solution"]
ill_years = {}
for name in ("No change", "1: Fewer deaths", "2: Fewer cases"):
    row = runs[name].query("sex == 'male' and cohort == 'smoking'")
    ill_years[name] = row["unhealthy"].iloc[0]
    print(f"{name}: {ill_years[name]:.1f} unhealthy years")

# %% [markdown] tags=["solution"]
# At the paper's settings it does. Fewer deaths bring more years at the same valuations, so they
# leave more unhealthy years. Fewer cases raise the valuations too.

# %% [markdown] tags=["check"]
# In scenario 1 he has {eval}`ill_years["1: Fewer deaths"]:.1f` unhealthy years.

# %% [markdown]
# **2.** Scenario 1 lowers attributed mortality and leaves excess mortality alone, so the prevalence
# does not change. Yet patients who survive should add to the prevalence. Write
# `better_care(decline)`, which lowers both `attributed` and `excess` in the town's `rates`, and
# returns the result of `expect`. With a decline of 0.02, does scenario 1 overstate or understate
# the unhealthy years?

# %% [markdown] tags=["hint"]
# Start from the line that made `fewer_deaths`. `assign` can replace two columns at once. For the
# comparison, lower `attributed` alone by 0.02 a year.


# %% tags=["solution"]
def better_care(decline):
    lower = declining(rates["excess"], decline)
    return expect(rates.assign(attributed=lower, excess=lower))


as_paper = expect(rates.assign(attributed=declining(rates["attributed"], 0.02)))
print(f"Attributed alone: {as_paper['unhealthy']:.2f} unhealthy years")
print(f"Both: {better_care(0.02)['unhealthy']:.2f} unhealthy years")

# %% [markdown] tags=["solution"]
# It understates them. The people whom better care keeps alive are patients, but scenario 1 gives
# them the health of the average survivor.

# %% [markdown] tags=["check"]
# `better_care(0)` equals `ours["No change"]`, and `better_care(0.02)` gives
# {eval}`better_care(0.02)["unhealthy"]:.2f` unhealthy years.

# %% [markdown]
# **3.** Let smokers' extra risk of every disease vanish within a year, but leave their risk of
# other causes of death. Under the chapter's `conventions`, how many years of life expectancy at 20
# does a Dutch man still lose by smoking?

# %% [markdown] tags=["hint"]
# A decline of 1 is a fall of 100% a year. Give it to only one of the two arguments of scenario 4.

# %% tags=["solution"]
harmless = Scenario(disease_risk_decline=1)
cured = hale.cohort.expectancy(
    dutch, cohorts, ages=20, scenario=harmless, conventions=conventions
)
life = cured.query("sex == 'male'").set_index("cohort")["le"]
print(f"He still loses {life['healthy'] - life['smoking']:.1f} years.")

# %% [markdown] tags=["solution"]
# This is the harm that the model's diseases do not explain. So it matters whether a scenario of
# smaller risks includes the other causes. The figure need not equal their part in the previous
# chapter, which was a share of the gap in HALE.

# %% [markdown] tags=["check"]
# You should get {eval}`life["healthy"] - life["smoking"]:.1f` years.

# %% [markdown] tags=["replication"]
# ## Appendix: comparison with the paper
#
# (cohort-scenarios-appendix)=
# ### The published table
#
# The paper's Table 4 gives LE, HALE and the unhealthy years for every scenario, sex and cohort.

# %% tags=["remove-input", "replication", "fold-tables"]
page.save_twin(by_measure(five), TABLE_4)
page.compare(
    titled(five),
    "dutch-scenarios",
    printed=titled(PRINTED).reset_index(),
    rows="Cohort",
    columns=BOTH,
    evidence=RECONSTRUCTED,
    caption=f"LE and HALE at 20 in the five scenarios (the paper's Table 4). Years. {setting}",
)
page.compare(
    titled(five),
    "dutch-scenarios-unhealthy",
    printed=titled(PRINTED).reset_index(),
    rows="Cohort",
    columns={
        "unhealthy": "LE − HALE (years)",
        "unhealthy_share": Column("(LE − HALE)/LE", 2),
    },
    evidence=RECONSTRUCTED,
    caption=f"Unhealthy years at 20 in the five scenarios (the rest of Table 4). {setting}",
)
short = -gaps.loc[[1, 2, 3]]
misses = page.verdict(
    f"Scenarios 1 to 3 fall short by {span(short['le'])} years of LE and {span(short['hale'])} of "
    f"HALE. Scenario 4 overshoots LE by up to {number(gaps['le'][4].max())}."
)
least = in_five["hale"].groupby(["sex", "cohort"]).min()
weights_gain = at_most((reweighted["hale"] - in_five["hale"]).abs().max(), 1)
left_out = checks["No unrelated diseases"] - checks["Multiplicative"]
unrelated_gain = left_out[["smoking_hale", "obese_hale"]].abs().max(axis=None)

# %% [markdown] tags=["replication"]
# {eval}`misses`
#
# For men, the paper's smallest gains in HALE are 6.3 years from not smoking and 4.0 from not being
# obese. Ours are {eval}`least["male", "smoking"]:.1f` and {eval}`least["male", "obese"]:.1f`. For
# women it has 4.9 and 3.8, and we have {eval}`least["female", "smoking"]:.1f` and
# {eval}`least["female", "obese"]:.1f`.
#
# The paper found relative expansion in no scenario. We find {term}`relative compression` in
# {eval}`(in_five["unhealthy_share"] < 0).sum()` of the 20 comparisons, and in
# {eval}`(reweighted["unhealthy_share"] < 0).sum()` with the other set of disability weights. Those
# move a gain in HALE by up to {eval}`weights_gain` years.
#
# The authors also say that other rules for several diseases changed HALE but had little influence
# on the differences, and so did leaving out the unrelated diseases. They give no figures, and refer
# to another paper for the rules. So the two in the lesson are our choice, as is the check on
# depression. In our model, leaving out the unrelated diseases moves a gain in HALE by up to
# {eval}`unrelated_gain:.1f` years.
#
# ### Two readings of scenarios 1 to 3
#
# The paper states a fall of 1% a year. That gains much less than it reports, so we also tried 2%.


# %% tags=["remove-input", "replication", "fold-tables"]
def show_readings(readings, name, caption):
    """Each reading beside the published figures. Returns the largest gap of each."""
    index = next(iter(readings.values())).index
    sides = readings | {"Printed": PRINTED.loc[index]}
    keys = {
        f"{m}_{side.lower().replace(' ', '_')}": (m, side)
        for m in BOTH
        for side in sides
    }
    page.table(
        titled(pd.DataFrame({key: sides[side][m] for key, (m, side) in keys.items()})),
        name,
        rows="Cohort",
        columns={key: f"{BOTH[m]}: {side}" for key, (m, side) in keys.items()},
        evidence=RECONSTRUCTED,
        caption=f"{caption} Years at 20. {setting} The printed figures are for the paper's own "
        "settings.",
    )
    return [
        (r - sides["Printed"])[list(BOTH)].abs().max(axis=None)
        for r in readings.values()
    ]


stated, doubled = show_readings(
    {
        f"At {d:.0%}": under_scenarios(model, chosen, five_scenarios(d)).loc[[1, 2, 3]]
        for d in (0.01, 0.02)
    },
    "dutch-decline-readings",
    "Scenarios 1 to 3 with a fall of 1% and of 2% a year.",
)
doubled_verdict = page.verdict(
    f"That one change cuts the largest of the 36 gaps from {number(stated)} years to "
    f"{number(doubled, 2)}."
)

# %% [markdown] tags=["replication"]
# {eval}`doubled_verdict` Our guess is that the authors' runs had a fall of about 2% a year. We
# cannot prove it: their program may have applied 1% in a way that we have not thought of. So the
# default stays at what the paper says. For the other reading, run
# `hale run cohort_scenarios -p annual_decline 0.02`.
#
# ### Two readings of scenario 4
#
# The paper shrinks "all relative risks". We take that to include the risks for other causes of
# death. But those are not inputs: the model works them out before it starts. A program could easily
# shrink the diseases' risks and leave them as they were.

# %% tags=["remove-input", "replication", "fold-tables"]
readings = {
    "All risks": numbered[4],
    "Diseases only": replace(numbered[4], other_risk_decline=0),
}
every_risk, diseases_only = show_readings(
    {name: under_scenarios(model, chosen, {4: s}) for name, s in readings.items()},
    "dutch-risk-readings",
    "Scenario 4 with all relative risks shrinking, and with only the diseases'.",
)
diseases_only_verdict = page.verdict(
    f"The second reading cuts the largest gap from {number(every_risk)} years to "
    f"{number(diseases_only, 2)}."
)

# %% [markdown] tags=["replication"]
# {eval}`diseases_only_verdict` Leaving the other causes alone is only another guess, so the lesson
# keeps to the first reading.
