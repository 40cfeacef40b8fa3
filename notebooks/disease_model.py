# %% [markdown]
# # 5. The disease model: how does a risk factor shorten a life?
#
# A survey can tell us how healthy today's smokers are. It cannot follow a 20-year-old who will
# smoke, or be obese, for the rest of a life. So {cite:t}`vanbaal2006` follow such people in a
# model, in which a {term}`risk factor` makes diseases more likely, and diseases kill. In our
# version of it, a man of 20 who never smokes and keeps a normal weight can expect
# {eval}`men["le"]["healthy"]:.1f` more years. If he smokes for life, he can expect
# {eval}`men["le"]["smoking"]:.1f`.
#
# You will learn to write such a model for one disease, to get smokers' rates from rates for
# everybody, and to run the full Dutch model. You need {doc}`the life table <life_tables>` first.

# %% tags=["parameters"]
# The Dutch model's details: as we recommend, as in RIVM's program, or as in the paper's equations.
conventions = "program"  # recommended | program | paper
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
from pathlib import Path

from hale.cohort.baseline_rates import baseline, baseline_mortality
from hale.cohort.conventions import CONVENTIONS, PAPER
from hale.cohort.lives import live
from hale.cohort.study import AGES, COHORTS, at_ages
from hale.datasets.dutch import folders
from hale.datasets.dutch.curves import results_on_rivm_files
from hale.publishing.chapters import cohort_figures
from hale.publishing.chapters.cohort_words import CONVENTION_NOTES, disease, in_sentence
from hale.publishing.chapters.van_baal_tables import TABLE_A1
from hale.publishing.page import APPLIED, REPRODUCED, Column, Page, style
from hale.publishing.page.published_tables import published
from hale.publishing.page.words import at_most, label

data = folders.load(inputs)
page = Page("disease_model", globals(), incidental=["inputs"] if data.exact else [])
page.notes(data.notes)
data.save(Path("results", "dutch-inputs"))
model, names = data.population, data.population.related.names
setting = f"{data.place}. {CONVENTION_NOTES[conventions]}"
SIXTY = model.ages.index(60)

# %% [markdown]
# ## Well, ill or dead
#
# A life table knows two states, alive and dead. To bring in a disease, we split the living into the
# well and the ill. The share of the living who are ill is the disease's **{term}`prevalence`**,
# $p$. (In Sullivan's method, $p$ was the share who are healthy.)
#
# ![Three boxes: well, ill and dead. Incidence moves people from well to ill, and remission moves
# them back. Both groups die of other causes, and the ill have an excess mortality on top of
# that.](../book/diagrams/diagram-disease-model.svg)
#
# Each arrow is a yearly rate. The well fall ill at the **{term}`incidence`** rate, $i$. Everyone
# dies of other causes at the rate $m$, and the ill die faster, by the **{term}`excess mortality`**
# $\mathit{em}$. Recovery is called **{term}`remission`**. We begin with a disease that lasts for
# life, so that arrow is not needed yet.
#
# ### One year by hand
#
# Take 1,000 people, of whom 100 are ill. Let the incidence be 0.01 and the excess mortality 0.04.
# What is the prevalence a year later? Other causes take the same share of the well and of the ill,
# so they leave the prevalence as it is, and we can ignore them for now.

# %%
new_cases = 0.01 * 900  # among the well
extra_deaths = 0.04 * 100  # among the ill
patients = 100 + new_cases - extra_deaths
living = 1000 - extra_deaths
print(f"{patients:.0f} ill among {living:.0f} living: {patients / living:.4f}")

# %% [markdown]
# New cases push the prevalence up, and patients' deaths pull it down. We write its change in a year
# as $dp/dt$:
#
# $$
# \frac{dp}{dt} = (i - \mathit{em} \cdot p)(1 - p).
# $$ (prevalence-change)
#
# The factor $1 - p$ does two jobs. Only the well can fall ill. And a patient who dies leaves the
# living as well as the ill, which softens the fall in the share. With our numbers the change is
# $(0.01 - 0.004) \times 0.9 = 0.0054$, as we found by counting heads.
#
# The death rate of the whole group is $m$, plus the excess for the share who are ill. So the
# survivors, $l$, change each year by
#
# $$
# \frac{dl}{dt} = -(m + \mathit{em} \cdot p) \, l.
# $$ (cohort-survival)
#
# ### A whole life
#
# A **{term}`cohort`** is a group of people of one age whom we follow until they die. To follow one,
# we apply the two equations once for each year of age. A death rate that holds for a year leaves a
# share $e^{-\text{rate}}$ alive.


