# %% [markdown]
# # How many years does smoking cost?
#
# Two Danish men are 20 years old in the early 1990s. One will never smoke, and the other will smoke
# heavily all his life. We would like a {term}`life table` for each, but a death certificate does
# not say who smoked.
#
# {cite:t}`bronnum2001` found a way round this, and we follow it here. In our calculation the heavy
# smoker's life is {glue:text}`male_gap`. At its own settings, the paper prints 7.2 years shorter.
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

# %% tags=["hide-input"]
import numpy as np
import pandas as pd

import hale
from hale.core.bands import band_labels, regroup
from hale.datasets import danish as denmark
from hale.datasets.danish import PAPER_RISKS, UPPER_RISKS
from hale.publishing.chapters import danish_controls
from hale.publishing.page import APPLIED, RECONSTRUCTED, Column, Page, style
from hale.publishing.page.published_tables import printed_for, published
from hale.publishing.page.words import at_most, label, number, percent, years_more

page = Page("danish_life_tables", globals())
data = denmark.load(inputs)
page.notes(data.notes)
PRINTED = published("bronnum-hansen-2001-tables-1-2")
KEYS = ["sex", "age", "smoking"]

# %% [markdown]
# ## Lung cancer as a record of smoking
#
# Lung cancer is rare among people who never smoked and many times more common among those who did.
# So a country's lung cancer rate records how much its people have smoked, for how long, and how
# deeply they inhaled. That is the idea of {cite:t}`peto1992`, known as the
# **{term}`Peto-Lopez method`**.
#
# The yardstick is CPS-II, the American Cancer Society's second Cancer Prevention Study. It gives
# the lung cancer death rate at each age for its never smokers and for its smokers. We ask what mix
# of the two would give the rate $m^\text{lung}$ that is observed in Denmark. The share of smokers
# in that mix is the **{term}`synthetic prevalence`**:
#
# $$
# P = \frac{m^\text{lung} - m^\text{lung}_\text{never}}
#     {m^\text{lung}_\text{smoker} - m^\text{lung}_\text{never}}.
# $$ (synthetic-prevalence)
#
# The paper writes it as (L − A)/(C − A). Here it is by hand, for men aged 60, with rates per
# 100,000 {term}`person-years`.

# %%
deaths = hale.datasets.danish_deaths(inputs)
cps2 = hale.datasets.cps2(inputs, corrected=reading == "revised")


def adults(frame, sex):
    return frame.query("sex == @sex and age >= 35").set_index("age")


men, cps2_men = adults(deaths, "male"), adults(cps2, "male")
lung = hale.synthetic_prevalence(men, cps2_men)
danes, never, smokers = lung.loc[60, ["observed", "never", "smoker"]]
P = max(0, (danes - never) / (smokers - never))
print(f"P = ({danes:.0f} − {never:.0f}) / ({smokers:.0f} − {never:.0f}) = {P:.3f}")

