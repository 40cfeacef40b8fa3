# %% [markdown]
# # 13. Risk decay: what does stopping smoking give back?
#
# A Dutch man has smoked since he was 20, and stops on his 50th birthday. His risks start to fall
# that day, but he does not turn into someone who never smoked. What does he gain?
#
# Suppose that his risks fade towards those of {eval}`falls_to` smokers, with a half-life of
# {eval}`half_life:g` years. Our model then gives him {eval}`his["le_difference"]:z.1f` more years
# of life, and {eval}`his["hale_difference"]:z.1f` more healthy years. With the doubt that we assume
# about the inputs, the healthy years lie between {eval}`his["hale_difference_low"]:z.1f` and
# {eval}`his["hale_difference_high"]:z.1f`.
#
# You will learn to let a risk fade with time, to make a life table for someone who stops, and to
# hold a model against a study that it was not fitted to. You need
# {doc}`the disease model <disease_model>` first. Nobody stops smoking in the cohorts of
# {cite:t}`vanbaal2006`, so every result here is ours and not theirs.

# %% tags=["parameters"]
# Years in which the extra risk halves after stopping or losing weight. 0 is at once.
half_life = 8.0  # 0 to 50
# Whose risks a quitter's fall towards: never smokers' or the average former smoker's.
falls_to = "never"  # never | former
# Assumed share of a generation's smokers who stop for good each year.
quit_rate = 0.03  # 0 to 1
# How many sets of inputs to draw for the intervals.
draws = 500  # 100 to 20000
# The Dutch model's details: as we recommend, as in RIVM's program, or as in the paper's equations.
conventions = "recommended"  # recommended | program | paper
# A folder with RIVM's raw files, or with tables that replace the bundled ones.
inputs = ""  # folder

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import seaborn as sns

import hale

hale.plot.use_style()

# %% tags=["remove-cell"]
import warnings
from dataclasses import replace

from hale.cohort import class_change
from hale.cohort.conventions import CONVENTIONS
from hale.cohort.mixed_population import live_mixed
from hale.datasets.dutch import folders
from hale.publishing.chapters import quitting_control, quitting_figures
from hale.publishing.chapters.cohort_words import CONVENTION_NOTES
from hale.publishing.chapters.quitting_studies import beside_studies
from hale.publishing.page import APPLIED, Column, Page
from hale.publishing.page.words import percent, years_more

data = folders.load(inputs)
page = Page("quitting", globals(), incidental=["inputs"] if data.exact else [])
page.notes(data.notes)
warnings.filterwarnings("ignore", "In your folder but not used")  # the notes say so
population, rules = data.population, CONVENTIONS[conventions]
HALF_LIVES = sorted({0, 4.4, 8, 13.3, half_life})
RISKS = {"never": {}}
if "former" in population.factors["smoking"].classes:
    RISKS["former"] = {"smoking": "former"}
elif falls_to == "former":
    raise hale.InputError(
        f"{data.tables['risk_factor_shares'].source} has no smoking class called former. Add it "
        "there and to the relative risks, or set falls_to to never."
    )
stopping = class_change.Move({"smoking": "current"}, RISKS[falls_to], half_life)


def gains_from(move, ages):
    return class_change.gains(population, move, ages, rules)


lag = f"with a half-life of {half_life:.10g} year{'s' * (half_life != 1)}"
pace = lag if half_life else "at once"
source = f"{data.place}. {CONVENTION_NOTES[conventions]}"
setting = (
    "Everyone has a normal weight. "
    f"Quitters' risks fall to those of {falls_to} smokers {pace}. {source}"
)

# %% [markdown]
# ## The excess risk fades
#
# A smoker's {term}`relative risk` lies above that of a person who does not smoke, and the gap
# between them is his **excess risk**. When he stops, the excess falls quickly at first and then
# more slowly. A simple description is that it halves every $H$ years. We call $H$ the
# **half-life**.
#
# ![A smoker's relative risk stays high until he stops. It then curves down towards the new risk.
# Half of the excess is left after one half-life, a quarter after two, and an eighth after
# three.](../book/diagrams/diagram-fading-risk.svg)
#
# At $t$ years after stopping, the share $2^{-t/H}$ of the excess is left:
#
# $$
# \begin{aligned}
# \mathit{RR}(t) ={} & \mathit{RR}_\text{new} \\
#   & + (\mathit{RR}_\text{old} - \mathit{RR}_\text{new})\, 2^{-t/H}.
# \end{aligned}
# $$ (fading-risk)
#
# Here it is as a function, tried on a risk that starts at 9 and falls towards 1.