# %%
def follow(rates, ill=0.1):
    """The share alive, and the share of them who are ill, at each birthday."""
    alive, rows = 1.0, {}
    for age, rate in rates.iterrows():
        rows[age] = {"alive": alive, "ill": ill}
        alive *= np.exp(-(rate["other"] + rate["excess"] * ill))
        ill += (rate["incidence"] - rate["excess"] * ill) * (1 - ill)
    return pd.DataFrame(rows).T


# %% [markdown]
# That is the whole model. We try it on an invented town, whose cohort starts at 50 with one person
# in ten already ill. The disease keeps the rates that we used above, and the death rate from other
# causes rises by about 9% with each year of age.

# %% tags=["remove-output"]
ages = np.arange(50, 111)
other = 0.004 * np.exp(0.09 * (ages - 50))
rates = pd.DataFrame({"incidence": 0.01, "excess": 0.04, "other": other}, ages)
ours = follow(rates)

figure, ax = plt.subplots()
alive, ill = ours["alive"], ours["ill"]
ax.stackplot(ages, alive * (1 - ill), alive * ill, labels=["The well", "The ill"])
ax.set(xlabel="Age", ylabel="Share of the cohort", xlim=(50, 110))
ax.legend()
plt.show()

# %% tags=["remove-input"]
page.figure(
    figure,
    "town-cohort",
    evidence=APPLIED,
    caption="A cohort with one disease, from age 50. The town and its rates are invented.",
    alt=f"A survival curve, with its area split into the well and the ill. At 80, {alive[80]:.0%} "
    f"are alive, and {ill[80]:.0%} of those are ill.",
)

# %% [markdown]
# The top edge is the survival curve, and the area under it is life expectancy. By 80, the ill are
# {eval}`ill[80]:.0%` of the living. This is Sullivan's picture again, with one difference. No
# survey told us the prevalence at 80: the model made it from the flows.
#
# ## The same town in hale
#
# `hale.cohort.Population` takes the figures that a town's registers would hold. They describe
# everybody, well and ill together. Suppose that one in ten of today's townspeople is ill, at every
# age. Then the death rate from all causes includes their excess, and the new cases per head are
# nine tenths of the rate among the well. The `disability_weight` says how bad the disease is to
# live with, which matters only in the next chapter.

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
# We also name the cohorts to follow. So far there is only one, and the empty `{}` says that there
# is nothing special about it. `hale.cohort.survival` then gives the share `alive` at each age, and
# `hale.cohort.prevalence` gives the course of each disease.

# %%
everyone = {"everyone": {}}
lives = hale.cohort.survival(town, everyone).set_index("age")
course = hale.cohort.prevalence(town, everyone).set_index("age")
print(f"Alive at 80: ours {alive[80]:.3f}, hale {lives['alive'][80]:.3f}")
print(f"Prevalence: ours {ill[80]:.3f}, hale {course['prevalence'][80]:.3f}")

# %% [markdown]
# They agree closely. A small gap remains because we hold the prevalence still for a year at a time,
# while `hale` lets it move within the year.
#
# ## From everybody to smokers
#
# Now let a quarter of the town smoke, and let smokers fall ill three times as often as never
# smokers. That multiple is their **{term}`relative risk`**, $\mathit{RR}$. We call smokers and
# never smokers two *classes*, where the Danish study spoke of categories.
#
# It is tempting to give smokers three times the town's incidence. But the town's rate already
# includes its smokers. It is an average over the classes: the never smokers' rate $i_0$, times the
# average relative risk. So we first divide by that average, in which $s_c$ is the share of people
# in class $c$:
#
# $$
# i_0 = \frac{i}{\sum_c s_c \, \mathit{RR}_c}.
# $$ (baseline-incidence)
#
# Each class then gets $i_0$ times its own relative risk.


# %%
def share_out(rate, shares, risks):
    """Each class's rate, from the rate of the whole population."""
    return rate / (shares * risks).sum() * risks


shares = pd.Series({"never": 0.75, "current": 0.25})
risks = pd.Series({"never": 1, "current": 3})
incidence = share_out(0.01, shares, risks)
print(incidence.round(4).to_dict())
print(f"Mixed again: {(shares * incidence).sum():.4f}")

