# %% [markdown]
# # 3. The Peto-Lopez method: how many years does smoking cost?
#
# Two Danish men are 20 years old in the early 1990s. One will never smoke, and the other will smoke
# heavily all his life. We would like a {term}`life table` for each, but a death certificate does
# not say who smoked. {cite:t}`bronnum2001` found a way round this, and we follow it here.
#
# In our calculation the first man has {eval}`at_20["never"]["male"]:.1f` years ahead of him, and
# the second has {eval}`at_20["never"]["male"] - at_20["heavy"]["male"]:z.1f` fewer.
#
# You will learn how lung cancer reveals a population's smoking, how to take smoking out of its
# {term}`death rates <death rate>`, and how to check the result. You need
# {doc}`the life table <life_tables>` first.

# %% tags=["parameters"]
# Ex-smokers' death rate, as a multiple of never smokers'.
rr_ex = 1.1  # 1 to 10
# Moderate smokers' (1-14 g of tobacco a day), as a multiple of never smokers'.
rr_moderate = 1.3  # 1 to 10
# Heavy smokers' (15 g a day or more), as a multiple of never smokers'.
rr_heavy = 2.2  # 1 to 10
# Use the conservative fraction, which halves the excess risk of every cause
# but lung cancer.
conservative = True
# How the method is read. "revised" compares CPS-II's band 35-59 with ages 45-59,
# and gives no excess risk under 35. "plain" does neither.
reading = "revised"  # revised | plain
# A folder of your own files, which replace the bundled ones of the same name.
inputs = ""  # folder

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import seaborn as sns

import hale

hale.plot.use_style()

# %% tags=["remove-cell"]
from hale.core.bands import band_labels, regroup
from hale.datasets import danish as denmark
from hale.publishing.chapters import danish_controls
from hale.publishing.page import APPLIED, RECONSTRUCTED, Column, Page
from hale.publishing.page.published_tables import printed_for, published
from hale.publishing.page.words import at_most, label

page = Page("danish_life_tables", globals())
data = denmark.load(inputs)
page.notes(data.notes)
PRINTED = published("bronnum-hansen-2001-tables-1-2")
KEYS = ["sex", "age", "smoking"]

# %% [markdown]
# ## From lung cancer to four life tables
#
# Lung cancer is rare among people who never smoked and many times more common among those who did.
# So a country's lung cancer rate records how much its people have smoked, for how long, and how
# deeply they inhaled. {cite:t}`peto1992` saw that this record can tell us how many deaths from
# *other* causes are due to smoking too. Their idea is known as the **{term}`Peto-Lopez method`**.
#
# The Danish study goes on from there. Take those deaths away, and what remains is how never smokers
# die. Smokers die at some multiple of that rate. There are four steps in all.
#
# ![Four steps. The country's lung cancer rate, placed between those of never smokers and smokers in
# a US study, gives the synthetic prevalence. That study's relative risks turn it into the fraction
# of deaths due to smoking. Taking that fraction out of the death rate leaves the never smokers'
# rate. Multiples of it give life tables for never, ex, moderate and heavy
# smokers.](../book/diagrams/diagram-peto-lopez.svg)
#
# We need two sets of data. One is Denmark's deaths by cause in 1991–95, with the
# {term}`person-years` lived at each age. The other is the yardstick: **CPS-II**, the American
# Cancer Society's second Cancer Prevention Study, which did know who smoked.
#
# :::{note}
# The authors did not publish their inputs, so ours are stand-ins. The deaths and person-years are
# from the Danish register. The bundled split by cause comes from smooth curves fitted to WHO's
# counts. The CPS-II figures are second-hand, and we have not checked them against Peto's paper.
# {doc}`The data page <../book/data>` has the details.
# :::

# %%
deaths = hale.datasets.danish_deaths(inputs).fillna(0)  # causes are blank under 35
cps2 = hale.datasets.cps2(inputs, corrected=reading == "revised")


