"""Weights in the rarer rings are told apart, counted with and written as code."""

import pytest
from definition import direct_counts
from sage.all import CC, SR, ZZ, Qq, RealField, erf, sage_eval

from sage_lattice import StepSet


@pytest.mark.parametrize(
    "weight",
    [Qq(ZZ(25), names="g").gen(), erf(SR("b")), RealField(100)(1) / 4],
    ids=["no hash", "no ball", "precise float"],
)
def test_a_rare_weight_is_counted_and_reproduced(weight):
    steps = {-1: weight, 1: 1}
    family = StepSet(steps).excursions()
    assert family.counts(5) == direct_counts(steps, 5, end=0, floor=0)
    assert family != StepSet({-1: 2 * weight, 1: 1}).excursions()
    assert sage_eval(family.construction_code(), {"StepSet": StepSet}) == family


def test_a_complex_float_has_no_real_value():
    with pytest.raises(ValueError, match="real"):
        StepSet({-1: CC(1, 1), 1: 1}).plot_kernel()
