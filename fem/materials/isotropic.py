"""Isotropic linear elasticity in two dimensions, by Hooke's law: σ = λ tr(ε) I + 2με, with the in-plane λ."""

from dataclasses import dataclass

import numpy as np

from _cracktip_base.arrays import Floats
from _cracktip_base.errors import check_choice, check_magnitude, check_number


@dataclass(frozen=True)
class Material:
    """`state` is "plane-stress" or "plane-strain"."""

    youngs_modulus: float
    poisson_ratio: float
    state: str = "plane-stress"

    def __post_init__(self) -> None:
        checked = {
            "youngs_modulus": check_number("material.youngs_modulus", self.youngs_modulus, above=0),
            "poisson_ratio": check_number("material.poisson_ratio", self.poisson_ratio, above=-1, below=0.5),
            "state": check_choice("material.state", self.state, ("plane-stress", "plane-strain")),
        }
        check_magnitude("material.youngs_modulus", self.youngs_modulus)
        if checked["state"] == "plane-strain":
            why = "nearer to 0.5, rounding would show in K"
            check_number("material.poisson_ratio", self.poisson_ratio, at_most=0.499999, why=why)
        for key, value in checked.items():
            object.__setattr__(self, key, value)

    @property
    def shear_modulus(self) -> float:
        return self.youngs_modulus / (2 * (1 + self.poisson_ratio))

    @property
    def kolosov(self) -> float:
        """κ = 3 − 4ν in plane strain, (3 − ν)/(1 + ν) in plane stress."""
        nu = self.poisson_ratio
        return 3 - 4 * nu if self.state == "plane-strain" else (3 - nu) / (1 + nu)

    @property
    def effective_modulus(self) -> float:
        """E′ in J = K²/E′: E in plane stress, E/(1 − ν²) in plane strain."""
        return 8 * self.shear_modulus / (self.kolosov + 1)

    @property
    def lame(self) -> float:
        """The in-plane λ."""
        return self.shear_modulus * (3 - self.kolosov) / (self.kolosov - 1)

    def stress_components(self, e11: Floats, e22: Floats, g12: Floats) -> tuple[Floats, Floats, Floats]:
        """σ11, σ22 and σ12 from the normal strains and the engineering shear strain."""
        swelling, shear = self.lame * (e11 + e22), self.shear_modulus
        return swelling + 2 * shear * e11, swelling + 2 * shear * e22, shear * g12

    def stress(self, gradient: Floats) -> Floats:
        """The stress tensor from displacement gradients (..., 2, 2)."""
        shear = gradient[..., 0, 1] + gradient[..., 1, 0]
        s11, s22, s12 = self.stress_components(gradient[..., 0, 0], gradient[..., 1, 1], shear)
        return np.stack([s11, s12, s12, s22], axis=-1).reshape(gradient.shape)


def moduli_of(material: Material) -> Floats:
    """C[i, j, k, l] in σ_ij = C_ijkl ∂u_k/∂x_l."""
    return material.stress(np.eye(4).reshape(2, 2, 2, 2))