def of_sex(frame, sex):
    """The rows for one sex, indexed by age."""
    return frame.query("sex == @sex").drop(columns="sex").set_index("age")


# %% [markdown]
# Every step is taken separately for each sex and age band. We shall follow one band through them,
# the men aged 60–64. `band` has their person-years and deaths, and `study` is CPS-II's row for the
# same ages. Among the causes, `copd` is chronic obstructive lung disease, and
# `upper_aerodigestive_cancer` is cancer of the mouth, throat and oesophagus.

# %%
men = of_sex(deaths, "male").loc[20:]
band = men.loc[60:64].sum()
study = of_sex(cps2, "male").loc[60]
print(band.round().astype(int).to_string())

# %% [markdown]
# ## Step 1: how much have they smoked?
#
# CPS-II gives a lung cancer death rate for its never smokers, and a far higher one for its smokers.
# The Danish rate, $m^\text{lung}$, normally lies between them. We ask what mix of the two groups
# would have just that rate. The share of smokers in the mix is the
# **{term}`synthetic prevalence`**:
#
# $$
# P = \frac{m^\text{lung} - m^\text{lung}_\text{never}}
#     {m^\text{lung}_\text{smoker} - m^\text{lung}_\text{never}}.
# $$ (synthetic-prevalence)
#
# So $P$ is 0 where people have no more lung cancer than never smokers, and 1 where they have as
# much as CPS-II's smokers. In code, with all three rates per 100,000 person-years:


# %%
def prevalence(band, study):
    observed = 100_000 * band["lung_cancer"] / band["person_years"]
    never, smoker = study["lung_never_per_100000"], study["lung_smoker_per_100000"]
    return max(0, (observed - never) / (smoker - never))


P = prevalence(band, study)
print(f"P = {P:.3f}")

# %% [markdown]
# These men have as much lung cancer as if {eval}`P:.0%` of them were CPS-II smokers. That is a
# measure of the harm done so far, and not the share who smoke today. A man who stopped last year
# still adds to it, and one who started last year does not.
#
# `hale.smoking.synthetic_prevalence` does this in each of CPS-II's bands. Our result is in the
# men's row for age 60.

# %% tags=["remove-output"]
sexes = {"male": "Men", "female": "Women"}
lung = {}
for sex in sexes:
    lung[sex] = hale.smoking.synthetic_prevalence(
        of_sex(deaths, sex), of_sex(cps2, sex)
    )
pd.concat(lung).round(2)

# %% tags=["remove-input"]
page.table(
    pd.concat(
        {s: t.set_axis(band_labels(t.index)) for s, t in lung.items()},
        names=["sex", "ages"],
    ),
    "danish-synthetic-prevalence",
    rows="Ages",
    columns={
        "observed": Column("Lung cancer deaths per 100,000: Observed", 0),
        "never": Column("Lung cancer deaths per 100,000: CPS-II never smokers", 0),
        "smoker": Column("Lung cancer deaths per 100,000: CPS-II smokers", 0),
        "prevalence": Column("Synthetic prevalence, P", 2),
    },
    evidence=RECONSTRUCTED,
    caption=f"The synthetic prevalence of smoking (the paper's Appendix 1). {data.place}."
    + "".join(
        f" For {label(row.sex).lower()}, the first observed rate is from age {row.compare_from}."
        for row in cps2.query("compare_from > age").itertuples()
    ),
)