# %% [markdown]
# Smokers get twice the town's rate, and never smokers two thirds of it. Mixed by their shares, the
# classes give back the town's rate, so no case has been lost or invented.
#
# `hale` needs the same facts as two more tables, and `replace` makes a copy of the town that has
# them. A class whose relative risk we leave out has a risk of 1. It is the *reference class*.

# %%
classes = pd.DataFrame({"risk_class": ["never", "current"], "share": [0.75, 0.25]})
harm = {"risk_class": "current", "outcome": "heart disease", "relative_risk": 3}
smoking_town = town.replace(
    risk_factors=classes.assign(risk_factor="smoking"),
    relative_risks=pd.DataFrame([harm]).assign(risk_factor="smoking"),
)

# %% [markdown]
# A cohort can now name its class, as in `{"smoking": "current"}`, and it stays there for life. We
# follow both classes with our own function, each at its own incidence, and ask `hale` for the same.

# %%
for name in ("never", "current"):
    by_hand = follow(rates.assign(incidence=incidence[name]))["alive"]
    cohort = {name: {"smoking": name}}
    by_hale = hale.cohort.survival(smoking_town, cohort).set_index("age")["alive"]
    print(f"{name:>7}, alive at 80: ours {by_hand[80]:.3f}, hale {by_hale[80]:.3f}")

# %% [markdown]
# Fewer smokers reach 80, although we never touched a death rate. They fall ill more often, and the
# disease does the rest.
#
# ## The Dutch model
#
# The paper uses the Chronic Disease Model of RIVM, the Dutch public health institute. It is our
# town on a larger scale: it starts at 20, and its rates differ by age and sex. It follows many
# diseases side by side, each with its own copy of equation {eq}`prevalence-change`, and with
# remission where people recover.

# %%
dutch = hale.datasets.netherlands(inputs)  # a Population, like our town
print(dutch.diseases["disease"].nunique(), "diseases")

# %% [markdown]
# There are two risk factors. `smoking` has the classes `never`, `current` and `former`. Body mass
# index, `bmi`, has `normal` (under 25), `overweight` and `obese` (30 or more). The two are taken to
# be independent, and their relative risks multiply. Here are the risks of smokers and obese people
# at 60. A cell with no number means no effect.

# %% tags=["remove-output"]
at_60 = dutch.relative_risks.query("age == 60 and risk_class in ['current', 'obese']")
by_class = ["risk_class", "sex"]
at_60.pivot_table("relative_risk", index="outcome", columns=by_class).round(1)

# %% tags=["remove-input"]
shown, links = {}, {}
for link, factor_name, chosen in [
    ("smoking", "smoking", "current"),
    ("obesity", "bmi", "obese"),
]:
    factor = model.factors[factor_name]
    risk = factor.disease_risk[:, :, factor.classes.index(chosen), :, 0]
    affected = (risk != 1).any(axis=0)
    links[link] = affected.any(axis=1).astype(int)
    for s, sex in enumerate(model.sexes):
        shown[f"{link}_{sex}"] = np.where(affected[:, s], risk[SIXTY, :, s], np.nan)
page.table(
    pd.DataFrame(shown, pd.Index(map(disease, names), name="disease")),
    "dutch-relative-risks",
    rows="Disease",
    columns={
        f"{link}_{sex}": f"{title}: {label(sex)}"
        for link, title in [("smoking", "Current smokers"), ("obesity", "Obese people")]
        for sex in model.sexes
    },
    evidence=REPRODUCED,
    caption="The diseases that the model follows (the paper's Table A1), with their relative "
    f"risks at age 60. {data.place}. A dash means no effect at any age. COPD is chronic "
    "obstructive lung disease. The paper gives only the pattern, not the risks.",
)
printed = published(TABLE_A1).set_index("disease")
links = pd.DataFrame(links, names).reindex(printed.index, fill_value=0)
page.save_twin(links, TABLE_A1)

