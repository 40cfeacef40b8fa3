"""Two real studies that followed people over time."""

import pandas as pd

from hale.datasets.locations import data_file

_DAYS = 365.25


def olmsted() -> pd.DataFrame:
    """17,549 adults of Olmsted County, Minnesota, with their dates of diagnosis and death.

    They are people found to have non-alcoholic fatty liver disease from 1997 to 2014, and about
    four matched controls for each. So they are no random sample of any population. *Ill* is our
    grouping: ever diagnosed with diabetes, a heart attack, a stroke or heart failure. Give
    ``dated="ill"`` to `hale.multistate.fit_rates`.

    **Source:** Allen et al. (2018), as ``nafld1`` and ``nafld3`` in the R package survival 3.5-3,
    which hold a random 90% of the study. **Terms:** LGPL, version 2 or later.

    Returns
    -------
    DataFrame
        A row for each person's entry, first diagnosis, and death or last follow-up: ``id``,
        ``age``, ``state`` (well, ill or dead), ``sex``, ``bmi`` (missing for 4,961 people) and
        ``fatty_liver``, which is true if that was diagnosed by entry. The source has the age at
        entry in whole years, so half a year is added. A diagnosis on the day of death has no row.

    Examples
    --------
    >>> hale.datasets.olmsted().query("id == 5").round(1)
       id   age state   sex  bmi  fatty_liver
    8   5  68.5  well  male  NaN        False
    9   5  73.5  dead  male  NaN        False
    """
    people = pd.read_csv(data_file("inputs/olmsted.csv")).astype({"fatty_liver": bool})
    onset, end = people["days_to_illness"], people["days_followed"]
    moments = [
        people.assign(days=0, state=(onset == 0).astype(int)),
        people.assign(days=onset, state=1)[(onset > 0) & (onset < end)],
        people.assign(days=end, state=(onset <= end).astype(int).mask(people["died"] == 1, 2)),
    ]
    rows = pd.concat(moments).sort_values(["id", "days"], ignore_index=True)
    rows["age"] = rows["age"] + 0.5 + rows["days"] / _DAYS
    rows["state"] = pd.Categorical.from_codes(rows["state"], pd.Index(["well", "ill", "dead"]))
    return rows[["id", "age", "state", "sex", "bmi", "fatty_liver"]]


def heart_transplants() -> pd.DataFrame:
    """622 people with a new heart, whose coronary arteries were examined about once a year.

    The states are grades of cardiac allograft vasculopathy, seen only at those visits, and people
    move both ways between them. Deaths have their exact ages.

    **Source:** Papworth Hospital, UK, as ``cav`` in the R package msm 1.7 (Jackson 2011).
    **Terms:** GPL, version 2 or later.

    Returns
    -------
    DataFrame
        A row for the transplant, each visit and any death: ``id``, ``age``, ``state`` (clear, mild,
        severe or dead), ``sex`` and ``donor_age``.

    Examples
    --------
    >>> hale.datasets.heart_transplants()["state"].value_counts(sort=False).to_dict()
    {'clear': 2039, 'mild': 351, 'severe': 205, 'dead': 251}
    """
    visits = pd.read_csv(data_file("inputs/heart-transplants.csv"))
    return visits.assign(state=pd.Categorical(visits["state"], ["clear", "mild", "severe", "dead"]))
