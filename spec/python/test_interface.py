"""The package as a layer over Lua: names, options, results, errors and warnings."""

import gc
import inspect
import json
import weakref

import numpy as np
import pytest

import gff
from support import PROGRAM, ROOT, run

SAMPLE = ROOT / "examples/jets/pythia_mu100_R0.6.csv.zst"
LUA_NAMES = """
for name in pairs(package.preload) do
  if name:find "^gff%." and not name:find "^gff%.[ac][pl]i" and name ~= "gff.init" then
    require(name)
  end
end
for name in pairs(gff) do print("gff", name) end
for class, kind in pairs(require("gff.base.class").all) do
  for name in pairs(kind.methods) do print(class, name) end
  for name in pairs(kind.fields) do print(class, name) end
end
"""


def lua(expression):
    """Its value in the gff program."""
    return json.loads(run(PROGRAM, "-e", f"print(('%.17g'):format({expression}))"))


def test_every_public_lua_name_has_a_documented_python_form():
    names = [line.split() for line in run(PROGRAM, "-e", LUA_NAMES).splitlines()]
    assert ["set", "evolve"] in names and ["coupling", "lambda"] in names
    owners = gff._bridge.Object._classes | {"gff": gff}
    missing = []
    for owner, name in names:
        found = getattr(owners.get(owner), "lambda_" if name == "lambda" else name, None)
        if found is None or not found.__doc__ or owner == "gff" and name not in gff.__all__:
            missing.append(f"{owner}.{name}")
    assert missing == []


def test_the_main_job_gives_what_the_program_gives():
    high = gff.wef(kappa=2).extract(gff.sample(100)).evolve("4 TeV", accuracy=1e-3)
    in_lua = "gff.wef{kappa = 2}:extract(gff.sample(100)):evolve(4000, {accuracy = 1e-3}):mean 'g'"
    assert high.mean("g") == lua(in_lua) == pytest.approx(0.0609, rel=5e-3)
    assert high.probabilities(21).shape == (len(high.edges()) - 1,)
    assert (high.mu, high.nf, high.coupling.loops) == (4000, 5, 2)


def test_options_take_numpy_values_and_python_containers(ptd):
    made = ptd.distribution(
        mu=np.float32(100), edges=np.arange(3), g=(0.25, 0.75), quark=np.array([[0.5], [0.5]])[:, 0]
    )
    assert made.mean("g") == 1.25
    assert [one.mu for one in made.evolve(np.array([110.0, 120.0]), accuracy=1e-2)] == [110, 120]


def test_records_answer_as_in_lua(ptd):
    moments = ptd.evolve_moments(from_=100, to=4000, g=[0.1, 0.02], quark=[0.2, 0.05])
    expected = (
        "gff.wef{kappa = 2}:evolve_moments{from = 100, to = 4000, g = {0.1}, quark = {0.2}}.g[1]"
    )
    assert moments.g[0] == moments[21][0] == pytest.approx(lua(expected), rel=1e-9)
    assert moments["u-d"][0] == pytest.approx(0, abs=1e-15)
    assert gff.cumulants(moments).g[1] == pytest.approx(moments.g[1] - moments.g[0] ** 2)
    assert gff.kernels(1).eigenvalues == pytest.approx([0, -31 / 9], abs=1e-12)
    report = gff.observable("x1 + x2").check()
    assert not report.ok and report.problems[0].requirement == "ir_safety"
    assert "0x" not in repr(report)
    with pytest.raises(AttributeError, match="problems"):
        _ = report.nothing


def test_analysis(ptd, few, low):
    assert gff.roc(quark=[0.3, 0.5, 0.2], g=[0.1, 0.25]).auc == pytest.approx(5 / 6)
    assert gff.roc(ptd, few).auc == pytest.approx(gff.roc(low).auc, abs=0.05)
    assert gff.envelope([low, low]).mean("g") == pytest.approx((low.mean("g"),) * 3)
    assert low.transform(lambda x: 2 * x).mean("g") == pytest.approx(2 * low.mean("g"))
    both = gff.joint([ptd, gff.wef(1, weight="charged")], few)
    assert both.mean("g", 0) == pytest.approx(low.mean("g"))
    assert both.mean("g", lambda x, y: y - x) == pytest.approx(both.mean("g", 1) - low.mean("g"))
    assert both.probabilities("g", [0, 0.1, 1], [0, 0.3, 0.6, 1.1]).shape == (2, 3)


def test_errors_are_exceptions_with_the_words_of_lua(low):
    with pytest.raises(gff.Error, match="did you mean 'accuracy'"):
        low.evolve(200, acuracy=1e-3)
    with pytest.raises(gff.Error, match="null character"):
        low.save("a\0b")
    with pytest.raises(TypeError, match="cannot take a complex"):
        low.evolve(1j)
    with pytest.raises(AttributeError, match="never change"):
        low.mu = 3


def test_an_exception_in_a_callback_comes_out_as_it_is(low):
    with pytest.raises(ZeroDivisionError):
        low.transform(lambda x: 1 // 0)
    assert low.transform(lambda x: x + low.mean("g")).mean("g") == pytest.approx(2 * low.mean("g"))


def test_warnings_point_at_the_callers_line():
    with pytest.warns(gff.GffWarning, match="states 100 GeV") as caught:
        line = inspect.currentframe().f_lineno + 1
        gff.jets(SAMPLE, mu=50)
    assert (caught[0].filename, caught[0].lineno) == (__file__, line)


def test_configure_gives_back_the_previous_settings():
    seen = []
    previous = gff.configure(threads=1, on_message=lambda *message: seen.append(message))
    gff.jets(SAMPLE, mu=50)
    assert gff.configure(**previous).threads == 1
    assert [kind for kind, _ in seen] == ["warning"]


def test_dropped_jets_let_go_of_their_arrays():
    references = []
    for _ in range(8):
        padded = np.ones((2000, 50, 4)) * (1, 0, 0, 1)
        references.append(weakref.ref(padded))
        gff.jets(padded)
    gc.collect()
    assert sum(reference() is not None for reference in references) <= 4