# %% [markdown]
# In the Dutch inputs, smoking acts most strongly on the lungs and throat, and obesity on diabetes.
# Both raise the risk of heart disease. Three codes in `dutch` need spelling out: `ami` is heart
# attack, `other_chd` is other coronary heart disease, and `copd` is chronic obstructive pulmonary
# disease.
#
# :::{note}
# We could not get the paper's own input file. The book's inputs are smooth curves, fitted to the
# files of a public copy of the same model, and not to the paper's results. A single relative risk
# can be a tenth or more off RIVM's, so do not quote one.
# :::
#
# ### Each death counts once
#
# With many diseases, excess mortality will not do for counting the dead. A patient with diabetes
# who dies of a heart attack is in the excess of both diseases. So in equation {eq}`cohort-survival`
# the model uses each disease's **{term}`attributed mortality`** instead: the deaths registered to
# that disease, per patient. The cohort's death rate is then $m$ plus, for each disease, its
# attributed mortality times its prevalence. Equation {eq}`prevalence-change` keeps the excess
# mortality, because a patient is gone whatever he dies of.
#
# Some heart attacks and strokes kill at once. These **deaths at onset** count among the dead, and
# never among the ill.
#
# Smokers and obese people also die more often than these diseases explain. The inputs say how much
# more in all, as a relative risk for `all_cause_mortality`. The model puts the remainder into $m$,
# so each class has a relative risk for other causes of death too.
#
# ### Three cohorts
#
# The paper follows three cohorts. The **{term}`healthy-living <healthy living>`** cohort never
# smokes and has a normal weight. Those are the reference classes, so it needs to name none. Each of
# the other two differs from it in one thing. All three start with the population's prevalences.
#
# Equations leave details open, such as how to count the year in which someone dies. We call our
# choices for those **{term}`conventions`**. This chapter and the next two use `"program"` by
# default, to regenerate the paper's tables. It imitates RIVM's program, and we chose it after
# seeing those tables.
#
# That program has faults. It gives a whole year to those who die during it, holds death rates flat
# from 85, and counts depression three times. For your own work, use
# {doc}`the library's default <../book/api/cohort>`, `"recommended"`, which mends them.

# %%
cohorts = {"healthy": {}, "smoking": {"smoking": "current"}, "obese": {"bmi": "obese"}}
courses = hale.cohort.prevalence(dutch, cohorts, conventions=conventions)

obese_men = courses.query("cohort == 'obese' and sex == 'male' and age == 60")
commonest = obese_men.set_index("disease")["prevalence"].nlargest(3)
print(commonest.round(2).to_string(header=False))

# %% [markdown]
# `courses` has a row for each sex, cohort, age and disease. Among obese men of 60, the commonest of
# the diseases is {eval}`commonest.index[0]`. Let us see how it builds up in each cohort.

# %% tags=["remove-output"]
example = commonest.index[0]
curves = courses.query("disease == @example and sex == 'male' and age <= 100")

figure, ax = plt.subplots()
sns.lineplot(curves, x="age", y="prevalence", hue="cohort", style="cohort", ax=ax)
ax.set(xlabel="Age", ylabel="Share of living men with the disease")
plt.show()

# %% tags=["remove-input"]
sixty = curves.query("age == 60").set_index("cohort")["prevalence"]
page.figure(
    figure,
    "dutch-one-disease",
    evidence=APPLIED,
    caption=f"Prevalence of {in_sentence(example)} in three cohorts of men. {setting}",
    alt=f"Three curves against age. At 60 the prevalence is {sixty['healthy']:.0%} in the healthy "
    f"living, {sixty['smoking']:.0%} in smokers and {sixty['obese']:.0%} in the obese.",
)

# %% [markdown]
# Read the curves with equation {eq}`prevalence-change` in mind. A curve climbs while new cases
# outweigh patients' deaths and recoveries, and it turns down where they no longer do. So a falling
# prevalence in old age need not mean that anyone has got better. Do not take the age of the turn as
# a fact, though: RIVM's excess mortality for diabetes looks very high, and we use it as it is.
#
# ### Years of life
#
# `hale.cohort.expectancy` adds up each cohort's years. Its column `le` is life expectancy
# ({term}`LE`). Its column `hale` is health-adjusted life expectancy ({term}`HALE`), in which a year
# with a disease counts for less than a whole one; the next chapter builds it. We are not tied to
# the paper's three cohorts, so we add one that both smokes and is obese.

# %%
cohorts["both"] = {"smoking": "current", "bmi": "obese"}
years = hale.cohort.expectancy(dutch, cohorts, ages=20, conventions=conventions)
men = years.query("sex == 'male'").set_index("cohort")
print(men[["le", "hale"]].round(1))

# %% [markdown]
# Smoking and obesity together change a man's life expectancy by
# {eval}`men["le"]["both"] - men["le"]["healthy"]:+.1f` years. That figure leans hardest on the
# assumption that relative risks multiply.