# %%
def faded(old, new, years, half_life):
    """The risk so many `years` after stopping. A half-life of 0 means at once."""
    left = 2 ** (-years / half_life) if half_life > 0 else 0
    return new + (old - new) * left


for years in (0, 8, 16, 24):
    print(f"After {years:2} years: {faded(9, 1, years, half_life=8):.0f}")

# %% [markdown]
# How long is the half-life? Reviews that fit this curve to studies of quitters find from 4.4 years
# for ischaemic heart disease to 13.3 for chronic obstructive pulmonary disease (COPD). Stroke, at
# 4.8, and lung cancer, at 9.9, lie between, as the abstract of {cite:t}`lee2014` reports them.
#
# Our default is their rounded mean, 8 years, for every disease and for other causes of death. The
# reviews' curve ends at the never smoker's risk, so by default ours does too. We fixed both choices
# before we ran the model.
#
# ## A life table for a man who stops
#
# A rate is a baseline times a relative risk, so equation {eq}`fading-risk` holds for rates too. We
# need two sets of death rates by age: the old ones of a man who smokes on, and the new ones that
# our man is heading for. `hale.cohort.survival` has them in its column `mortality`.
#
# Everyone in this chapter has a normal weight. The chapters that rebuild the paper imitate RIVM's
# program, but here the default is {doc}`the conventions that we recommend <../book/api/cohort>`.

# %%
dutch = hale.datasets.netherlands(inputs)
smoker, never, former = {"smoking": "current"}, {}, {"smoking": "former"}
cohorts = {"old": smoker, "new": never if falls_to == "never" else former}

lives = hale.cohort.survival(dutch, cohorts, conventions=conventions)
men = lives.query("sex == 'male' and age >= 50")
rates = men.pivot(index="age", columns="cohort", values="mortality")
print(rates.loc[[50, 60, 70]].round(4))

# %% [markdown]
# Both rates climb with age, so each year we fade between the two rates of that age. We take the
# middle of the year: at 60, a man who stopped on his 50th birthday has been off tobacco for 10.5
# years.
#
# The rest is a life table in single years. The chance of surviving a year at the rate $m$ is
# $e^{-m}$, so the share who reach a birthday comes from the sum of the rates so far. Each birthday
# reached is a year lived, and we add half a year for the year in which a person dies.


# %%
def years_left(rates):
    """Life expectancy at the first age, from death rates by single year of age."""
    alive = np.exp(-rates.cumsum())  # at each later birthday
    return alive.sum() + 0.5


since = rates.index - 50 + 0.5
rates["stops"] = faded(rates["old"], rates["new"], since, half_life)
by_hand = rates.apply(years_left)
print(by_hand.round(1).to_string())

# %% [markdown]
# The **gain** from stopping is the quitter's life expectancy (LE) less that of a man who smokes on.
# By this table it is {eval}`by_hand["stops"] - by_hand["old"]:z.1f` years. Had we simply moved him
# to the new rates on his birthday, we would have promised him
# {eval}`by_hand["new"] - by_hand["old"]:z.1f`.
#
# ## He keeps his diseases
#
# Our small table fades every death alike. But a man who has COPD at 50 still has it at 51, and may
# die of it whether he smokes or not. The disease model can do better. It keeps the cohort's
# {term}`prevalences <prevalence>` as they are, and fades only the {term}`incidence` of each disease
# and the death rate from other causes.
#
# To ask for that, put a `hale.cohort.Change` where a cohort's class would go, as in
# `{"smoking": hale.cohort.Change("current", "never", age=50, half_life=8)}`. We wrap that in a
# function. Your own inputs may have another name for `"never"`, so the first lines look for the
# class with no excess risk.

