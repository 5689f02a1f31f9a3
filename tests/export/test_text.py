import json
import re

import pytest

import exact_ladder as el


@pytest.mark.parametrize("name", el.catalog())
def test_text_stays_within_100_columns(name):
    text = el.solve(name).to_text(full=name != "fifth-neighbour")
    assert max(map(len, text.splitlines())) <= 100


def test_the_mirror_half_is_shown_once_in_text_and_whole_in_json(ladder):
    assert "m → -m, K → -K" in str(ladder) and "-1/3 < m" not in str(ladder)
    assert len(json.loads(ladder.to_json())["diagrams"]) == 9
    assert "-1 < m" in str(el.solve(at="K=1"))


def test_the_ascii_fallback_says_the_same(ladder):
    fancy, plain = ladder.to_text(), ladder.to_text(ascii=True)
    assert plain.isascii() and "(++--)^(L/2)" in plain and "(●●○○)^(L/2)" in fancy


def test_a_large_result_is_a_summary_until_all_is_asked_for(command):
    short, whole = (command("solve", "polytypes", *flags).out for flags in ([], ["--full"]))
    assert "--full" in short and "lowest if" not in short
    assert "--full" not in whole and "lowest if" in whole


def test_brackets_in_users_text_stay_text():
    name = "[bold red]x[/] [/nonsense]"
    assert name in str(el.solve(el.Model("J*s[i]", {"s": [0, 1]}, name=name)))


def test_json_numbers_are_expanded_ascii_strings(ladder):
    phases = json.loads(ladder.to_json())["diagrams"][5]["phases"]
    assert phases[1]["energy"] == {"J": "2*m - 1", "J'": "1", "K": "m"}
    assert phases[2]["states"][0]["examples"][0]["frequencies"]["u2"] == "-3*m/4 + 1/4"


def test_notebooks_get_mathematics(ladder):
    assert r"$-\frac{J}{3} - \frac{J'}{3} - K$" in ladder.at(m="1/3")._repr_markdown_()
    rows = ladder.at(m=0).phases[0]._repr_markdown_().splitlines()[:3]
    assert len({len(re.findall(r"\|", row)) for row in rows}) == 1