# %% tags=["hide-input"]
SEXES = ["male", "female"]
lungs = {
    s: hale.synthetic_prevalence(adults(deaths, s), adults(cps2, s)) for s in SEXES
}
page.table(
    pd.concat(
        {s: t.set_axis(band_labels(t.index)) for s, t in lungs.items()},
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
    caption=f"The synthetic prevalence of smoking (the paper's Appendix 1). {data.place}. From 80 "
    "we repeat the band before, our own choice, because causes of death are less certain in the "
    "very old."
    + "".join(
        f" For {label(row.sex).lower()}, the first observed rate is from age {row.compare_from}."
        for row in cps2.query("compare_from > age").itertuples()
    ),
)
page.quote(prevalence=percent(P))

# %% [markdown]
# Men aged 60 have as much lung cancer as if {glue:text}`prevalence` of them were CPS-II smokers.
# This is a measure of harm done so far. It is not the share who smoke today.
#
# The first row needs care. Our CPS-II figures have one band for 35–59, and its rates are those of
# people in their early fifties. Danes of 35–59 were younger, and would seem to have smoked too
# little. So by default we compare that band with the Danes aged 45–59.
#
# :::{note}
# The authors did not publish their inputs, so ours are stand-ins. The deaths and person-years are
# from the Danish register. The bundled split by cause comes from smooth curves fitted to WHO's
# counts. The CPS-II figures are second-hand, and we have not checked them against Peto's paper.
# {doc}`The data page <../book/data>` has the details.
# :::
#
# ## From prevalence to deaths
#
# All lung cancer above the never smokers' rate is put down to smoking. For other causes we use
# CPS-II's **{term}`relative risk`** $\mathit{RR}$: the smokers' death rate divided by the never
# smokers'. Smoking then raises the population's rate by the factor $1 + P(\mathit{RR} - 1)$, and
# the share of deaths due to it is the **{term}`attributable fraction`** $F$.
#
# Smokers also differ from other people in drink, diet and income. So that smoking is not blamed for
# those, Peto and colleagues halve the **{term}`excess risk`**, $\mathit{RR} - 1$. Put half the
# excess into the plain fraction, double its top and bottom, and you have the conservative one:
#
# $$
# \begin{aligned}
# F_\text{plain} &= \frac{P(\mathit{RR} - 1)}{1 + P(\mathit{RR} - 1)}, \\
# F_\text{conservative} &= \frac{P(\mathit{RR} - 1)}{2 + P(\mathit{RR} - 1)}.
# \end{aligned}
# $$ (attributable-fraction)
#
# Take vascular deaths, such as heart attacks and strokes, among the same men, by hand and then from
# `hale`.

# %%
excess = P * (cps2_men["rr_vascular"][60] - 1)
plain, halved = excess / (1 + excess), excess / (2 + excess)
print(f"By hand: plain {plain:.3f}, conservative {halved:.3f}")

fractions = hale.smoking_fractions(men, cps2_men, conservative=True)
print(f"From hale: conservative {fractions['vascular'][60]:.3f}")

# %% [markdown]
# We do this for every cause and age. No death under 35 is put down to smoking, nor any from
# cirrhosis, accidents or violence.

# %% tags=["hide-input"]
by_cause, of_all_deaths = {}, {}
for kind, halved in [("conservative", True), ("plain", False)]:
    due = hale.smoking.attributable_deaths(deaths, cps2, conservative=halved)
    sums = due.query("age >= 35").groupby(["sex", "cause"], sort=False).sum()
    by_cause["deaths"], by_cause[kind] = sums["deaths"], sums["attributable"]
    by_cause[f"{kind}_percent"] = 100 * sums["attributable"] / sums["deaths"]
    for sex, row in due.query("cause == 'all_causes'").groupby("sex").sum().iterrows():
        of_all_deaths[f"{sex}_{kind}"] = percent(row["attributable"] / row["deaths"])
page.table(
    pd.DataFrame(by_cause),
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
    "blamed for. The paper prints no such table.",
)
page.quote(**of_all_deaths, fraction="conservative" if conservative else "plain")

# %% [markdown]
# The table leaves out the young. Counting deaths at all ages, the conservative fraction blames
# smoking for {glue:text}`male_conservative` of men's and {glue:text}`female_conservative` of
# women's. The plain one gives {glue:text}`male_plain` and {glue:text}`female_plain`. The paper's
# introduction quotes 25% and 18% from an earlier study, for 1995 alone. From here on we use the
# {glue:text}`fraction` fraction.
#
# ## A life table for each category
#
# The paper has four categories: never smokers, ex-smokers, moderate smokers (1–14 g of tobacco a
# day) and heavy smokers (15 g or more).
#
# Take smoking's share $F$ of all deaths out of the observed death rate $m$. What remains is the
# never smokers' rate. Each other category $c$ gets a multiple of it:
#
# $$
# m_\text{never} = m\,(1 - F), \qquad m_c = \mathit{RR}_c \; m_\text{never}.
# $$ (category-rates)
#
# These relative risks are for deaths from all causes. The paper took its own from Danish survey
# respondents who were followed in the death register. This run uses {glue:text}`rr_ex` for
# ex-smokers, {glue:text}`rr_moderate` for moderate smokers and {glue:text}`rr_heavy` for heavy
# smokers. Harm takes time, so under 45 each category has only half of its excess risk. By
# default it has none under 35, where the method blames no death on smoking.

# %%
risks = {"never": 1.0, "ex": rr_ex, "moderate": rr_moderate, "heavy": rr_heavy}
excess_from = 35 if reading == "revised" else 0

fractions = hale.smoking_fractions(men, cps2_men, conservative=conservative)
from_20 = deaths.query("sex == 'male' and age >= 20").set_index("age")
observed = from_20["all_causes"] / from_20["person_years"]
never = observed * (1 - fractions["all_causes"].reindex(observed.index, fill_value=0))

for category, mx in hale.category_rates(never, risks, excess_from=excess_from).items():
    print(f"{category:>8}: {hale.life_table(mx)['ex'][20]:.1f} years from age 20")

# %% [markdown]
# Those are the men. `hale.smoking.life_tables` takes the same steps for both sexes. It also
# splits an open age band that starts before 95, which the bundled deaths do not have.

# %%
method = {"conservative": conservative, "excess_from": excess_from}
tables = hale.smoking.life_tables(deaths, cps2, risks, **method)
le = tables.set_index(["sex", "age", "smoking"])["ex"].sort_index()

# %% tags=["hide-input"]
rates = danish_controls.rates_of(tables)
figure, panels = style.panels(1, 2)
at_80 = {}
for axes, (sex, frame) in zip(panels, rates.items(), strict=True):
    alive = frame[list(risks)].apply(lambda mx: hale.life_table(mx)["lx"] / 1000)
    style.lines(axes, alive)
    axes.set(title=label(sex), xlabel="Age", xlim=(20, alive.index[-1]), ylim=(0, 103))
    at_80[sex] = alive.loc[:80].iloc[-1]
panels[0].set_ylabel("% of those alive at 20")
style.legend(figure)
danish_controls.survival(
    page, rates, rr_heavy, data.place, still=figure, excess_from=excess_from
)
page.quote(
    **{f"rr_{name}": f"{rr:g}" for name, rr in risks.items()},
    **{
        f"{sex}_gap": years_more(
            le[sex, 20, "heavy"] - le[sex, 20, "never"], "longer", "shorter"
        )
        for sex in rates
    },
    old_age=int(at_80["male"].name),
    never_80=percent(at_80["male"]["never"] / 100),
    heavy_80=percent(at_80["male"]["heavy"] / 100),
)

# %% [markdown]
# At this run's risks, {glue:text}`never_80` of the men who never smoke reach {glue:text}`old_age`,
# and {glue:text}`heavy_80` of the heavy smokers. Over the whole curve, a heavy smoker's life is
# {glue:text}`male_gap` for a man and {glue:text}`female_gap` for a woman.
#
# ## Beside the paper
#
# Here are our life expectancies beside the paper's own figures, which we call {term}`print`.

# %% tags=["hide-input"]
gaps = page.compare(
    le.loc[:, [20, 65]].to_frame("le"),
    "danish-life-expectancy",
    printed=PRINTED,
    rows="Smoking",
    columns={"le": "Life expectancy (years)"},
    evidence=RECONSTRUCTED,
    caption=f"Life expectancy by smoking category (from the paper's Tables 1 and 2). {data.place}. "
    "No number is fitted to the paper's results.",
)["le"]
worst = gaps.abs().groupby("age").max()
page.quote(
    agreement=page.verdict(
        f"Our figures are within {at_most(worst[20])} years of print at 20, and within "
        f"{at_most(worst[65])} at 65."
    ),
)

# %% [markdown]
# {glue:text}`agreement`
#
# How much do the method's choices matter? The next table changes one at a time. The paper does not
# say which age bands its life tables had, so the second row is as faithful as the first.


# %% tags=["hide-input"]
def at_20(deaths=deaths, cps2=cps2, **changes):
    tables = hale.smoking.life_tables(deaths, cps2, risks, **method | changes)
    return tables.set_index(KEYS)["ex"]


by_sex = deaths.set_index("age").groupby("sex")[list(deaths.columns[2:])]
banded = by_sex.apply(regroup, range(20, 90, 5)).reset_index()
tried = {
    "As above": le,
    "Five-year bands to 85+": at_20(banded),
    f"{'Some' if excess_from else 'No'} excess risk under 35": at_20(
        excess_from=35 - excess_from
    ),
    "Full risk under 45": at_20(full_risk_from=0),
    f"The {'plain' if conservative else 'conservative'} fraction": at_20(
        conservative=not conservative
    ),
}
if not page.changed:
    tried["Printed"] = printed_for(gaps.to_frame(), PRINTED, ["le"])["le"]
shown = {f"{s}_{c}": (s, 20, c) for s in rates for c in ("never", "heavy")}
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
# The shares enter only this check, and no life expectancy depends on them. We make the check twice:
# at this run's risks, and at the upper 95% limits of the paper's risks (1.3, 1.5 and 2.7).


# %% tags=["hide-input"]
def control(risks):
    """The mixed rate divided by the observed one, for each sex."""
    tables = hale.smoking.life_tables(deaths, cps2, risks, **method)
    shares = hale.datasets.danish_smoking(inputs).set_index("age").groupby("sex")
    ratios = {}
    for sex, mx in danish_controls.rates_of(tables).items():
        mix = shares.get_group(sex)[list(risks)].reindex(mx.index, method="ffill")
        ratios[sex] = (mix * mx[list(risks)]).sum(axis=1) / mx["all"]
    return pd.DataFrame(ratios)


ratio, ratio_at_limits = control(risks), control(UPPER_RISKS)

figure, panels = style.panels(1, 2, height=3)
checks = {"This run's risks": ratio, "The paper's upper limits": ratio_at_limits}
for axes, (title, frame) in zip(panels, checks.items(), strict=True):
    style.lines(axes, frame.ffill())
    axes.axhline(1, color="black", linewidth=1)
    axes.set(title=title, xlabel="Age")
panels[0].set_ylabel("Mixed rate ÷ observed rate")
style.legend(figure)
spans = [
    f"{number(f.min(axis=None), 2)} to {number(f.max(axis=None), 2)}"
    for f in checks.values()
]
own_shares = "smoking-shares" in data.files
page.figure(
    figure,
    "danish-control",
    evidence=APPLIED,
    caption=f"The control equation. {data.place}. A ratio of 1 is a perfect fit. "
    + (
        "The smoking shares are yours."
        if own_shares
        else "The smoking shares are assumed."
    ),
    alt=f"The ratio by age and sex runs from {spans[0]} at this run's risks, and from {spans[1]} "
    "at the upper limits.",
)
page.quote(span=spans[0], span_at_limits=spans[1])

# %% [markdown]
# The ratio runs from {glue:text}`span` at this run's risks, and from {glue:text}`span_at_limits` at
# the upper limits. The authors found the fit satisfactory at their estimates, and the mixed rates
# generally too high at the limits. They print no figures for it.
#
# With the bundled shares our check is rough. We found smoking shares only for all ages together,
# and guessed how non-smokers divide into never and ex. Real shares change with age. Under 35 the
# check says nothing, because by default all categories have the observed rate there.
#
# ## What it means
#
# Lung cancer tells us how many deaths smoking causes, and so how never smokers die. Relative risks
# then give a life table for every other category, with no need to know who smoked.
#
# The tables describe people who stay in one category from 20 until death. An "ex-smoker" here has
# the average risk of ex-smokers all through life, so that table does not tell you what quitting at
# a given age would gain. {doc}`A later chapter <quitting>` asks that. The relative risks also carry
# whatever else sets smokers apart.
#
# {doc}`The next chapter <danish_health_expectancy>` asks whether the lost years would have been
# healthy ones.
#
# ## Comparison with the paper
#
# Read plainly, the paper's method leaves our heavy smokers about a year short of print at 20. Two
# steps close most of that gap. The table takes them in turn, on the bundled data, for all 22 life
# expectancies that the paper prints: 20 in its tables, and two at a relative risk of 2.7.

# %% tags=["hide-input"]
danish_deaths = hale.datasets.danish_deaths()
twins = [
    (PAPER_RISKS, PRINTED),
    (UPPER_RISKS, published("bronnum-hansen-2001-upper-risks")),
]
steps = {}
for step, corrected, age in [
    ("The plain reading", False, 0),
    ("1. CPS-II's 35–59 against ages 45–59", True, 0),
    ("2. And no excess risk under 35", True, 35),
]:
    study, misses = hale.datasets.cps2(corrected=corrected), []
    for own_risks, twin in twins:
        ours = hale.smoking.life_tables(
            danish_deaths, study, own_risks, excess_from=age
        )
        both = (
            ours.merge(twin.drop_duplicates(KEYS), on=KEYS).set_index(KEYS).sort_index()
        )
        misses.append((both["ex"] - both["le"]).abs())
        if twin is PRINTED:
            lost = both["ex"][:, 20, "never"] - both["ex"][:, 20, "heavy"]
    largest = pd.concat(misses).groupby("age").max()
    steps[step] = {**lost[SEXES].add_suffix("_lost"), **largest.add_prefix("gap_at_")}
page.table(
    pd.DataFrame(steps).T.rename_axis("step"),
    "danish-two-steps",
    rows="Reading",
    columns={
        "male_lost": Column("Heavy smokers' loss at 20: Men", 2),
        "female_lost": Column("Heavy smokers' loss at 20: Women", 2),
        "gap_at_20": Column("Largest gap from print: At 20", 2),
        "gap_at_65": Column("Largest gap from print: At 65", 2),
    },
    evidence=RECONSTRUCTED,
    caption="From the plain reading to the book's. Years. Denmark, 1991–95, at the paper's risks. "
    "The paper prints losses of 7.2 for men and 7.1 for women.",
    verbatim=True,
)

# The age at which a power of age, fitted to CPS-II's 60-74, gives the rate of its first band.
implied = []
for _, rows in study.set_index("age").groupby("sex", sort=False):
    for _, rate in np.log(rows.filter(like="lung_")).items():
        slope, level = np.polyfit(np.log([62.5, 67.5, 72.5]), rate[[60, 65, 70]], 1)
        implied.append(np.exp((rate[35] - level) / slope))
years = danish_deaths.groupby("age")["person_years"].sum().loc[:59]
mean_age = {
    a: np.average(years.loc[a:].index + 0.5, weights=years.loc[a:]) for a in (35, 45)
}
page.quote(
    implied=f"{min(implied):.0f} to {max(implied):.0f}",
    mean_35=round(mean_age[35]),
    mean_45=round(mean_age[45]),
)

# %% [markdown]
# **The first step corrects our input.** Carry CPS-II's lung cancer rates at 60–74 down as a power
# of age, and its rates for 35–59 turn out to be those of ages {glue:text}`implied`. Danes of 35–59
# had a mean age of {glue:text}`mean_35`, and those of 45–59 one of {glue:text}`mean_45`.
#
# **The second departs from the paper's text**, which exempts no age. But the method gives never
# smokers the whole population's death rate under 35, so a higher rate for smokers there breaks the
# control equation.
#
# We chose both after seeing the printed figures, from 14 readings in all, which is why the results
# are labelled Reconstructed. The second is not the only cause that fits: applying the relative
# risks to medical causes of death alone comes about as close. So we cannot say what the authors'
# program did. Set `reading` to `plain` to run the chapter without either step.
#
# ## Exercises
#
# **1.** A heavy smoker's death rate is a multiple of a never smoker's. Does doubling the *excess*
# risk, from a relative risk of 2 to one of 3, double the years lost?

# %% tags=["solution"]
ahead = hale.category_rates(
    never, {"1": 1, "2": 2, "3": 3}, excess_from=excess_from
).apply(lambda mx: hale.life_table(mx)["ex"][20])
print(
    f"Men lose {ahead['1'] - ahead['2']:.1f} years at 2, and {ahead['1'] - ahead['3']:.1f} at 3."
)
print(
    "A multiple of a steeply rising rate acts like added age, so the loss grows more like log(RR)."
)

# %% [markdown]
# **2.** The paper opens by saying that, without deaths from smoking, Danish life expectancy would
# be about three years longer for men and two for women. Check this at age 20.

# %% tags=["solution"]
for sex in rates:
    print(f"{label(sex)}: {le[sex, 20, 'never'] - le[sex, 20, 'all']:.1f} years")
print("A population without deaths from smoking has the never smokers' life table.")

# %% [markdown]
# **3.** The CPS-II figures are second-hand. If never smokers' lung cancer rate were really 50%
# higher, how far would a never-smoking man's life expectancy move?

# %% tags=["solution"]
higher = cps2.assign(lung_never_per_100000=1.5 * cps2["lung_never_per_100000"])
moved = hale.smoking.life_tables(deaths, higher, risks, **method)
moved = moved.set_index(["sex", "age", "smoking"])["ex"] - le
print(f"By {moved['male', 20, 'never']:+.2f} years.")
print("Only the excess over that rate counts, and the Danish rate is far above it.")
