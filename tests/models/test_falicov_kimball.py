"""The catalog's Falicov-Kimball ladder, against the free fermions of which it is an expansion."""

import json
import math
from itertools import product

import numpy as np
import pytest

import exact_ladder as el


def value(formula, names):
    return eval(formula, dict(vars(math)), dict(names))  # our own formulas, which are Python


def free_fermion_energy(spins, t, t_prime, phi, U):
    """Per site. The light fermions fill their lowest levels, one for each site left empty."""
    sites = len(spins)
    hopping = np.zeros((sites, sites), complex)
    for i in range(sites):
        hopping[i, (i + 1) % sites] = -t
        hopping[i, (i + 2) % sites] = -t_prime * np.exp(1j * phi)
    levels = np.linalg.eigvalsh(hopping + hopping.conj().T + U * np.diag(spins > 0))
    return levels[: np.sum(spins < 0)].sum() / sites


def catalog_energies(rings, point):
    """Per site, from the Hamiltonian and the definitions of the catalog's model."""
    definitions = json.loads(el.solve("falicov-kimball-ladder", "m=0").to_json())["definitions"]
    couplings = {name.replace("'", "p"): value(text, point) for name, text in definitions.items()}
    formula = el.load("falicov-kimball-ladder").hamiltonian.replace("J'", "Jp")
    a, b = (np.tile(rings.T[leg::2], (2, 1)) for leg in (0, 1))  # (cell, ring), twice round
    cells = [{"a": a, "b": b, "i": i} | couplings for i in range(rings.shape[1] // 2)]
    return sum(value(f"({formula})", cell) for cell in cells) / rings.shape[1]


@pytest.mark.parametrize("U", [50, 400])
def test_the_falicov_kimball_ladder_is_right_to_third_order(U):
    """The error times U³ is the same at both U. With a wrong term it would grow as U or U²."""
    rings = np.array(list(product((1, -1), repeat=12)))
    point = {"t": 1, "tp": 0.7, "phi": 0.9, "U": U}
    exact = [free_fermion_energy(ring, *point.values()) for ring in rings]
    errors = np.abs(exact - catalog_energies(rings, point)) * U**3
    assert errors.max() == pytest.approx(3.15, abs=0.02)
    assert np.mean(errors < 2.6) > 0.98