# %% [markdown]
# We have made a choice at each end of the table. To judge by their lung cancer rates, CPS-II's
# people of 35–59 were older than the Danes of that band. So by default we compare them with Danes
# of 45–59. And from 80, where causes of death are less certain, we repeat the band before.
#
# ## Step 2: which deaths are due to smoking?
#
# For lung cancer it is simple: every death above the never smokers' rate is put down to smoking.
#
# For another cause we use CPS-II's **{term}`relative risk`**, $\mathit{RR}$, which is the smokers'
# death rate divided by the never smokers'. Suppose that half of a population smokes, and that
# smoking triples the risk. Where there would have been 100 deaths there are now 50 + 150 = 200, and
# half of them are due to smoking. In general, smoking multiplies the deaths by
# $1 + P(\mathit{RR} - 1)$. The share that it has caused is the **{term}`attributable fraction`**:
#
# $$
# F = \frac{P(\mathit{RR} - 1)}{1 + P(\mathit{RR} - 1)}.
# $$ (attributable-fraction)
#
# But smokers also differ from other people in drink, diet and income. So that smoking is not blamed
# for those, Peto and colleagues first halve the **{term}`excess risk`**, $\mathit{RR} - 1$. We call
# their fraction *conservative*, and the one above *plain*. The parameter `conservative` chooses
# between them. We try it on vascular deaths, such as heart attacks and strokes.


# %%
def fraction(P, rr):
    excess = P * (rr - 1)
    if conservative:
        excess = excess / 2
    return excess / (1 + excess)


print(f"Relative risk: {study['rr_vascular']:.2f}")
print(f"Due to smoking: {fraction(P, study['rr_vascular']):.1%}")

# %% [markdown]
# Now we add up smoking's deaths over lung cancer and the six other causes, and divide by all
# deaths. That gives one $F$ for the whole band, the $F$ of the diagram. Cirrhosis, accidents and
# violence are not among the six, so none of those is blamed on smoking.

# %%
causes = men.columns.drop(["person_years", "all_causes", "lung_cancer"])


def due_to_smoking(band, study):
    """The fraction of all the band's deaths that is due to smoking."""
    anyway = band["person_years"] * study["lung_never_per_100000"] / 100_000
    due = max(0, band["lung_cancer"] - anyway)
    for cause in causes:
        due += band[cause] * fraction(prevalence(band, study), study[f"rr_{cause}"])
    return due / band["all_causes"]


# %% [markdown]
# `hale.smoking.smoking_fractions` computes this fraction for each age, in its column `all_causes`.
# It blames no death under 35 on smoking. To compare it with ours, we average it over the deaths at
# 60–64.

# %%
fractions = hale.smoking.smoking_fractions(
    men, of_sex(cps2, "male"), conservative=conservative
)
F = fractions["all_causes"]
in_band = np.average(F.loc[60:64], weights=men["all_causes"].loc[60:64])
print(f"F: ours {due_to_smoking(band, study):.3f}, hale {in_band:.3f}")

# %% [markdown]
# What does that come to in the whole country? `hale.smoking.attributable_deaths` counts the deaths
# due to smoking by sex, age and cause. We add them up from age 35, once with each kind of fraction.

# %% tags=["remove-output"]
totals = pd.DataFrame()
for kind, halve in {"conservative": True, "plain": False}.items():
    due = hale.smoking.attributable_deaths(deaths, cps2, conservative=halve)
    sums = due.query("age >= 35").groupby(["sex", "cause"], sort=False).sum()
    totals["deaths"], totals[kind] = sums["deaths"], sums["attributable"]
    totals[f"{kind}_percent"] = 100 * sums["attributable"] / sums["deaths"]
totals.round()

# %% tags=["remove-input"]
page.table(
    totals,
    "danish-smoking-deaths",
    rows="Cause",
    columns={
        "deaths": Column("Deaths", -1),
        "conservative": Column("Due to smoking, conservative: Deaths", -1),
        "conservative_percent": Column("Due to smoking, conservative: %", 0),
        "plain": Column("Due to smoking, plain: Deaths", -1),
        "plain_percent": Column("Due to smoking, plain: %", 0),
    },
    evidence=APPLIED,
    caption=f"Deaths due to smoking, by cause. {data.place}, from age 35: estimates "
    "for the whole period, to the nearest ten. All causes includes those that smoking is not "
    "blamed for. The paper has no such table.",
)

