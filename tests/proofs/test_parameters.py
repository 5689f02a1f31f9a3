"""What a certificate covers if the couplings are functions of parameters."""

import exact_ladder as el

HOPPINGS = "J=t^2/(2U), Jp=u^2/(2U), K=3t^2 u/(2U^2), t>0, U>0"


def test_a_certificate_says_what_it_covers(command, write):
    path = write("proof.json", el.solve("triangular-ladder", HOPPINGS).certificate())
    status, out, _ = command("check", path, "--model", "triangular-ladder")
    assert status == 0
    assert "written for J=t^2/(2U)" in out and "nor which phases" in " ".join(out.split())


def test_a_certificate_is_not_about_a_model_with_other_definitions(write):
    model, other = (f"{name}(x)*s[i]*s[i+1] + x1*s[i]*s[i+2]" for name in ("cos", "sin"))
    path = write("proof.json", el.solve(model).certificate())
    assert el.check(path, model).valid
    assert "definitions" in el.check(path, other).flaw
