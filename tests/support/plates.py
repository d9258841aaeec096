"""Problems that many tests share."""

import cracktip as ct

STEEL = ct.Material(2.1e6, 0.3)
PLATE = ct.CenterCrack(50, 150, 15)
BENDING = ct.Problem(PLATE, STEEL, ct.EdgeStress([0, 500]))
TENSION = ct.Problem(PLATE, STEEL, ct.EdgeStress([500]))

# From the stored reference cases (verification/data), which complex potentials gave.
K_BENDING, K_OVERLAP, K_TENSION, CLOSED_END = 568.684735691, 516.616230303, 3630.55071469, -5.16447197276


def intensities(result):
    return [[tip.K_I, tip.K_II] for tip in result.tips]