# %% [markdown]
# Even the conservative fraction blames smoking for
# {eval}`totals["conservative_percent"]["male", "all_causes"]:.0f`% of men's deaths from 35, and
# {eval}`totals["conservative_percent"]["female", "all_causes"]:.0f`% of women's. Notice that a
# small fraction of a common cause, such as vascular disease, can still be a great many deaths.
#
# ## Step 3: how do never smokers die?
#
# If nobody had ever smoked, the fraction $F$ of the deaths would not have happened. So the never
# smokers' death rate is what remains of the observed rate $m$:
#
# $$
# m_\text{never} = m\,(1 - F).
# $$ (never-rate)


# %%
def never_rate(band, F):
    return band["all_causes"] / band["person_years"] * (1 - F)


print("Deaths per 1,000 person-years at 60–64")
print(f"      All men: {1000 * never_rate(band, 0):.1f}")
print(f"Never smokers: {1000 * never_rate(band, due_to_smoking(band, study)):.1f}")

# %% [markdown]
# ## Step 4: a life table for each category
#
# The paper has three more categories: ex-smokers, moderate smokers (1–14 g of tobacco a day) and
# heavy smokers (15 g or more). Each category $c$ dies at a multiple of the never smokers' rate:
#
# $$
# m_c = \mathit{RR}_c \; m_\text{never}.
# $$ (category-rates)
#
# These relative risks are not CPS-II's. They are for deaths from all causes, and the authors found
# them by following Danish survey respondents in the death register. We use {eval}`rr_heavy:g` for
# heavy smokers.
#
# Harm takes time, so under 45 the paper gives each category only half of its excess risk. By
# default we give it none under 35, where no death is blamed on smoking.

# %%
excess_from = 35 if reading == "revised" else 0


def category_rate(never, rr):
    strength = np.where(never.index < 45, 0.5, 1.0)
    strength[never.index < excess_from] = 0
    return never * (1 + strength * (rr - 1))


# %% [markdown]
# Our `never_rate` works on whole columns as well as on one band, so we can take the men of every
# age at once. Each category's rates then go into an ordinary life table, whose `ex` is life
# expectancy.

# %%
risks = {"never": 1.0, "ex": rr_ex, "moderate": rr_moderate, "heavy": rr_heavy}
never = never_rate(men, F)
for smoking, rr in risks.items():
    table = hale.life_table(category_rate(never, rr))
    print(f"{smoking:>8}: {table['ex'][20]:.2f} years from age 20")

# %% [markdown]
# `hale.smoking.life_tables` takes all four steps for both sexes, and stacks the tables in one
# frame. Its category `all` is the whole population. `pivot` gives each category a column, and the
# men's row should match the figures above. (With files of your own it may differ a little, because
# `hale` splits an open band that starts before 95 into finer ones.)

# %%
method = {"conservative": conservative, "excess_from": excess_from}
tables = hale.smoking.life_tables(deaths, cps2, risks, **method)

at_20 = tables.query("age == 20").pivot(index="sex", columns="smoking", values="ex")
print(at_20[[*risks, "all"]].round(2))

# %% [markdown]
# The survivors, `lx`, show at what ages the years are lost. We draw them as a percentage of those
# alive at 20.

# %% tags=["remove-output"]
figure, axes = plt.subplots(1, 2, sharey=True)
for ax, sex in zip(axes, sexes, strict=True):
    lx = of_sex(tables, sex).pivot(columns="smoking", values="lx")
    alive = 100 * lx.loc[20:] / lx.loc[20]
    sns.lineplot(alive[list(risks)], legend=sex == "female", ax=ax)
    ax.set(title=sexes[sex], xlabel="Age", ylabel="% of those alive at 20")
plt.show()

