# %% [markdown]
# # A model of diseases and years
#
# A survey can tell us how healthy today's smokers are. It cannot follow a 20-year-old who will
# smoke, or be obese, for the rest of a life. So {cite:t}`vanbaal2006` follow such people in a
# model: the Chronic Disease Model of RIVM, the Dutch public health institute.
#
# A {term}`risk factor` makes diseases more likely, and diseases both kill and disable. Our version
# of the model follows {glue:text}`diseases` diseases. In it a Dutch man of 20 who never smokes and
# keeps a normal weight can expect {glue:text}`opening_le` more years, worth
# {glue:text}`opening_hale` in full health. You will learn how to get rates for one kind of person
# from rates for everybody, how to carry a disease forward by a year, and how to add up what is
# left. You need {doc}`Sullivan's method <sullivan>` first.

# %% tags=["parameters"]
# The Dutch model's details: as we recommend, as in RIVM's program, or as in the paper's equations.
conventions = "program"  # recommended | program | paper
# A folder with RIVM's raw files, or with tables that replace the bundled ones.
inputs = ""  # folder

# %% tags=["hide-input"]
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

import hale
from hale.cohort.baseline_rates import baseline, baseline_mortality
from hale.cohort.conventions import CONVENTIONS, PAPER
from hale.cohort.epidemiology import DISEASE
from hale.cohort.lives import live
from hale.cohort.study import AGES, COHORTS, at_age, at_ages
from hale.datasets.dutch import folders as netherlands
from hale.datasets.dutch.curves import results_on_rivm_files
from hale.publishing.chapters import cohort_figures
from hale.publishing.chapters.cohort_words import (
    CONVENTION_NOTES,
    IN_WORDS,
    disease,
    in_sentence,
)
from hale.publishing.chapters.van_baal_tables import TABLE_A1
from hale.publishing.page import APPLIED, REPRODUCED, Column, Page, style
from hale.publishing.page.published_tables import published
from hale.publishing.page.words import at_most, label, number, percent, years_more

data = netherlands.load(inputs)
page = Page("disease_model", globals(), incidental=["inputs"] if data.exact else [])
page.notes(data.notes)
data.save(Path("results", "dutch-inputs"))
population, names = data.population, data.population.related.names
smoking, bmi = population.factors["smoking"], population.factors["bmi"]
setting = f"{data.place}. {CONVENTION_NOTES[conventions]}"
example = names.index("diabetes") if "diabetes" in names else 0
SIXTY = population.ages.index(60)


def men_of_60(values):
    """One of the model's arrays at one age and sex, by disease and class."""
    return values[SIXTY, :, :, 0, 0]


# %% [markdown]
# ## Risk factors and their diseases
#
# Everyone is in one of three smoking classes: never, current or former. Everyone is also in one of
# three classes of body mass index (BMI): normal (under 25), overweight, or obese (30 or more). A
# class multiplies the **{term}`incidence`** of a disease, the rate of new cases, by a
# {term}`relative risk` $\mathit{RR}$. A *class* here is what the Danish study called a category.

# %% tags=["hide-input"]
risks, links = {}, {}
for link, factor, chosen in [
    ("smoking", smoking, "current"),
    ("obesity", bmi, "obese"),
]:
    risk = factor.disease_risk[:, :, factor.classes.index(chosen), :, 0]
    affected = (risk != 1).any(axis=0)
    links[link] = affected.any(axis=1).astype(int)
    for s, sex in enumerate(population.sexes):
        risks[f"{link}_{sex}"] = np.where(affected[:, s], risk[SIXTY, :, s], np.nan)