# %%
classes = dutch.risk_factors.query("risk_factor == 'smoking'")["risk_class"]
raised = dutch.relative_risks.query("risk_factor == 'smoking' and relative_risk != 1")
never_class = classes[~classes.isin(raised["risk_class"])].iloc[0]
new_class = never_class if falls_to == "never" else "former"


def quitter(age, half_life):
    change = hale.cohort.Change("current", new_class, age=age, half_life=half_life)
    return {"smoking": change}


# %% [markdown]
# Does `hale` fade a risk as we do? We add our man to the cohorts, and look at the disease that
# smoking adds most to at 70. Its incidence at 60 should be what `faded` makes of the old and the
# new incidence. `hale` averages the curve over the year where we take its middle, so the two can
# differ a little.

# %%
cohorts["stops"] = quitter(50, half_life)
ill = hale.cohort.prevalence(dutch, cohorts, conventions=conventions)
ill = ill.query("sex == 'male'").set_index("cohort")
at_70 = ill.query("age == 70").pivot(columns="disease", values="prevalence")
disease = (at_70.loc["old"] - at_70.loc["new"]).idxmax()

cases = 1000 * ill.query("disease == @disease and age == 60")["incidence"]
ours = faded(cases["old"], cases["new"], 10.5, half_life)
print(f"New cases of {disease} per 1,000 men of 60")
print(f"ours {ours:.2f}, hale {cases['stops']:.2f}")

# %% [markdown]
# Now follow that disease through life. Prevalence is what past incidence has left behind, so it
# answers slowly to a change.

# %% tags=["remove-output"]
names = {"old": "Smoke on", "stops": "Stop at 50", "new": f"{falls_to.title()} smokers"}
course = ill.query("disease == @disease and age <= 100")
course = course.pivot_table("prevalence", index="age", columns="cohort")

figure, ax = plt.subplots()
sns.lineplot(100 * course.rename(columns=names), ax=ax)
ax.set(xlabel="Age", ylabel="% of living men who have the disease")
ax.legend(title=None)
plt.show()

# %% tags=["remove-input"]
called = disease.replace("copd", "COPD")
page.figure(
    figure,
    "quitting-three-lives",
    evidence=APPLIED,
    caption=f"The prevalence of {called} in three cohorts of men. {setting}",
    alt="Three lines against age. The quitters' is the smokers' until 50. At 70 the disease "
    f"affects {course['stops'][70]:.1%} of the quitters, {course['old'][70]:.1%} of those who "
    f"smoke on and {course['new'][70]:.1%} of {falls_to} smokers.",
)

# %% [markdown]
# The quitters' line is the smokers' until 50, and leaves it without a jump. Twenty years later
# {eval}`course["stops"][70]:.0%` of them have the disease, against {eval}`course["old"][70]:.0%` of
# those who smoke on. Read little into the oldest ages, where the inputs have one open age band and
# the lines may bend.
#
# What does that do to his life expectancy? We set our small table beside `hale.cohort.expectancy`,
# which reports every age when we name none. We add the never smokers, whom we need later. Under the
# recommended conventions, the two agree for men who never change. So any gap for the man who stops
# comes from how his risks fade.

# %%
cohorts["never"] = never
years = hale.cohort.expectancy(dutch, cohorts, conventions=conventions)
le = years.query("sex == 'male'").pivot(index="age", columns="cohort", values="le")
model = le.loc[50]
for cohort in ("old", "new", "stops"):
    print(f"{cohort:>5}: ours {by_hand[cohort]:.2f}, hale {model[cohort]:.2f} years")

# %% [markdown]
# The model's gain is {eval}`model["stops"] - model["old"]:z.1f` years, where our small table gave
# {eval}`by_hand["stops"] - by_hand["old"]:z.1f`. The model has a second delay. Incidence falls
# first, then the number of patients, and only then the deaths from a disease.
#
# ## The gain at four ages
#
# Now we make a cohort for each age of stopping, and ask for health-adjusted life expectancy (HALE)
# too. With `reference`, `expectancy` subtracts those who smoke on, and puts the gains in columns
# that end in `_difference`. With `draws`, it reruns the model on random sets of inputs, and adds
# 95% intervals in `_low` and `_high`.
#
# The intervals come from doubt that we assume, as {doc}`the next chapter <uncertainty>` explains.
# They take the half-life as exact.

