import json

import pytest

import exact_ladder as el


@pytest.fixture
def judge(write):
    def verdict(model="annni", **claim):
        lines = (f"{key} = {json.dumps(value, ensure_ascii=False)}" for key, value in claim.items())
        return el.verify(write("a.toml", "[[claim]]\n" + "\n".join(lines)), model).claims[0]

    return verdict