# %% [markdown] tags=["page-only"]
# The same call gives every pair of classes. Take care with the former smokers. They have the
# average risks of all former smokers from age 20 on, so their rows do not show what stopping gains.
# That takes {doc}`a change of class <quitting>`.

# %% tags=["remove-input"]
every = {
    f"{s}, {b}".capitalize(): {"smoking": s, "bmi": b}
    for s in model.factors["smoking"].classes
    for b in model.factors["bmi"].classes
}
for factor_name, factor in model.factors.items():
    if factor_name not in ("smoking", "bmi"):
        every |= {f"{factor_name}, {c}": {factor_name: c} for c in factor.classes[1:]}
results = hale.cohort.expectancy(dutch, every, ages=20, conventions=conventions)
results = results.set_index(["sex", "cohort"])
keys = [(s, m) for s in model.sexes for m in ("le", "hale")]
page.table(
    pd.DataFrame({f"{s}_{m}": results[m][s] for s, m in keys}),
    "dutch-all-classes",
    rows="Smoking and weight",
    columns={f"{s}_{m}": f"{label(s)}: {m.upper()}" for s, m in keys},
    evidence=APPLIED,
    caption=f"LE and HALE at 20 for every pair of classes. Years. {setting}",
)

# %% [markdown] tags=["page-only"]
# {doc}`The next chapter <cohort_hale>` compares these years with the published ones.
# [The appendix](#disease-model-appendix) draws every disease, and checks our inputs against
# the paper's list.

# %% [markdown]
# ## What it means
#
# From a population's rates, its shares in each class and their relative risks, the model builds a
# life for people whom no register follows. It shares out the incidence, lets prevalence grow from
# it year by year, and lets the prevalence set the deaths. Its diseases arise from today's
# incidence, whereas a survey's prevalence carries the past as well.
#
# The price is a list of assumptions. Nobody changes class, rates stay as they are for a century,
# diseases do not cause each other, and the relative risks are taken to be causal. The inputs are
# uncertain too, and {doc}`a later chapter <uncertainty>` gives the results intervals.
#
# ## Exercises
#
# **1.** Add the missing arrow. Write `settle(incidence, remission)`, which starts with nobody ill
# and returns the prevalence after 100 yearly steps, for a disease that kills nobody. Where does the
# prevalence settle with an incidence of 0.02 and a remission rate of 0.18?

# %% [markdown] tags=["hint"]
# Start from the line of `follow` that changes `ill`. There is no excess mortality now, and each
# year `remission * ill` recover.


# %% tags=["solution"]
def settle(incidence, remission):
    ill = 0.0
    for _ in range(100):
        ill += incidence * (1 - ill) - remission * ill
    return ill


print(f"It settles at {settle(0.02, 0.18):.3f}.")

# %% [markdown] tags=["solution"]
# The prevalence comes to rest where as many recover as fall ill.

# %% [markdown] tags=["check"]
# You should get {eval}`settle(0.02, 0.18):.3f`, which is `incidence / (incidence + remission)`.

# %% [markdown]
# **2.** A new drug halves the excess mortality in the town's `rates`, from 0.04 to 0.02. What
# happens to the share alive at 80, and to the prevalence among them? Guess before you compute.

# %% [markdown] tags=["hint"]
# `rates.assign(excess=...)` makes a changed copy. Give it to `follow`, and compare with `ours`.

# %% tags=["solution"]
treated = follow(rates.assign(excess=0.02))
for column in ("alive", "ill"):
    print(f"{column}: from {ours[column][80]:.3f} to {treated[column][80]:.3f}")

# %% [markdown] tags=["solution"]
# Both rise. Patients live longer, so there are more of them. A rising prevalence can be a sign of
# better care.

# %% [markdown] tags=["check"]
# With the drug, the prevalence at 80 is {eval}`treated["ill"][80]:.3f`.

# %% [markdown]
# **3.** The paper's own equation for prevalence has no remission, though RIVM's inputs do. Set the
# column `remission` of `dutch.diseases` to 0. Under the chapter's `conventions`, what happens to
# the HALE at 20 of healthy-living men?

# %% [markdown] tags=["hint"]
# Make the new table with `assign`, and a new population with `dutch.replace(diseases=...)`. Then
# call `hale.cohort.expectancy` as we did for `years`.