# %%
ages = [30, 40, 50, 60]
plans = {"smokes on": smoker}
for age in ages:
    plans[f"stops at {age}"] = quitter(age, half_life)

results = hale.cohort.expectancy(
    dutch, plans, ages=ages, reference="smokes on", draws=draws, conventions=conventions
)

# %% [markdown]
# That reports every cohort at all four ages. We keep each at its own age of stopping. The gain is
# then **per person alive at that age**, and answers the smoker who asks today what stopping is
# worth.

# %% tags=["remove-output"]
on_the_day = results["cohort"] == "stops at " + results["age"].astype(str)
gains = results[on_the_day].set_index(["sex", "age"])
his = gains.loc["male", 50]
gains.filter(like="difference").round(1)

# %% tags=["remove-input"]
by_age = gains_from(stopping, range(25, 81))
table = by_age[by_age.index.isin(ages, level="age")]
table = table.assign(reach=100 * table["reach"]).rename(
    columns={"reach": "percent_reaching"}
)
for measure in ("le", "hale"):
    for end in ("_low", "_high"):
        table[f"{measure}_gain{end}"] = gains[f"{measure}_difference{end}"]
for end in ("", "_low", "_high"):
    table[f"unhealthy_change{end}"] = gains[f"unhealthy_difference{end}"]
page.table(
    table,
    "quitting-gains",
    rows="Stops at",
    columns={
        "le_gain": Column("Gain in LE", interval=True),
        "hale_gain": Column("Gain in HALE", interval=True),
        "unhealthy_change": Column(
            "Change in unhealthy years", 2, signed=True, interval=True
        ),
    },
    evidence=APPLIED,
    caption="Years gained by stopping, against smoking on, per person alive at that age. "
    f"{setting} The intervals are the middle 95% of {draws - his['impossible_draws']:,} possible "
    f"draws out of {draws:,}.",
)

# %% [markdown]
# A man who stops at 30 gains {eval}`gains["le_difference"]["male", 30]:z.1f` years of life, and one
# who stops at 60 gains {eval}`gains["le_difference"]["male", 60]:z.1f`. The later he stops, the
# more disease he carries with him, and the less time his risks have to fade.
#
# The gain in LE less the gain in HALE is the change in unhealthy years. A negative change is
# {doc}`compression <cohort_hale>`, and a positive one is expansion. For our man of 50 it is
# {eval}`his["unhealthy_difference"]:+z.2f` years, with an interval from
# {eval}`his["unhealthy_difference_low"]:+z.2f` to {eval}`his["unhealthy_difference_high"]:+z.2f`.
# Stopping can bring expansion because he keeps the diseases that he has, and lives longer with
# them.
#
# A smoker of 20 who *plans* to stop at age $x$ gains nothing unless he gets there. With $G_x$ for
# the gain in the table and $l_x$ for the smokers' survivors, the gain **per 20-year-old** is
#
# $$
# \frac{l_x}{l_{20}}\, G_x.
# $$ (gain-from-20)
#
# The column `alive` of `lives` is that share of survivors.

# %%
alive = lives.query("sex == 'male' and cohort == 'old'").set_index("age")["alive"]
gain = gains.loc["male"]["le_difference"]  # men's, by age of stopping
print(f"Per man of 60: {gain[60]:.1f} years")
print(f"Per man of 20: {alive[60]:.2f} × {gain[60]:.1f} = {alive[60] * gain[60]:.1f}")

# %% [markdown] tags=["page-only"]
# A gain is the difference between two whole futures. Here they are side by side, with that of a
# person who never smoked. Move the age, and watch how much of the never smoker's lead is given
# back.

# %% tags=["remove-input"]
at_each_lag = {
    h: gains_from(replace(stopping, half_life=h), quitting_control.AGES)
    for h in HALF_LIVES
}
quitting_control.show(
    page,
    at_each_lag,
    half_life,
    f"Everyone has a normal weight. Quitters' risks fall to those of {falls_to} smokers. {source}",
)