# %% tags=["remove-input"]
danish_controls.survival(
    page,
    danish_controls.rates_of(tables),
    rr_heavy,
    data.place,
    still=figure,
    excess_from=excess_from,
)
le = tables.set_index(KEYS)["ex"].sort_index()
reported = le.loc[:, denmark.AGES].to_frame("le")
printed_le = printed_for(reported, PRINTED, ["le"])["le"]
worst = (reported["le"] - printed_le).abs().groupby("age").max()
agreement = page.verdict(
    f"Our life expectancies are within {at_most(worst[20])} years of the published ones at age 20, "
    f"and within {at_most(worst[65])} at 65."
)

# %% [markdown]
# The area between two curves is the difference in life expectancy. Heavy smoking costs a man
# {eval}`at_20["never"]["male"] - at_20["heavy"]["male"]:z.1f` years, and a woman
# {eval}`at_20["never"]["female"] - at_20["heavy"]["female"]:z.1f`. The paper, with a relative risk
# of 2.2, has 7.2 and 7.1.
#
# We fitted no number to those results. But we settled on our two defaults, the comparison with ages
# 45–59 and no excess risk under 35, after seeing them, so the agreement is no independent test. Set
# `reading` to `"plain"` to do without both. That leaves the choice of fraction, `conservative`, as
# it is.

# %% [markdown] tags=["page-only"]
# {eval}`agreement` [The appendix](#danish-life-appendix) shows what each of the two defaults does.

# %% [markdown]
# ## Do the categories add up?
#
# The never smokers' rate came from lung cancer, and the multiples came from a Danish survey.
# Nothing forces the two to fit. So the paper checks them with a **control equation**. Mixed by
# their shares $s_c$ of the population, the categories should give back the observed rate:
#
# $$
# m \approx \sum_c s_c \, m_c.
# $$ (control)
#
# This is the first time that we have needed to know how many people smoke. No life expectancy
# depends on it. We divide the right side by the left, so that a perfect fit gives 1. `reindex` with
# `"ffill"` copies each row of shares to the ages that follow it.

# %%
shares = hale.datasets.danish_smoking(inputs)


def control(tables, sex):
    rates = of_sex(tables, sex).pivot(columns="smoking", values="mx").loc[20:]
    mix = of_sex(shares, sex).reindex(rates.index, method="ffill")
    return (mix * rates[mix.columns]).sum(axis=1) / rates["all"]


# %% [markdown]
# A check is worth something only if it can fail. So we make it twice: with our risks, and with the
# upper 95% limits of the paper's.

# %% tags=["remove-output"]
limits = {"ex": 1.3, "moderate": 1.5, "heavy": 2.7}
at_limits = hale.smoking.life_tables(deaths, cps2, limits, **method)
ratio = pd.DataFrame({sexes[sex]: control(tables, sex) for sex in sexes})
ratio_at_limits = pd.DataFrame({sexes[sex]: control(at_limits, sex) for sex in sexes})

figure, (left, right) = plt.subplots(1, 2, figsize=(6, 3), sharey=True)
sns.lineplot(ratio, ax=left).set(title="Our risks", ylabel="Mixed rate ÷ observed rate")
sns.lineplot(ratio_at_limits, legend=False, ax=right).set(title="The upper limits")
for ax in (left, right):
    ax.axhline(1, color="black", linewidth=1)
    ax.set_xlabel("Age")
plt.show()

# %% tags=["remove-input"]
spans = [
    f"{r.min(axis=None):.2f} to {r.max(axis=None):.2f}"
    for r in (ratio, ratio_at_limits)
]
page.figure(
    figure,
    "danish-control",
    evidence=APPLIED,
    caption=f"The control equation. {data.place}. A ratio of 1 is a perfect fit. The smoking "
    f"shares are {'yours' if 'smoking-shares' in data.files else 'assumed'}.",
    alt=f"The ratio by age and sex runs from {spans[0]} at this run's risks, and from {spans[1]} "
    "at the upper limits.",
)