# %% tags=["solution"]
incurable = dutch.replace(diseases=dutch.diseases.assign(remission=0))
worse = hale.cohort.expectancy(incurable, cohorts, ages=20, conventions=conventions)
after = worse.query("sex == 'male'").set_index("cohort")["hale"]["healthy"]
print(f"From {men['hale']['healthy']:.1f} to {after:.1f} years.")

# %% [markdown] tags=["solution"]
# Without remission, every episode of back pain lasts for life. That is why we keep it in the model.

# %% [markdown] tags=["check"]
# You should get {eval}`after:.1f` years.

# %% [markdown] tags=["replication"]
# ## Appendix: the inputs and the paper's equations
#
# (disease-model-appendix)=
# ### Every disease
#
# The first figure shows what goes into the model. Where a disease's prevalence lies far above its
# new cases, people live with it for many years. Where the two are close, they soon die or recover.

# %% tags=["remove-input", "replication"]
page.figure(
    cohort_figures.small_multiples(
        model,
        {
            title: (1000 * values[:, :, 0, :, 0], colour)
            for title, values, colour in [
                ("Prevalence", model.related.prevalence, style.ORANGE),
                ("New cases a year", model.incidence, style.BLUE),
                ("Deaths a year", model.cause_mortality, style.PURPLE),
            ]
        },
        "Per 1,000 people (log scale)",
        log=True,
    ),
    "dutch-disease-inputs",
    evidence=APPLIED,
    caption=f"Each disease in the whole population. {data.place}. The oldest band's rates hold "
    "for all later ages. A line is missing where the input is 0 or below the scale.",
    alt=f"{len(names)} small charts of prevalence, incidence and deaths against age, for men and "
    "for women, on one logarithmic scale.",
)
agreement = page.verdict(
    "The paper's Table A1 marks which disease goes with which risk factor, and our inputs agree "
    f"with {(links == printed).sum(axis=None)} of its {printed.size} cells."
)

# %% [markdown] tags=["replication"]
# {eval}`agreement` The second figure shows what comes out: the course of each disease in the three
# cohorts.

# %% tags=["remove-input", "replication"]
modelled = live(model, COHORTS, CONVENTIONS[conventions]).course.prevalence[..., 0]
page.figure(
    cohort_figures.small_multiples(
        model,
        {
            label(code): (100 * modelled[:, :, c], style.LINES[code][0])
            for c, code in enumerate(COHORTS)
        },
        "% of the living who have the disease",
        log=False,
    ),
    "dutch-cohort-prevalence",
    evidence=APPLIED,
    caption=f"Each disease in the three cohorts. {setting} Each panel has its own scale. Where a "
    "risk factor has no effect, its cohort's line is hidden under the healthy-living one.",
    alt=f"{len(names)} small charts of prevalence against age, for healthy-living, smoking and "
    "obese men and women.",
)

# %% [markdown] tags=["replication"]
# ### The equations in full
#
# With two risk factors, equation {eq}`baseline-incidence` divides by both average relative risks
# (the paper's B2.2). Take a cohort in smoking class $c$ and BMI class $k$. For each disease $j$,
# with its own rates and risks, and for the survivors,
#
# $$
# \begin{aligned}
# \frac{dp_j}{dt} = {} & (i_0 \mathit{RR}_c \mathit{RR}_k - \mathit{em}_j \, p_j)(1 - p_j) \\
# & - \mathit{rem}_j \, p_j, \\
# \frac{dl}{dt} = {} & -\Bigl(m^\text{oc}_0 \, \mathit{RR}^\text{oc}_c \, \mathit{RR}^\text{oc}_k \\
# & \qquad + \sum_j \mathit{am}_j \, p_j\Bigr) \, l.
# \end{aligned}
# $$
#
# The first is the paper's equation 3, with remission $\mathit{rem}$ added. The second is its
# equation 4, with {doc}`a minus sign that it lacks <../book/errata>`. There $\mathit{am}$ is
# attributed mortality, and $m^\text{oc}_0$ is the healthy living's death rate from other causes.
# `hale` solves them by the Runge-Kutta method, or in yearly steps under `"program"`.
#
# The relative risks for other causes, $\mathit{RR}^\text{oc}$, come from subtraction (B3.3). Share
# out the deaths from all causes among the classes, and then the deaths from each disease. Take the
# second from the first, and compare what is left with the never smokers'.


# %% tags=["hide-input", "replication"]
def men_of_60(values):
    """One of the model's arrays at one age and sex, by disease and class."""
    return values[SIXTY, :, :, 0, 0]