page.table(
    pd.DataFrame(risks, pd.Index(map(disease, names), name="disease")),
    "dutch-relative-risks",
    rows="Disease",
    columns={
        f"{link}_{sex}": f"{title}: {label(sex)}"
        for link, title in [("smoking", "Current smokers"), ("obesity", "Obese people")]
        for sex in population.sexes
    },
    evidence=REPRODUCED,
    caption="The diseases that the model follows (the paper's Table A1), with their relative "
    f"risks at age 60. {data.place}. A dash means no effect at any age. COPD is chronic "
    "obstructive lung disease. The paper prints only the pattern, not the risks. The bundled "
    "risks are smoothed over age and can be a tenth or more off RIVM's, so do not quote them.",
)
printed = published(TABLE_A1).set_index("disease")
links = pd.DataFrame(links, names).reindex(printed.index, fill_value=0)
page.save_twin(links, TABLE_A1)
page.quote(
    diseases=len(names),
    example=in_sentence(names[example]),
    links=page.verdict(
        "The paper marks which disease goes with which risk factor, and our inputs agree with "
        f"{(links == printed).sum(axis=None)} of its {printed.size} cells."
    ),
)

# %% [markdown]
# {glue:text}`links` The model also needs each disease's incidence, its {term}`prevalence` (now the
# share of people who are *ill* with it) and its deaths, at every age.

