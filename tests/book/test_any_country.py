"""The chapter any_country, on its page."""

import pandas as pd
import pytest
from pages import article, labels, prose, run

from hale import InputError, life_table, sullivan
from hale.core.life_table import SEXES
from hale.datasets import eq5d_norms
from hale.datasets import norm_tables as norms
from hale.datasets.un import un_death_rates

PAGE = "notebooks/any_country"


def shortfalls(out):
    return pd.read_csv(out / "results" / "any-country-shortfall.csv", index_col="year")


def test_the_default_page_says_that_its_norms_are_borrowed(built):
    page = article(built, PAGE)
    assert "borrowed from a survey of 1993 in the United" in prose(page.select_one(".hale-notice"))
    assert f"fall short by {shortfalls(built)['absolute'][2020]:.1f} QALYs" in prose(page)
    for caption in map(prose, page.select("figcaption")):
        assert caption.startswith("Calibrated") == ("simulated" in caption)

    women = pd.read_csv(built / "results" / "any-country-all-ages.csv").query("sex == 'female'")
    table = life_table(un_death_rates("POL", 2020, "female"))
    direct = sullivan(table, utility=norms.published("GBR").scores["female"]).loc[60]
    assert women.set_index("age").loc[60, "qale"] == pytest.approx(direct["he"])
    row = shortfalls(built).loc[2020]
    assert f"Q = {row['qale']:.1f}" in prose(page)
    assert f"AS = {row['absolute']:.1f} and PS = {row['proportional']:.2f}" in prose(page)
    assert "borrowed from a survey of 1993 in the United Kingdom" in prose(page.p)
    for name, column in {"Q": "qale", "Q*": "patients"}.items():
        assert f"{name}: ours {row[column]:.2f}, hale {row[column]:.2f}" in prose(page)


@pytest.mark.slow
def test_a_misspelt_country_is_refused(tmp_path, capsys):
    assert run(tmp_path, "any_country", country="Denmrak") == 2
    assert "Did you mean Denmark (DNK)?" in capsys.readouterr().err


@pytest.mark.slow
def test_another_value_set_is_calibrated_and_a_childs_score_is_called_assumed(tmp_path):
    settings = {"value_set": "JPN", "age": 3, "patient_qalys": 90, "discount": 0, "year": 2000}
    assert run(tmp_path, "any_country", country="denmark", **settings) == 0
    page = article(tmp_path, PAGE)
    assert labels(page.select_one(".hale-exhibit")) == {"Calibrated"}
    notice = " ".join(map(prose, page.select(".hale-notice")))
    assert "borrowed" not in notice
    assert "in Denmark, rescaled to another value set with simulated" in prose(page)
    assert "simulated respondents" in notice and "The norms start at 18" in notice
    assert "from age 3, without discounting, and under the Japanese value set" in notice
    assert "Q* = 90.0" in prose(page) and "thresholds do not apply" in prose(page)
    assert "A negative shortfall" in prose(page)
    assert (shortfalls(tmp_path)["patients"] == 90).all()


@pytest.fixture
def path(tmp_path):
    (tmp_path / "norms.csv").write_text("Age;Utility\n50-64;0,9\n65+;0,5\n")
    return tmp_path / "norms.csv"


@pytest.mark.parametrize(
    ("country", "lender", "origin"),
    [("us", "USA", "from"), ("denmark", "DNK", "from"), ("Kenya", "ESP", "borrowed from")],
)
def test_norms_are_borrowed_only_by_a_country_that_has_none(country, lender, origin):
    found = eq5d_norms(country, otherwise="ESP")
    expected = norms.published(lender).scores["female"]
    assert found.query("sex == 'female'")["utility"].tolist() == expected.tolist()
    assert found.attrs["origin"].startswith(
        f"{origin} a survey of {norms.published(lender).entry['years']}"
    )


def test_the_loader_neither_borrows_unasked_nor_gives_old_peoples_scores_to_children(path):
    with pytest.raises(InputError, match="borrow with otherwise="):
        eq5d_norms("Kenya")
    with pytest.raises(InputError, match=r"Did you mean Denmark.*no file of that name"):
        eq5d_norms("Denmrak", otherwise="GBR")
    with pytest.raises(InputError, match="already scored"):
        eq5d_norms(path, value_set="GBR")
    assert eq5d_norms(path, from_birth=True)["age"].tolist() == [50, 65] * 2
    path.write_text("age,utility\n18-64,0.9\n65+,0.5\n")
    assert eq5d_norms(path, from_birth=True)["age"].tolist() == [0, 65] * 2


def test_a_users_own_norms(path):
    assert norms.choose("KEN", str(path), "auto", 50).scores.to_dict() == {
        sex: {50: 0.9, 65: 0.5} for sex in SEXES
    }
    with pytest.raises(InputError, match="start at 50"):
        norms.choose("KEN", str(path), "auto", 49)
    with pytest.raises(InputError, match="already scored"):
        norms.choose("KEN", str(path), "GBR", 50)


@pytest.mark.slow
def test_the_page_on_a_users_own_norms(path, tmp_path):
    assert run(tmp_path / "out", "any_country", country="South Korea", norms=path, age=99) == 0
    ages = pd.read_csv(tmp_path / "out" / "results" / "any-country-all-ages.csv")
    assert ages["age"].min() == 50
    old = ages.query("age >= 65")
    assert old["qale"].to_numpy() == pytest.approx(0.5 * old["le"].to_numpy())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("age,healthy\n20,0.9\n", "utility"),
        ("sex,age,utility\nmale,20,0.9\n", "no norms for women"),
        ("area,age,utility\nN,20,0.9\nS,20,0.8\n", "one population"),
        ("age,utility\n20,0.9\n80,-0.1\n", "above 0"),
    ],
)
def test_norms_that_cannot_serve_are_refused(tmp_path, text, message):
    (tmp_path / "norms.csv").write_text(text)
    with pytest.raises(InputError, match=f"norms.csv.*{message}"):
        norms.read_norms(tmp_path / "norms.csv")


def test_each_sex_keeps_its_own_bands(tmp_path):
    rows = ["sex,age,utility,n", "M,18,0.9,9", "M,60,0.8,9", "F,18,0.7,9", "F,70,0.6,9"]
    (tmp_path / "n.csv").write_text("\n".join(rows))
    assert norms.read_norms(tmp_path / "n.csv").scores.to_dict("list") == {
        "male": [0.9, 0.8, 0.8],
        "female": [0.7, 0.7, 0.6],
    }