# %% [markdown]
# Above the line, the categories together have more deaths than the country really had. With our
# risks the ratio runs from {eval}`ratio.min(axis=None):.2f` to {eval}`ratio.max(axis=None):.2f`. At
# the upper limits it runs from {eval}`ratio_at_limits.min(axis=None):.2f` to
# {eval}`ratio_at_limits.max(axis=None):.2f`. The authors give no figures, but found the fit
# satisfactory at their estimates, and the mixed rates generally too high at the limits.
#
# With the bundled shares our check is rough. We found smoking shares only for all ages together,
# and guessed how non-smokers divide into never and ex. Real shares change with age, and if fewer of
# the old smoke than we assume, our ratio is too high there. Under 35 the check says nothing,
# because by default every category has the observed rate there.
#
# ## What it means
#
# Lung cancer tells us how many deaths smoking causes, and so how never smokers die. Relative risks
# then give a life table for every other category, with no need to know who smoked.
#
# The two ingredients do different jobs. Lung cancer sets the level of all four tables, and can be
# trusted only where never smokers get about as much of it as they did in CPS-II. The gaps between
# the tables come almost wholly from the relative risks. Those are estimates, and are taken to be
# the same for both sexes and at every age from 45. Our figures carry no interval for any of this.
#
# The tables describe people who stay in one category from 20 until death. An "ex-smoker" here has
# the average risk of ex-smokers all through life, so that table does not tell you what quitting at
# a given age would gain. {doc}`A later chapter <quitting>` asks that. The relative risks also carry
# whatever else sets smokers apart.
#
# {doc}`The next chapter <danish_health_expectancy>` asks whether the lost years would have been
# healthy ones.
#
# ## Exercises
#
# **1.** Write a function `cost(rr)`, which gives the years of life that a man of 20 loses, against
# a never smoker, if his relative risk is `rr`. Going from 2 to 3 doubles the *excess* risk. Does it
# double the years lost?

# %% [markdown] tags=["hint"]
# `never` holds the never smokers' rates. Make one life table from those and one from
# `category_rate(never, rr)`, and compare their `ex` at 20.


# %% tags=["solution"]
def cost(rr):
    smoker = hale.life_table(category_rate(never, rr))
    return hale.life_table(never)["ex"][20] - smoker["ex"][20]


print(f"At 2: {cost(2):.1f} years. At 3: {cost(3):.1f} years.")

# %% [markdown] tags=["solution"]
# No. Adult death rates rise almost exponentially with age, so doubling them is like being a fixed
# number of years older. So it is each *doubling* of the relative risk that costs about the same
# number of years.

# %% [markdown] tags=["check"]
# `cost(1)` is 0, and `cost(3)` is {eval}`cost(3):.1f`.

# %% [markdown]
# **2.** Take the women aged 60–64 through steps 1 to 3. What fraction of their deaths is due to
# smoking, and what is the never smokers' death rate per 1,000 person-years?

# %% [markdown] tags=["hint"]
# Make the women's own `band` and `study`, under new names. Then call `due_to_smoking` and
# `never_rate`.

# %% tags=["solution"]
her_band = of_sex(deaths, "female").loc[60:64].sum()
her_share = due_to_smoking(her_band, of_sex(cps2, "female").loc[60])
her_rate = 1000 * never_rate(her_band, her_share)
print(f"Due to smoking: {her_share:.1%}")
print(f"Never smokers: {her_rate:.1f} deaths per 1,000")

# %% [markdown] tags=["check"]
# The fraction is {eval}`her_share:.1%`, and the rate is {eval}`her_rate:.1f`.

# %% [markdown]
# **3.** The paper opens by saying that, without deaths from smoking, Danish life expectancy would
# be about three years longer for men and two for women. Check this at age 20.

# %% [markdown] tags=["hint"]
# Whose life table would a population have if nobody died of smoking? Both columns that you need are
# in `at_20`.

# %% tags=["solution"]
gain = at_20["never"] - at_20["all"]
print(gain.round(1).to_string())

