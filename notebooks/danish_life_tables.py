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
# A folder of your own files, which replace the bundled ones of the same name.
inputs = ""  # folder

# %% tags=["hide-input"]
from dataclasses import replace

import pandas as pd

import hale
from hale.core.bands import band_labels, regroup
from hale.datasets import danish as denmark
from hale.publishing.chapters import danish_controls
from hale.publishing.page import APPLIED, REPRODUCED, Column, Page, style
from hale.publishing.page.published_tables import printed_for, published
from hale.publishing.page.words import at_most, label, number, percent, years_more
from hale.smoking.risk_categories import mixed_rate
from hale.smoking.study import (
    UPPER_RISKS,
    life_expectancies,
    smoking_rates,
    smoking_share,
)

page = Page("danish_life_tables", globals())
data = denmark.load(inputs)
page.notes(data.notes)
populations, men = data.populations, data.populations["male"]
PRINTED = published("bronnum-hansen-2001-tables-1-2")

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
lung = hale.synthetic_prevalence(men.causes, men.reference)
danes, never, smokers = lung.loc[60, ["observed", "never", "smoker"]]
P = max(0, (danes - never) / (smokers - never))
print(f"P = ({danes:.0f} − {never:.0f}) / ({smokers:.0f} − {never:.0f}) = {P:.3f}")

# %% tags=["hide-input"]
lungs = {
    s: hale.synthetic_prevalence(p.causes, p.reference) for s, p in populations.items()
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
    evidence=REPRODUCED,
    caption=f"The synthetic prevalence of smoking (the paper's Appendix 1). {data.place}. From 80 "
    "we repeat the band before, our own choice, because causes of death are less certain in the "
    "very old.",
)
page.quote(prevalence=percent(P))

# %% [markdown]
# The label *Reproduced* means that the inputs owe nothing to the paper's results.
#
# Men aged 60 have as much lung cancer as if {glue:text}`prevalence` of them were CPS-II smokers.
# This is a measure of harm done so far. It is not the share who smoke today.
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
excess = P * (men.reference["rr_vascular"][60] - 1)
plain, halved = excess / (1 + excess), excess / (2 + excess)
print(f"By hand: plain {plain:.3f}, conservative {halved:.3f}")

fractions = hale.smoking_fractions(men.causes, men.reference, conservative=True)
print(f"From hale: conservative {fractions['vascular'][60]:.3f}")

# %% [markdown]
# We do this for every cause and age. No death under 35 is put down to smoking, nor any from
# cirrhosis, accidents or violence.

# %% tags=["hide-input"]
by_cause, of_all_deaths = {}, {}
for sex, p in populations.items():
    adults = p.causes.loc[p.reference.index[0] :, [*denmark.CAUSES, "all_causes"]]
    by_cause[sex] = pd.DataFrame({"deaths": adults.sum()})
    for kind, halved in [("conservative", True), ("plain", False)]:
        share = hale.smoking_fractions(p.causes, p.reference, conservative=halved)
        by_cause[sex][kind] = due = (share * adults).sum()
        by_cause[sex][f"{kind}_percent"] = 100 * due / adults.sum()
        registered = p.counts["deaths"]
        due_by_age = smoking_share(p, conservative=halved) * registered
        of_all_deaths[f"{sex}_{kind}"] = percent(due_by_age.sum() / registered.sum())