# %% [markdown]
# ## Beside real men
#
# {cite:t}`doll2004` followed 34,439 male British doctors for 50 years. Those born in 1900–30 who
# went on smoking cigarettes died about 10 years younger than lifelong non-smokers. Those who
# stopped at 30, 40, 50 or 60 regained about 10, 9, 6 or 3 of those years, counted per man alive at
# that age. We fitted nothing to this study.
#
# Nobody can regain more than smoking costs, and that cost differs between populations. So the fair
# comparison is the **share of the loss** that stopping gives back. The doctors have one loss for
# all four ages, so we take one for the model too: the loss from 30, their youngest age of stopping.

# %% tags=["remove-output"]
loss = le["never"] - le["old"]  # the never smoker's lead, at each age
doctors = pd.Series({30: 10, 40: 9, 50: 6, 60: 3})  # years gained, of 10 lost
regained = pd.DataFrame({"model": gain / loss[30], "doctors": doctors / 10})
regained.round(2)

# %% tags=["remove-input"]
beside = beside_studies(by_age.loc["male"])
page.table(
    beside,
    "quitting-beside-studies",
    rows="Stops at",
    columns={
        "model": "Years gained: Model",
        "study": "Years gained: Study",
        "model_percent": Column("% of the loss regained: Model", 0),
        "study_percent": Column("% of the loss regained: Study", 0),
    },
    evidence=APPLIED,
    caption="Men's gains in LE, in the model and in two studies. The loss is what smoking on "
    "costs, from 30 beside the doctors and from 40 beside Zutphen. The doctors' figures are "
    f"rounded to whole years. In the model: {setting[0].lower()}{setting[1:]}",
)

# %% [markdown]
# Stopping at 50 gives back {eval}`regained["model"][50]:z.0%` of the model's loss, and gave back
# about 60% of the doctors'. At the default settings, the model gives back a smaller share than the
# doctors got at 30 and 40, and a larger one at 60. But the doctors' years are rounded, so a gap of
# five percentage points means little.
#
# In years, stopping at 30 gains {eval}`gain[30]:z.1f` in the model, where the doctors gained 10.
# Two things set the model's figure. Smoking on costs {eval}`loss[30]:z.1f` years in all, where it
# cost the doctors 10. And the lag and the diseases that a quitter keeps leave
# {eval}`loss[30] - gain[30]:z.1f` years of that unrecovered.
#
# A smaller study followed 1,373 men in the Dutch town of Zutphen {cite:p}`streppel2007`. Stopping
# at 40 gave back 68% of their loss from that age. Counted from 40 too, the model has
# {eval}`gain[40] / loss[40]:z.0%`. Both studies are of other men in other times, who chose when to
# stop, and we cannot say how much of any gap that explains.
#
# ## How much rests on the half-life?
#
# The intervals left out our doubt about the half-life. So we run the model again for the man of 50,
# with no lag at all, and with the shortest, the mean and the longest of the reviews' values.

# %%
lags = {"smokes on": smoker}
for h in (0, 4.4, 8, 13.3):
    lags[f"half-life {h}"] = quitter(50, h)

tried = hale.cohort.expectancy(
    dutch, lags, ages=50, reference="smokes on", conventions=conventions
)
tried = tried.query("sex == 'male'").set_index("cohort").drop("smokes on")
by_lag = tried["le_difference"]
print(tried[["le_difference", "unhealthy_difference"]].round(1))

# %% [markdown]
# From a half-life of 4.4 years to one of 13.3, his gain goes from
# {eval}`by_lag["half-life 4.4"]:z.1f` to {eval}`by_lag["half-life 13.3"]:z.1f` years. Never quote a
# gain without its half-life.
#
# With no lag, his risks are the new ones from the first day. Yet he gains
# {eval}`by_lag["half-life 0"]:z.1f` years, where men who always had those risks are
# {eval}`model["new"] - model["old"]:z.1f` years ahead of the smokers. The difference is the work of
# the diseases that he already has.
#
# ## What it means
#
# The gap between smokers and never smokers is not what a smoker gains by stopping. He keeps the
# diseases that he has, and his risk may take years to fall. Before you compare two gains, ask whom
# each is averaged over: smokers alive at that age, smokers of 20, or everybody.
#
# To the assumptions of {doc}`the disease model <disease_model>`, this chapter adds five:
#
# - One half-life serves every disease, age and sex, though the reviews find that it differs.
# - The old risk depends on age, not on how long or how much a person has smoked. So the model may
#   understate the gain from stopping young.
# - Stopping does not slow a disease that has begun.
# - Smokers' extra deaths from other causes fade like the rest. Some must come from diseases that
#   the model does not follow, and that a real quitter would keep.
# - Nobody relapses, and nobody stops because they are ill.