# %% [markdown] tags=["solution"]
# It would have the never smokers' table. So this answer needs only steps 1 to 3, and none of the
# categories' relative risks.

# %% [markdown] tags=["check"]
# Men gain {eval}`gain["male"]:.1f` years, and women {eval}`gain["female"]:.1f`.

# %% [markdown]
# **4.** The CPS-II figures are second-hand. If its never smokers' lung cancer rate were really 50%
# higher at every age, how far would a never-smoking man's life expectancy at 20 move?

# %% [markdown] tags=["hint"]
# Copy `cps2`, multiply its column `lung_never_per_100000` by 1.5, and give the copy to
# `hale.smoking.life_tables`, with `risks` and `**method` as before.

# %% tags=["solution"]
higher = cps2.copy()
higher["lung_never_per_100000"] *= 1.5
trial = hale.smoking.life_tables(deaths, higher, risks, **method)
his = of_sex(trial, "male").query("smoking == 'never'")
moved = his["ex"][20] - at_20["never"]["male"]
print(f"By {moved:+.2f} years")

# %% [markdown] tags=["solution"]
# Only the excess over that rate counts, and the Danish rate is far above it.

# %% [markdown] tags=["check"]
# It moves by {eval}`moved:+z.2f` years.

# %% [markdown] tags=["replication"]
# ## Appendix: comparison with the paper
#
# (danish-life-appendix)=
# ### The published life expectancies
#
# The paper gives life expectancy at 20 and at 65, in its Tables 1 and 2. Its Appendix 1 has the
# method. It writes equation {eq}`synthetic-prevalence` as (L − A)/(C − A), and the conservative
# fraction with a 2 for the first 1 below the line, which is the same as halving the excess risk.

# %% tags=["replication", "hide-input"]
page.compare(
    reported,
    "danish-life-expectancy",
    printed=PRINTED,
    rows="Smoking",
    columns={"le": "Life expectancy (years)"},
    evidence=RECONSTRUCTED,
    caption=f"Life expectancy by smoking category (from the paper's Tables 1 and 2). {data.place}. "
    "No number is fitted to the paper's results.",
)
all_deaths = deaths.groupby("sex")["all_causes"].sum()
blamed = totals["conservative"][:, "all_causes"] / all_deaths

# %% [markdown] tags=["replication"]
# The paper's introduction also quotes an earlier study, which blamed smoking for 25% of men's
# deaths in 1995 and 18% of women's. Counting deaths at all ages, our conservative fraction gives
# {eval}`blamed["male"]:.0%` and {eval}`blamed["female"]:.0%`.
#
# ### Two changes to the plain reading
#
# Read plainly, the paper's method leaves our heavy-smoking men about a year short of the published
# figure at 20. Two changes close most of that gap. The table makes them in turn, on the bundled
# data, for all 22 life expectancies in the paper: 20 in its tables, and two at a relative risk of
# 2.7.

# %% tags=["replication", "hide-input"]
bundled = hale.datasets.danish_deaths()
twins = [
    (denmark.PAPER_RISKS, PRINTED),
    (denmark.UPPER_RISKS, published("bronnum-hansen-2001-upper-risks")),
]
steps = {}
for step, corrected, first_age in [
    ("The plain reading", False, 0),
    ("1. CPS-II's 35–59 against ages 45–59", True, 0),
    ("2. And no excess risk under 35", True, 35),
]:
    reference, misses = hale.datasets.cps2(corrected=corrected), []
    for own_risks, twin in twins:
        ours = hale.smoking.life_tables(
            bundled, reference, own_risks, excess_from=first_age
        )
        both = ours.merge(twin.drop_duplicates(KEYS), on=KEYS)
        both = both.set_index(KEYS).sort_index()
        misses.append((both["ex"] - both["le"]).abs())
        if twin is PRINTED:
            lost = both["ex"][:, 20, "never"] - both["ex"][:, 20, "heavy"]
    largest = pd.concat(misses).groupby("age").max()
    steps[step] = {
        **lost[list(sexes)].add_suffix("_lost"),
        **largest.add_prefix("gap_at_"),
    }
