"""The benchmarks' models and polyhedra, generated."""

from itertools import combinations, product

import exact_ladder as el


def wigner(reach: int) -> el.Model:
    """A lattice gas with the repulsion (reach + 1 - r)^2: 2^(reach + 1) windows."""
    terms = (f"{(reach + 1 - r) ** 2}*n[i]*n[i+{r}]" for r in range(1, reach + 1))
    return el.Model(" + ".join(terms), {"n": [0, 1]}, {"rho": "n[i]"}, name=f"wigner-{reach}")


def helix(turn: int) -> el.Model:
    """The triangular lattice, wound with `turn` sites a turn: 2^(turn + 2) windows."""
    a, b = f"s[i+{turn}]", f"s[i+{turn + 1}]"
    energy = f"J*s[i]*(s[i+1] + {b}) + J'*s[i]*{a} + K*s[i]*{b}*(s[i+1] + {a})"
    return el.Model(energy, {"s": [1, -1]}, {"m": "s[i]"}, name=f"helix-{turn}")


def model_file(model: el.Model) -> str:
    source = model.source
    sites = (f"{name} = [{', '.join(values)}]" for name, values in source["sites"].items())
    densities = (f'{name} = "{text}"' for name, text in source["densities"].items())
    head = f'name = "{model.name}"\nhamiltonian = "{model.hamiltonian}"'
    return "\n".join([head, "[sites]", *sites, "[densities]", *densities, ""])


def polyhedra() -> dict[str, str]:
    """The text of each generated .ine or .ext file, by its name."""
    axes = [[int(j == k) for j in range(12)] for k in range(12)]
    cube = [[1, *(sign * x for x in axis)] for sign in (1, -1) for axis in axes]
    curve = [[0, *(t**k for k in range(9))] for t in range(-12, 12)]
    sides = [(0, *rest) for rest in product((0, 1), repeat=5)]
    cuts = [[1, *(s[a] ^ s[b] for a, b in combinations(range(6), 2))] for s in sides]
    return {
        "cube-12.ine": _file("H", cube),
        "moment-curve.ine": _file("H", curve),
        "cut-polytope-6.ext": _file("V", cuts),
        "de-bruijn-flows-6.ine": _file("H", _flows(6)),
    }


def _flows(length: int) -> list[list[int]]:
    """The cone of balanced window frequencies of a spin chain, in a basis of its span."""
    from exact_ladder.exact.matrices import null_space

    nodes = 2 ** (length - 1)
    balance = [[(w // 2 == v) - (w % nodes == v) for w in range(2 * nodes)] for v in range(nodes)]
    return [[0, *row] for row in zip(*null_space(balance))]


def _file(kind: str, rows: list[list[int]]) -> str:
    body = "\n".join(" ".join(map(str, row)) for row in rows)
    return f"{kind}-representation\nbegin\n{len(rows)} {len(rows[0])} integer\n{body}\nend\n"