page.table(
    pd.concat(by_cause, names=["sex", "cause"]),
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
    caption=f"Deaths due to smoking, by cause. {data.place}, from age {adults.index[0]}: estimates "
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
# smokers. Harm takes time, so under 45 each category has only half of its excess risk.

# %%
risks = {"never": 1.0, "ex": rr_ex, "moderate": rr_moderate, "heavy": rr_heavy}

observed = (men.counts["deaths"] / men.counts["person_years"]).loc[20:]
F = smoking_share(men, conservative=conservative).loc[20:]
never = observed * (1 - F)

for category, mx in hale.category_rates(never, risks).items():
    print(f"{category:>8}: {hale.life_table(mx)['ex'][20]:.1f} years from age 20")

# %% [markdown]
# Those are the men. `smoking_rates` takes the same steps for both sexes.

# %%
rates = smoking_rates(populations, risks, conservative=conservative)
lives = life_expectancies(rates)

# %% tags=["hide-input"]
figure, panels = style.panels(1, 2)
at_80 = {}
for axes, (sex, frame) in zip(panels, rates.items(), strict=True):
    alive = frame[list(risks)].apply(lambda mx: hale.life_table(mx)["lx"] / 1000)
    style.lines(axes, alive)
    axes.set(title=label(sex), xlabel="Age", xlim=(20, alive.index[-1]), ylim=(0, 103))
    at_80[sex] = alive.loc[:80].iloc[-1]
panels[0].set_ylabel("% of those alive at 20")
style.legend(figure)
danish_controls.survival(page, rates, rr_heavy, data.place, still=figure)
le = lives["le"]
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
# The paper's own figures, which we call {term}`print`, played no part in ours. So the difference
# between the two is a fair test.

# %% tags=["hide-input"]
gaps = page.compare(
    lives,
    "danish-life-expectancy",
    printed=PRINTED,
    rows="Smoking",
    columns={"le": "Life expectancy (years)"},
    evidence=REPRODUCED,
    caption=f"Life expectancy by smoking category (from the paper's Tables 1 and 2). {data.place}. "
    "Nothing is fitted to the paper's results.",
)["le"]
worst = gaps.abs().groupby("age").max()
sex, _, category = gaps.xs(20, level="age", drop_level=False).abs().idxmax()
page.quote(
    agreement=page.verdict(
        f"Our figures are within {at_most(worst[20])} years of print at 20, and within "
        f"{at_most(worst[65])} at 65. The largest gap is for {label(category).lower()} among "
        f"{label(sex).lower()}. So the gap arises mostly before 65, and it grows with the risk."
    ),
)

# %% [markdown]
# {glue:text}`agreement`
#
# How much do the method's choices matter? The next table changes one at a time. The paper does not
# say which age bands its life tables had, so the second row is as faithful as the first. The next
# three depart from the paper. One of them, no excess risk under 35, is our own guess at what the
# authors' program did.

# %% tags=["hide-input"]
banded = {
    s: replace(p, counts=regroup(p.counts, range(20, 90, 5)))
    for s, p in populations.items()
}
readings = {
    "As above": rates,
    "Five-year bands to 85+": smoking_rates(banded, risks, conservative=conservative),
    "No excess risk under 35": {
        s: f.where(f.index.to_series() >= 35, f["never"], axis=0)
        for s, f in rates.items()
    },
    "Full risk under 45": {
        s: hale.category_rates(f["never"], risks, full_risk_from=0)
        for s, f in rates.items()
    },
    f"The {'plain' if conservative else 'conservative'} fraction": smoking_rates(
        populations, risks, conservative=not conservative
    ),
}
tried = {name: life_expectancies(reading)["le"] for name, reading in readings.items()}
if not page.changed:
    tried["Printed"] = printed_for(lives, PRINTED, ["le"])["le"]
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
guess = (
    (tried["No excess risk under 35"] - printed_for(lives, PRINTED, ["le"])["le"])
    .abs()
    .max()
)
page.quote(
    guess=""
    if page.changed
    else f"That guess would cut the largest gap to {number(guess, 2)} years. We made it after "
    "seeing the printed figures, and the paper does not support it, so we do not adopt it. "
    "The gap remains unexplained."
)

# %% [markdown]
# {glue:text}`guess`
#
# Our inputs may differ from the authors' too. In particular, our CPS-II figures treat 35–59 as one
# band, within which lung cancer rates vary widely.
#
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
def control(rates):
    """The mixed rate divided by the observed one, for each sex."""
    return pd.DataFrame(
        {s: mixed_rate(f, populations[s].shares) / f["all"] for s, f in rates.items()}
    )


ratio = control(rates)
ratio_at_limits = control(
    smoking_rates(populations, UPPER_RISKS, conservative=conservative)
)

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
# ratio cannot fall below 1 at all: the method blames no death there on smoking, yet gives smokers a
# raised risk.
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
# ## Exercises
#
# **1.** A heavy smoker's death rate is a multiple of a never smoker's. Does doubling the *excess*
# risk, from a relative risk of 2 to one of 3, double the years lost?

# %% tags=["solution"]
ahead = hale.category_rates(never, {"1": 1, "2": 2, "3": 3}).apply(
    lambda mx: hale.life_table(mx)["ex"][20]
)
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
higher = men.reference.assign(
    lung_never_per_100000=1.5 * men.reference["lung_never_per_100000"]
)
F_higher = smoking_share(replace(men, reference=higher), conservative=conservative)
table = hale.life_table(observed * (1 - F_higher.loc[20:]))
print(f"By {table['ex'][20] - le['male', 20, 'never']:+.2f} years.")
print("Only the excess over that rate counts, and the Danish rate is far above it.")