page.table(
    pd.DataFrame(steps).T.rename_axis("step"),
    "danish-two-steps",
    rows="Reading",
    columns={
        "male_lost": Column("Heavy smokers' loss at 20: Men", 2),
        "female_lost": Column("Heavy smokers' loss at 20: Women", 2),
        "gap_at_20": Column("Largest gap from the paper: At 20", 2),
        "gap_at_65": Column("Largest gap from the paper: At 65", 2),
    },
    evidence=RECONSTRUCTED,
    caption="From the plain reading to the book's. Years. Denmark, 1991–95, at the paper's risks. "
    "The published losses are 7.2 for men and 7.1 for women.",
    verbatim=True,
)

# The age at which a power of age, fitted to CPS-II's 60-74, gives the rate of its first band.
implied = []
for _, rows in reference.set_index("age").groupby("sex"):
    for _, rate in np.log(rows.filter(like="lung_")).items():
        slope, level = np.polyfit(np.log([62.5, 67.5, 72.5]), rate[[60, 65, 70]], 1)
        implied.append(np.exp((rate[35] - level) / slope))
years = bundled.groupby("age")["person_years"].sum().loc[:59]
mean_age = {
    a: np.average(years.loc[a:].index + 0.5, weights=years.loc[a:]) for a in (35, 45)
}

# %% [markdown] tags=["replication"]
# **The first corrects our input.** Our CPS-II figures have one band for 35–59. Carry its lung
# cancer rates at 60–74 down as a power of age, and that band's rates turn out to be those of ages
# {eval}`min(implied):.0f` to {eval}`max(implied):.0f`. Danes of 35–59 had a mean age of only
# {eval}`mean_age[35]:.0f`, so they would seem to have smoked too little. Those of 45–59, at
# {eval}`mean_age[45]:.0f`, are a fair match.
#
# **The second departs from the paper's text**, which exempts no age. But the method gives never
# smokers the whole population's death rate under 35, so a higher rate for smokers there breaks the
# control equation.
#
# We chose both after seeing the published figures, from 14 readings in all, which is why the
# results are labelled Reconstructed. The second is not the only cause that fits: applying the
# relative risks to medical causes of death alone comes about as close. So we cannot say what the
# authors' program did.
#
# ### Other choices
#
# How much do the method's choices matter? The last table changes one at a time. The paper does not
# say which age bands its life tables had, so the second row is as faithful as the first.


# %% tags=["replication", "hide-input"]
def varied(deaths=deaths, **changes):
    tables = hale.smoking.life_tables(deaths, cps2, risks, **method | changes)
    return tables.set_index(KEYS)["ex"]


banded = {s: regroup(of_sex(deaths, s), range(20, 90, 5)) for s in sexes}
tried = {
    "As above": le,
    "Five-year bands to 85+": varied(pd.concat(banded, names=["sex"]).reset_index()),
    f"{'Some' if excess_from else 'No'} excess risk under 35": varied(
        excess_from=35 - excess_from
    ),
    "Full risk under 45": varied(full_risk_from=0),
    f"The {'plain' if conservative else 'conservative'} fraction": varied(
        conservative=not conservative
    ),
}
if not page.changed:
    tried["Printed"] = printed_le
shown = {f"{s}_{c}": (s, 20, c) for s in sexes for c in ("never", "heavy")}
page.table(
    pd.DataFrame(
        {key: {n: t[cell] for n, t in tried.items()} for key, cell in shown.items()}
    ).rename_axis("reading"),
    "danish-readings",
    rows="Choice",
    columns={key: f"{label(s)}: {label(c)}" for key, (s, _, c) in shown.items()},
    evidence=APPLIED,
    caption=f"Life expectancy at 20 with one choice changed at a time. Years. {data.place}.",
)