# %% [markdown] tags=["page-only"]
# {ref}`The appendix <quitting-appendix>` looks further into the gap from the doctors, and applies
# the same method to losing weight and to a whole generation.

# %% [markdown]
# ## Exercises
#
# **1.** Write a function `gain_by_hand(age, half_life)` that uses `faded` and `years_left` to give
# the gain in LE for a man who stops at any `age` from 50 on. What does he gain by stopping at 70,
# with a half-life of 8 years?

# %% [markdown] tags=["hint"]
# Start with `rates.loc[age:]`, and count the years since stopping from `age`. Subtract the years
# left at the `"old"` rates of those same ages.


# %% tags=["solution"]
def gain_by_hand(age, half_life):
    later = rates.loc[age:]
    stops = faded(later["old"], later["new"], later.index - age + 0.5, half_life)
    return years_left(stops) - years_left(later["old"])


print(f"At 70 he gains {gain_by_hand(70, 8):.1f} years.")

# %% [markdown] tags=["solution"]
# This is the small table's answer, so it leaves out the diseases that he keeps. By 70 he has more
# of them than at 50.

# %% [markdown] tags=["check"]
# `gain_by_hand(50, half_life)` gives the {eval}`gain_by_hand(50, half_life):z.1f` years of our
# small table, and `gain_by_hand(70, 8)` gives {eval}`gain_by_hand(70, 8):z.1f`.

# %% [markdown]
# **2.** A man of 40 can stop now, or smoke on and stop at 50. How many years of life does the wait
# cost him in the disease model? Why is that not `gain[40] - gain[50]`?

# %% [markdown] tags=["hint"]
# Use equation {eq}`gain-from-20`, with 40 in place of 20. The survivors are in `alive`.

# %% tags=["solution"]
survives = alive[50] / alive[40]
wait = gain[40] - survives * gain[50]
print(f"The two gains differ by {gain[40] - gain[50]:.2f} years.")
print(f"He reaches 50 with chance {survives:.1%}.")
print(f"The wait costs {wait:.2f} years.")

# %% [markdown] tags=["solution"]
# The gain at 50 is per man alive at 50, and he may not live to collect it.

# %% [markdown] tags=["check"]
# The wait costs {eval}`wait:z.2f` years.

# %% [markdown]
# **3.** An obese man stops smoking at 50, and stays obese. With the chapter's `half_life` and
# `conventions`, how many healthy years does he gain? Compare with our man of normal weight.

# %% [markdown] tags=["hint"]
# A cohort can name both risk factors. `{**smoker, "bmi": "obese"}` copies `smoker` and adds the
# weight, and the same works for `quitter(50, half_life)`. The reference must be obese too.

# %% tags=["solution"]
obese = {
    "smokes on": {**smoker, "bmi": "obese"},
    "stops": {**quitter(50, half_life), "bmi": "obese"},
}
heavy = hale.cohort.expectancy(
    dutch, obese, ages=50, reference="smokes on", conventions=conventions
)
heavy_gain = heavy.query("sex == 'male' and cohort == 'stops'")[
    "hale_difference"
].item()
print(f"Obese: {heavy_gain:.2f} healthy years")
print(f"Normal weight: {his['hale_difference']:.2f}")

# %% [markdown] tags=["solution"]
# Two things pull against each other. Relative risks multiply, so stopping removes more risk from an
# obese man. But he has fewer years ahead in which to benefit, and they are less healthy.

# %% [markdown] tags=["check"]
# He gains {eval}`heavy_gain:z.2f` healthy years.

# %% [markdown] tags=["replication"]
# ## Appendix: other ages, lags and changes
#
# (quitting-appendix)=
# ### Stopping at any age
#
# The space between the dotted line and the solid one is what stopping does not give back.