base, factor = baseline(model, PAPER), model.factors["smoking"]
mix, all_deaths = men_of_60(factor.shares)[0], men_of_60(model.mortality).item()
from_all = share_out(all_deaths, mix, men_of_60(factor.death_risk)[0])
each = zip(men_of_60(base.disease_deaths), men_of_60(factor.disease_risk), strict=True)
from_diseases = sum(share_out(deaths, mix, rr) for deaths, rr in each)
left = from_all - from_diseases

page.table(
    pd.DataFrame(
        {
            "share": 100 * mix,
            "all": 1000 * from_all,
            "diseases": 1000 * from_diseases,
            "other": 1000 * left,
            "by_hand": left / left[0],
            "from_hale": men_of_60(base.other_risks["smoking"])[0],
        },
        pd.Index([code.capitalize() for code in factor.classes], name="class"),
    ),
    "dutch-other-causes",
    rows="Smoking",
    columns={
        "share": Column("% of men", 0),
        "all": Column("Deaths per 1,000 a year: All causes", 2),
        "diseases": Column("Deaths per 1,000 a year: The diseases", 2),
        "other": Column("Deaths per 1,000 a year: Other causes", 2),
        "by_hand": Column("RR for other causes: By hand", 2),
        "from_hale": Column("RR for other causes: From hale", 2),
    },
    evidence=APPLIED,
    caption=f"Deaths of men aged 60, by smoking class (the paper's Appendix B). {data.place}. "
    "The paper's equations.",
)
healthy_rate = 1000 * men_of_60(baseline_mortality(model)).item()
in_excess = men_of_60(model.excess_mortality * model.related.prevalence) / all_deaths
registered = men_of_60(model.cause_mortality).sum() / all_deaths

# %% [markdown] tags=["replication"]
# The same steps for BMI give $m^\text{oc}_0$ (B3.7). They also give the healthy living a rate from
# all causes, here {eval}`healthy_rate:.2f` per 1,000 (B1.2). The model does not use that one. A
# cohort's deaths follow from its own prevalences, so its total rate need not be the same.
#
# These men also show why excess mortality cannot count the dead. Added up over the diseases, it
# comes to {eval}`in_excess.sum():.0%` of all their deaths, where the registers give those diseases
# {eval}`registered:.0%`. The excess of {eval}`in_sentence(names[in_excess.argmax()])` alone comes
# to {eval}`in_excess.max():.0%`. Check RIVM's excess mortality for diabetes against a study of
# patients before you quote it.
#
# ### What the curves change
#
# The public copy of RIVM's model has data files of 2005, which may differ from those that the
# authors used. Their licence is unclear, which is why the book carries curves in their place.
# {doc}`You can use the files themselves <../book/dutch_inputs>`, or your own. When we fitted the
# curves, we also ran the model on the files and kept its results.

# %% tags=["remove-input", "fold-tables", "replication"]
bundled = folders.load().population if inputs else model
on_files = results_on_rivm_files()
on_curves = pd.concat(
    {key: at_ages(live(bundled, COHORTS, c), AGES) for key, c in CONVENTIONS.items()},
    names=["conventions"],
)[["le", "hale"]]
sides = {"Curves": on_curves, "Files": on_files, "Change": on_curves - on_files}
page.table(
    pd.DataFrame(
        {
            f"{m}_{side.lower()}": frame[m].xs(
                (conventions, 20), level=["conventions", "age"]
            )
            for m in on_files
            for side, frame in sides.items()
        }
    ),
    "dutch-curves-and-files",
    rows="Cohort",
    columns={
        f"{m}_{side.lower()}": Column(
            f"{m.upper()}: {side}", 2, signed=side == "Change"
        )
        for m in on_files
        for side in sides
    },
    evidence=APPLIED,
    caption="LE and HALE at 20 on the bundled curves and on RIVM's files. Years. "
    f"{CONVENTION_NOTES[conventions]} This table never uses your own inputs.",
)
moved = sides["Change"].abs().max(axis=1).groupby("conventions").max().map(at_most)

# %% [markdown] tags=["replication"]
# At 20, 40 and 65, the curves move no LE or HALE by more than {eval}`moved["program"]` years under
# the program's conventions. The bound is {eval}`moved["recommended"]` under the recommended ones,
# and {eval}`moved["paper"]` under the paper's equations.