# %% tags=["hide-input"]
page.figure(
    cohort_figures.small_multiples(
        population,
        {
            name: (1000 * values[:, :, 0, :, 0], colour)
            for name, values, colour in [
                ("Prevalence", population.related.prevalence, style.ORANGE),
                ("New cases a year", population.incidence, style.BLUE),
                ("Deaths a year", population.cause_mortality, style.PURPLE),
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

# %% [markdown]
# Compare the prevalence with the new cases. Where it lies far above them, people live with the
# disease for many years. Where the two are close, they soon die or recover.
#
# :::{note}
# We could not get the paper's own input file. Ours come from a public copy of the same model, with
# data files of 2005, which may differ from those the authors used. Its licence is unclear, so the
# book carries smooth curves fitted to those files. Nothing is fitted to the paper's results.
# {doc}`You can use the files themselves <../book/dutch_inputs>`, or your own.
# :::
#
# ## From everybody to the healthy living
#
# Registers count new cases among everybody. We need the incidence $i_0$ of people who
# {term}`live healthily <healthy living>`: never smokers of normal weight. The paper assumes that
# smoking and weight are independent, and that their relative risks multiply. The observed incidence
# $i$ is then $i_0$ times the two average relative risks, so
#
# $$
# i_0 = \frac{i}{\sum_c s_c \mathit{RR}_c \; \sum_k s_k \mathit{RR}_k},
# $$ (baseline-incidence)
#
# where $s_c$ and $s_k$ are the shares of people in smoking class $c$ and BMI class $k$ (equation
# B2.2 of the paper's appendix). Here it is by hand, for {glue:text}`example` in men of 60.

# %% tags=["hide-input"]
# The inputs for the steps by hand. `hale`'s own answers are by the paper's equations.
i, em, rem = (
    men_of_60(rates)[example, 0]
    for rates in (
        population.incidence,
        population.excess_mortality,
        population.remission,
    )
)
factors = {
    name: (men_of_60(factor.shares)[0], men_of_60(factor.disease_risk)[example])
    for name, factor in population.factors.items()
}
rr_obese = factors["bmi"][1][bmi.classes.index("obese")]
base, by_equations = baseline(population, PAPER), live(population, COHORTS, PAPER)
hale_i0 = men_of_60(base.incidence)[example, 0]
obese = list(COHORTS).index("obese")
p, hale_p = by_equations.course.prevalence[SIXTY : SIXTY + 2, example, obese, 0, 0]

# %%
i0 = i
for name, (shares, relative_risks) in factors.items():
    average = (shares * relative_risks).sum()
    print(f"{i0:.5f} ÷ {average:.2f}, the average RR for {name}")
    i0 = i0 / average
print(f"By hand: {i0:.5f}. From hale: {hale_i0:.5f}")

# %% [markdown]
# ## A disease, one year at a time
#
# Now follow a **{term}`cohort`**: people of one age and sex who stay in their classes for life.
# Among those still alive, new cases push a disease's prevalence $p$ up. Two things pull it down.
# Patients die faster than other people, by the **{term}`excess mortality`** $\mathit{em}$, and some
# recover, at the **{term}`remission`** rate $\mathit{rem}$. With $i_0$ and the relative risks for
# disease $j$, its prevalence changes each year by
#
# $$
# \begin{aligned}
# \frac{dp_j}{dt} = {} & (i_0 \mathit{RR}_c \mathit{RR}_k - \mathit{em}_j \, p_j)(1 - p_j) \\
# & - \mathit{rem}_j \, p_j.
# \end{aligned}
# $$ (prevalence-change)
#
# Only the share $1 - p_j$ can still fall ill. The same factor damps the deaths, because a patient
# who dies leaves the living as well as the ill.
#
# This is the paper's equation 3, with remission added. RIVM's inputs have it, and without it nobody
# would ever get over low back pain. Take the same disease in obese men, from 60 to 61.

# %%
change = (i0 * rr_obese - em * p) * (1 - p) - rem * p
print(f"By hand: from {p:.4f} to {p + change:.4f}. From hale: to {hale_p:.4f}")

# %% [markdown]
# By hand we kept the first moment's slope for the whole year. `hale` uses the Runge-Kutta method,
# which lets the slope change on the way.
#
# ## Who dies, and of what
#
# Excess mortality will not do for counting the dead. A patient with diabetes who dies of a heart
# attack is in the excess of both diseases. So the model gives each death one cause. A disease's
# **{term}`attributed mortality`** $\mathit{am}$ is its registered death rate divided by its
# prevalence, and the rest of the deaths are from **other causes**. The healthy living die of those
# at the rate $m^\text{oc}_0$, and each class has a relative risk for them too. The survivors $l$
# fall by
#
# $$
# \frac{dl}{dt} = -\Bigl(m^\text{oc}_0 \, \mathit{RR}^\text{oc}_c \, \mathit{RR}^\text{oc}_k
#   + \sum_j \mathit{am}_j \, p_j\Bigr) \, l.
# $$ (cohort-survival)
#
# That is the paper's equation 4, with {doc}`a minus sign that it lacks <../book/errata>`. The
# relative risks for other causes come from subtraction (its B3.3). Studies tell us each class's
# death rate from all causes. Take away its deaths from the diseases, and compare what is left with
# the never smokers'. The table does so from left to right.

# %% tags=["hide-input"]
shares = men_of_60(smoking.shares)[0]
rr_all, rr_each = men_of_60(smoking.death_risk)[0], men_of_60(smoking.disease_risk)
m = men_of_60(population.mortality).item()

from_all = m * rr_all / (rr_all @ shares)
from_diseases = (men_of_60(base.disease_deaths)[:, 0] / (rr_each @ shares)) @ rr_each
left = from_all - from_diseases

page.table(
    pd.DataFrame(
        {
            "share": 100 * shares,
            "all": 1000 * from_all,
            "diseases": 1000 * from_diseases,
            "other": 1000 * left,
            "by_hand": left / left[0],
            "from_hale": men_of_60(base.other_risks["smoking"])[0],
        },
        pd.Index([name.capitalize() for name in smoking.classes], name="class"),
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
    "The equations as printed.",
)
page.quote(
    mixed=number(1000 * from_all @ shares, 2),
    observed=number(1000 * m, 2),
    healthy_rate=number(1000 * men_of_60(baseline_mortality(population)).item(), 2),
)

# %% [markdown]
# Mixed by their shares, the classes die at {glue:text}`mixed` per 1,000, and the population's rate
# is {glue:text}`observed`. Nobody has been lost or counted twice.
#
# The same steps for BMI give $m^\text{oc}_0$ (B3.7). They also give the healthy living a rate from
# all causes, {glue:text}`healthy_rate` per 1,000 (B1.2). The model does not use that one. A
# cohort's deaths from the diseases follow from its own prevalences, so its total rate need not be
# the same.
#
# ## Whole lives
#
# We now run both equations from 20 to 120 for three cohorts. One lives healthily, one smokes at a
# normal weight, and one is obese and never smokes. All start with the population's prevalences.
#
# Equations leave details open, and we call our choices for those **{term}`conventions`**. There are
# {doc}`three sets <../book/api/cohort>`. The steps above used `paper`, which stays close to the
# paper's equations. The set `program` imitates RIVM's program, faults included, and we need it to
# regenerate the paper's tables. It counts a year in full for all who start it, for example, which
# adds about half a year to a life. For new questions we use `recommended`. From here on this run
# uses {glue:text}`conventions`.

# %%
lives = live(population, COHORTS, CONVENTIONS[conventions])

# %% tags=["hide-input"]
prevalence = lives.course.prevalence[..., 0]
page.figure(
    cohort_figures.small_multiples(
        population,
        {
            label(cohort): (100 * prevalence[:, :, c], style.LINES[cohort][0])
            for c, cohort in enumerate(COHORTS)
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
counted = population.unrelated.prevalence * (
    1 - lives.conventions.no_repeats * population.repeated
)
healthy_p, _, obese_p = prevalence[SIXTY, example, :, 0]
page.quote(
    conventions=IN_WORDS[conventions],
    healthy_p=percent(healthy_p),
    obese_p=percent(obese_p),
    unrelated=int(counted.any(axis=(0, 2, 3, 4)).sum()),
)

# %% [markdown]
# At 60, {glue:text}`obese_p` of the obese men have {glue:text}`example`, against
# {glue:text}`healthy_p` of the healthy living.
#
# To turn diseases into health, each gets a **{term}`disability weight`** $w_j$ from 0 (no loss) to
# 1 (as bad as death). The model takes diseases to be independent, and lets each remove its share of
# the health that the others leave. That gives the mean {term}`utility` of those alive at age $y$,
# which the paper calls the **{term}`health state valuation`** (its equation 2). The sign $\prod$
# multiplies over the diseases:
#
# $$
# \bar u_y = \prod_j (1 - p_j \, w_j).
# $$ (health-state-valuation)
#
# The product also covers {glue:text}`unrelated` **{term}`unrelated <unrelated diseases>`**
# conditions, which the model links to no risk factor. Every cohort has the population's prevalence
# of them.
#
# **Health-adjusted life expectancy** ({term}`HALE`) is the sum of the years lived, each weighted by
# its valuation (the paper's equation 1):
#
# $$
# \mathit{HALE}_x = \frac{1}{l_x} \sum_{y \ge x} L_y \, \bar u_y.
# $$ (cohort-hale-sum)
#
# Without the weights it is life expectancy ({term}`LE`). We have met this sum before: it is
# {doc}`Sullivan's <sullivan>`, on prevalences that were modelled and not surveyed. A HALE that is
# built from diseases in this way is also called disability-adjusted life expectancy ({term}`DALE`).

# %%
by_age = lives.table().loc[0]  # 0 is the first scenario, and here the only one
men = by_age.xs(("male", "healthy"), level=["sex", "cohort"])
table = pd.DataFrame({"lx": men["alive"], "Lx": men["years"]})
summed = hale.sullivan(table, utility=men["health"])
print(f"From hale.sullivan: {summed['he'][20]:.2f} years")
print(f"From the cohort model: {men['hale'][20]:.2f} years")

# %% [markdown]
# The paper reports three cohorts. The same model gives one for every pair of classes.

# %% tags=["hide-input"]
pairs = list(product(smoking.classes, bmi.classes))
every = {f"{s}, {b}".capitalize(): {"smoking": s, "bmi": b} for s, b in pairs}
for name, factor in population.factors.items():
    if name not in ("smoking", "bmi"):
        every |= {f"{name}, {c}": {name: c} for c in factor.classes[1:]}
results = at_age(live(population, every, CONVENTIONS[conventions]))
page.table(
    pd.DataFrame(
        {f"{s}_{m}": results[m][s] for s in population.sexes for m in ("le", "hale")}
    ),
    "dutch-all-classes",
    rows="Smoking and weight",
    columns={
        f"{s}_{m}": f"{label(s)}: {m.upper()}"
        for s in population.sexes
        for m in ("le", "hale")
    },
    evidence=APPLIED,
    caption=f"LE and HALE at 20 for every pair of classes. Years. {setting} A former smoker has "
    "the average risks of former smokers all through life, so those rows do not show what "
    "quitting gains.",
)
by_class = results["hale"]["male"]
page.quote(
    opening_le=men["le"][20],
    opening_hale=men["hale"][20],
    both=years_more(by_class["Current, obese"] - by_class.iloc[0]),
)

# %% [markdown]
# A man who both smokes and is obese has {glue:text}`both` in full health than one who lives
# healthily. That figure leans hardest on the assumption that relative risks multiply.
#
# ## What the curves change
#
# Our inputs are smooth curves in place of RIVM's files. Does that matter? When we fitted them, we
# also ran the model on RIVM's files and kept its results.

# %% tags=["hide-input", "fold-tables"]
curves, on_files = netherlands.load().population, results_on_rivm_files()
on_curves = pd.concat(
    {name: at_ages(live(curves, COHORTS, c), AGES) for name, c in CONVENTIONS.items()},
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
moved = sides["Change"].abs().max(axis=1).groupby("conventions").max()
page.quote(**{f"moved_{name}": at_most(gap) for name, gap in moved.items()})

# %% [markdown]
# At 20, 40 and 65, the curves move no LE or HALE by more than {glue:text}`moved_program` years
# under the program's conventions, {glue:text}`moved_recommended` under the recommended ones, or
# {glue:text}`moved_paper` under the paper's equations.
#
# ## What it means
#
# From population rates, class shares and relative risks, the model builds a life for people whom no
# register follows. Its diseases arise from today's incidence, whereas a survey's prevalence carries
# the past as well.
#
# The price is a list of assumptions. Nobody changes class, rates stay as they are for a century,
# diseases do not cause each other, and the relative risks are taken to be causal. We take RIVM's
# rates as they are, though its excess mortality for diabetes looks very high (exercise 3). The
# paper's results come with no intervals, which {doc}`a later chapter <uncertainty>` adds.
# {doc}`The next chapter <cohort_hale>` sets them beside the paper's.
#
# ## Exercises
#
# **1.** A disease has an incidence of 0.02 and a remission rate of 0.18, and kills nobody. At what
# prevalence does equation {eq}`prevalence-change` come to rest?

# %% tags=["solution"]
p = 0.0
for _ in range(100):
    p += 0.02 * (1 - p) - 0.18 * p
print(f"Stepping gives {p:.3f}. At rest, p = i / (i + rem) = {0.02 / 0.2:.3f}.")

# %% [markdown]
# **2.** Run the paper's equation 3 exactly as printed, with no remission. What happens to HALE?

# %% tags=["solution"]
no_recovery = replace(population, remission=0 * population.remission)
moves = at_age(live(no_recovery, COHORTS, PAPER))["hale"] - at_age(by_equations)["hale"]
print(
    f"It changes by {moves.min():+.1f} to {moves.max():+.1f} years, by cohort and sex."
)
print("Every episode of back pain, for one, now lasts for life.")

# %% [markdown]
# **3.** Why not count the dead with excess mortality? Add up $\mathit{em}_j \, p_j$ over the
# diseases for men of 60, and compare it with their registered deaths.

# %% tags=["solution"]
excess = population.excess_mortality * population.related.prevalence
for name, rates in [("Excess", excess), ("Registered", population.cause_mortality)]:
    total = men_of_60(rates.sum(DISEASE, keepdims=True)).item()
    print(f"{name} deaths from the diseases: {total / m:.0%} of all deaths")
print("Patients die of many things, so one death can be in several diseases' excess.")
own = men_of_60(excess)[example].item()
print(f"But {in_sentence(names[example])} alone gives {own / m:.0%}.")
print("Check an excess rate against a study of patients before you quote it.")