# %% tags=["replication", "hide-input"]
page.save(by_age, "quitting-gains-by-age")
page.figure(
    quitting_figures.gains_by_age(by_age),
    "quitting-gains-by-age",
    evidence=APPLIED,
    caption=f"The gain from stopping at each age, per person alive at that age. {setting}",
    alt="Three lines for each sex, against the age of stopping. A man has "
    f"{years_more(by_age['le_gain']['male', 25])} by stopping at 25, and "
    f"{years_more(by_age['le_gain']['male', 80])} by stopping at 80.",
)
from_20 = class_change.live_changing(population, stopping, [20], rules).table()
from_20 = from_20.loc[0].loc["male"].unstack("cohort")
unsmoked, survivors = from_20["le"].loc[20], from_20["alive"]["healthy"]

# %% [markdown] tags=["replication"]
# The model is least believable for the young. A man who stops on his 20th birthday, where it
# starts, has smoked for no time in it at all. Yet he has
# {eval}`years_more(unsmoked["20"] - unsmoked["healthy"])` of life than a never smoker.
#
# ### The doctors' larger loss
#
# At the default settings, most of the gap in years at 30 arises because smoking costs less in the
# model than it cost the doctors. One likely reason is that our men die within a narrower span of
# ages, so that the same relative risk moves death by fewer years.
#
# Of our never smokers, {eval}`1 - survivors[70] / survivors[35]:.0%` die between 35 and 70, against
# 15% to 24% of the doctors who did not smoke. Then {eval}`survivors[90] / survivors[70]:.0%` of
# ours live from 70 to 90, against 33% of those doctors at the death rates of the 1990s.
#
# The doctors' survival curves start at the age of stopping, or at 35 for the youngest. In Zutphen,
# average cigarette smoking cost 6.8 years, and stopping at 40 gained 4.6. We read the two studies'
# abstracts, and have the ages from which they count second-hand.
#
# ### Other half-lives, and former smokers' risks
#
# Would another lag match the doctors' years? We try four at each age. Where the inputs have a class
# of **former smokers**, we also let risks fall only as far as theirs. That class is an average over
# recent and long-ago quitters, so it is harsh on a man who stopped at 30 and is now 70. It already
# holds a lag of its own, which any half-life above 0 counts a second time.

# %% tags=["replication", "hide-input", "fold-tables"]
trials = pd.concat(
    {
        (end, h): at_each_lag[h].loc[table.index]
        if end == falls_to
        else gains_from(replace(stopping, after=risks, half_life=h), ages)
        for end, risks in RISKS.items()
        for h in HALF_LIVES
    },
    names=["falls_to", "half_life"],
)
page.save(trials, "quitting-half-lives")
by_trial = trials["le_gain"].xs("male", level="sex").unstack("age", sort=False)
shown = by_trial.rename(columns=lambda age: f"stops_at_{age}")
shown = shown.rename("To the risks of {} smokers".format, level="falls_to")
page.table(
    shown.rename("{:.10g}".format, level="half_life"),
    "quitting-half-lives-men",
    rows="Half-life (years)",
    columns={f"stops_at_{age}": f"Years gained by stopping at: {age}" for age in ages},
    evidence=APPLIED,
    caption="Men's gains in LE under other assumptions, per man alive at that age. The doctors "
    f"gained about 10, 9, 6 and 3 years. {source}",
)
nearest = np.floor(10 * (by_trial - doctors).abs().max(axis=1).min()) / 10

# %% [markdown] tags=["replication"]
# Every row misses one of the doctors' four figures by {eval}`nearest:.1f` years or more.
#
# ### Changing weight
#
# The same equation moves an obese person who never smokes to a lower class of weight, for good. We
# have no half-life for weight, so we borrow the one for smoking, and show the gain with no lag
# beside it.

# %% tags=["replication", "hide-input", "fold-tables"]
slimming = class_change.Move({"bmi": "obese"}, {}, half_life)
ways = {"normal": ("To normal", slimming)}
if "overweight" in population.factors["bmi"].classes:
    ways["overweight"] = "To overweight", replace(slimming, after={"bmi": "overweight"})
