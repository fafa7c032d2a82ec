from fractions import Fraction

import pytest

from kgvoc.chemistry import formulas
from kgvoc.chemistry.span import UNBOUNDED


@pytest.mark.parametrize(
    ("formula", "inputs", "expected"),
    [
        (formulas.overall_percent, (90, 95), "85.5"),
        (formulas.reduction_percent, (500, 100), 80),
        (formulas.reduction_percent, (100, 500), 0),
        # 660 g/L leaves a quarter for solids (2640 on solids), and 440 leaves half (880).
        (formulas.equivalent_percent, (660, 880, 440, 880), "200/3"),
        (formulas.equivalent_percent, (440, 880, 440, 880), 0),
        (formulas.gas_capture_percent, (90, 30), 75),
        (formulas.liquid_capture_percent, (120, 30), 75),
        (formulas.per_solids, (880, 880), UNBOUNDED),
        (formulas.most_thinner, (421, 800, 420), 0),
        (formulas.most_thinner, (420, 800, 420), 0),
        (formulas.most_thinner, (420, 400, 420), UNBOUNDED),
    ],
)
def test_formula(formula, inputs, expected):
    assert formula(*map(Fraction, inputs)) == Fraction(expected)
