"""Solves cases of cases.py from 100 GeV to 4 TeV, and writes them to spec/reference.

usage: scripts/python scripts/oracle/remake.py CASE...

A file holds moments 1 to 4, and the cumulative distributions at 801 points. Nothing here shares
code or a discretisation with gff. A case takes minutes.
"""

import argparse
from pathlib import Path

import numpy as np

import fourier
import lo
import nlo
from cases import CASES
from qcd import tau
from triple import Triple

LOW, HIGH = 100, 4000
NAMES = {0: "g"} | {
    sign * (i + 1): name + bar
    for i, name in enumerate("duscb")
    for sign, bar in ((1, ""), (-1, "bar"))
}
POWERS = {"ca": 0, "kt": 1, "antikt": -1}


def solve_lo(case, moments, x):
    """The evolved moments and cumulative distributions, by flavour."""
    flavours, fine = list(NAMES), 24
    twins = [flavours.index(case.twin(f)) for f in flavours]
    k = fourier.wave_numbers(case.window, case.modes, fine)
    phi = {f: fourier.characteristic(d, k, 4000) for f, d in case.starts.items()}

    def rows(by_twin):
        return np.array([by_twin[case.twin(f)] for f in flavours])

    evolved = lo.evolve_moments(case.recursion, rows(moments), tau(LOW, HIGH))
    ends = lo.evolve_characteristic(case.recursion, rows(phi), twins, k, tau(LOW, HIGH))
    cdfs = [fourier.cumulative(end, k, fine, case.window, x) for end in ends]
    return dict(zip(flavours, evolved)), dict(zip(flavours, cdfs))


def solve_nlo(case, moments, x):
    def evolve(space, rule, start, steps):
        equation = nlo.Equation(space, Triple.quadrature(POWERS[case.tree], *rule), case.twin)
        return equation.evolve(start, case.scheme, LOW, HIGH, steps)

    fine = 10
    k = fourier.wave_numbers(case.window, case.modes, fine)
    phi = {f: fourier.characteristic(d, k, 2000) for f, d in case.starts.items()}
    evolved = evolve(nlo.Moments(case.recursion), (40, 42), moments, steps=24)
    ends = evolve(nlo.Characteristics(case.recursion, k[1], len(k)), case.triple_rule, phi, steps=8)
    return evolved, {f: fourier.cumulative(end, k, fine, case.window, x) for f, end in ends.items()}


def lines(case, x, moments, evolved, cdfs):
    shown = NAMES if len(case.starts) > 2 else {0: "g", 1: "quark"}
    digits, decimals = (8, 7) if case.tree else (12, 10)
    yield f"# xhat = {case.recursion.formula}"
    if case.tree:
        yield f"# tree = {case.tree}\n# scheme = {case.scheme}"
    for side, values, precision in (("start", moments, 12), ("evolved", evolved, digits)):
        for f, name in shown.items():
            numbers = " ".join(f"{v:.{precision}g}" for v in values[case.twin(f)][1:])
            yield f"# moments {side} {name} = {numbers}"
    yield "\t".join(
        ["x"] + [f"{side}_{n}" for side in ("start", "evolved") for n in shown.values()]
    )
    for i, at in enumerate(x):
        starts = [f"{case.starts[case.twin(f)].cdf(at):.12g}" for f in shown]
        ends = [f"{cdfs[case.twin(f)][i]:.{decimals}f}" for f in shown]
        yield "\t".join([f"{at:.8g}", *starts, *ends])


def checks(x, evolved, cdfs):
    """How well the two methods agree, and the distributions fit their range."""
    middles = (x[1:] + x[:-1]) / 2
    apart = max(abs(np.diff(cdf) @ middles - evolved[f][1]) for f, cdf in cdfs.items()) / np.ptp(x)
    outside = max(abs(1 - cdf[-1] + cdf[0]) for cdf in cdfs.values())
    negative = min(np.minimum(np.diff(cdf[::4]), 0).sum() for cdf in cdfs.values())
    return (
        f"means differ by {apart:.1e} of the range; {outside:.1e} outside; {negative:.1e} negative"
    )


def remake(name, folder):
    case = CASES[name]
    x = np.linspace(*case.rows, 801)
    moments = {f: np.array([d.moment(n) for n in range(5)]) for f, d in case.starts.items()}
    evolved, cdfs = (solve_nlo if case.tree else solve_lo)(case, moments, x)
    path = folder / f"{name}.tsv"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("\n".join(lines(case, x, moments, evolved, cdfs)) + "\n")
    print(f"{name}: {checks(x, evolved, cdfs)}", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Remakes reference solutions.")
    parser.add_argument("cases", nargs="+", choices=CASES, metavar="CASE", help=" ".join(CASES))
    parser.add_argument("--into", type=Path, default=Path(__file__).parents[2] / "spec/reference")
    chosen = parser.parse_args()
    for name in chosen.cases:
        remake(name, chosen.into)