ways["normal_at_once"] = "To normal, no lag", replace(slimming, half_life=0)
slimmed, headings = {}, {}
for way, (heading, move) in ways.items():
    found = gains_from(move, ages)
    for measure in ("le", "hale"):
        slimmed[f"{way}_{measure}"] = found[f"{measure}_gain"]
        headings[f"{way}_{measure}"] = f"{heading}: {measure.upper()}"
page.table(
    pd.DataFrame(slimmed),
    "quitting-weight",
    rows="Loses weight at",
    columns=headings,
    evidence=APPLIED,
    caption="Years gained by leaving the obese class, per person alive at that age. Nobody "
    f"smokes. Risks fall {pace}, or at once in the last two columns. {source}",
)
heavier = gains_from(replace(stopping, after={**stopping.after, "bmi": "obese"}), [40])

# %% [markdown] tags=["replication"]
# An obese man who reaches a normal weight at 50 has
# {eval}`years_more(slimmed["normal_hale"]["male", 50])` in full health. Read that as a what-if. The
# relative risks compare people of different weights, not people before and after losing it, and we
# have checked these gains against no study.
#
# Many people put on weight when they stop smoking. In a hard case, a man stops at 40 and becomes
# obese for life, and the new risks arrive as fast as the old ones fade. He then has
# {eval}`years_more(heavier["hale_gain"]["male", 40])` in full health than by smoking on.
#
# ### A generation that quits
#
# A health minister's question is about everybody. Take a generation of 20-year-olds who smoke as
# often as in the inputs. The rest count as never smokers, and nobody starts later. At every
# birthday from 21, a share $\lambda$ of the smokers stop for good.
#
# One pool of former smokers would mix last year's quitters with those of thirty years ago. But if
# stopping does not depend on health, we can deal out the quitting ages at 20. A smoker gets age $x$
# with chance
#
# $$
# \lambda\,(1 - \lambda)^{x - 21}.
# $$ (quitting-ages)
#
# Each age has a cohort that we can already follow, with its own diseases and its own clock. The
# generation is their weighted sum.

# %% tags=["replication", "hide-input"]
chances = sorted({0, 0.01, 0.03, 0.1, 1, quit_rate})
generation = live_mixed(population, stopping, chances, rules)
start = generation.xs(20, level="age")
summary = pd.DataFrame(
    {
        "percent_smoking_at_60": 100 * generation["at_risk"].xs(60, level="age"),
        "le": start["le"],
        "hale": start["hale"],
        "le_gain": start["le"].sub(start["le"].loc[0.0], level="sex"),
        "hale_gain": start["hale"].sub(start["hale"].loc[0.0], level="sex"),
    }
)
page.save(generation, "quitting-generation-by-age")
page.table(
    summary.swaplevel()
    .rename(lambda q: f"{100 * q:.10g}%", level="chance")
    .rename_axis(["sex", "quit_rate"]),
    "quitting-generation",
    rows="Stop each year",
    columns={
        "percent_smoking_at_60": "% who smoke at 60",
        "le": "At 20: LE",
        "hale": "At 20: HALE",
        "le_gain": Column("Gain over no quitting: LE", 2),
        "hale_gain": Column("Gain over no quitting: HALE", 2),
    },
    evidence=APPLIED,
    caption="A generation under yearly quit rates. Years per 20-year-old, smoker or not. At 20, "
    f"{percent(start['at_risk'][0.0, 'male'])} of the men and "
    f"{percent(start['at_risk'][0.0, 'female'])} of the women smoke. The quit rates are "
    f"illustrations, not Dutch data. {setting}",
)
average = summary.loc[quit_rate, "male"]
lived = generation["years"].xs("male", level="sex").unstack("chance")
extra = lived[quit_rate] - lived[0]
when = ""
if extra.min() > -1e-12 and extra.sum() > 1e-6:
    late = percent(extra.loc[70:].sum() / extra.sum())
    when = f"Of those extra years of life, {late} are lived from the age of 70."

# %% [markdown] tags=["replication"]
# If {eval}`100 * quit_rate:.10g`% of smokers stop each year, the average man of 20 has
# {eval}`years_more(average["le_gain"])` of life than if none did, and
# {eval}`years_more(average["hale_gain"])` in full health. That is a third kind of gain: it is
# averaged over those who never smoked as well. {eval}`when`
