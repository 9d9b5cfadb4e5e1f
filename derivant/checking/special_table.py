"""The special functions and constants, by their standard notation: that of the DLMF.

A notation is `stem_subscripts^superscripts(arguments)`. In it a digit or a capital is printed as
it stands, and any other letter is a parameter: n, m and l are whole numbers. `compute` takes an
mpmath context and then the parameters in that order. Rows with one notation are rival conventions,
the likeliest first.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

_NOTATION = re.compile(r"([^_^(]+)(?:_([^^(]+))?(?:\^(\([^)]*\)|[^(]+))?(?:\((.*)\))?")


@dataclass(frozen=True, eq=False)
class Entry:
    """`reaches_far` is set where a huge last argument costs no more than a small one."""

    notation: str
    meaning: str
    compute: Callable[..., Any]
    reaches_far: bool = False

    @cached_property
    def _parts(self) -> tuple[str, ...]:
        found = _NOTATION.fullmatch(self.notation)
        assert found, self.notation
        return found.groups("")

    @property
    def stem(self) -> str:
        return self._parts[0]

    @property
    def is_bracketed(self) -> bool:
        """Whether its superscript stands in brackets."""
        return self._parts[2].startswith("(")

    @property
    def varies_first(self) -> bool:
        """Whether its variable is its first argument, as in sn(u, k), and not its last."""
        return self.slots[2][:1] in (["u"], ["s"]) or self.slots[2][1:] == ["q"]

    @cached_property
    def slots(self) -> tuple[list[str], ...]:
        """Its subscripts, its superscripts and its arguments."""
        return tuple(re.findall(r"[^,;()]+", part) for part in self._parts[1:])

    @cached_property
    def whole(self) -> list[int]:
        parameters = [slot for group in self.slots for slot in group if is_parameter(slot)]
        return [place for place, slot in enumerate(parameters) if slot in ("n", "m", "l")]


def is_parameter(slot: str) -> bool:
    return slot.islower()


def _named(name: str, **options: Any) -> Callable[..., Any]:
    return lambda c, *values: getattr(c, name)(*values, **options)


def _spherical(name: str, c: Any, n: int, z: Any) -> Any:
    return c.sqrt(c.pi / 2) / c.sqrt(z) * getattr(c, name)(n + c.mpf(0.5), z)


def _jacobian(name: str, power: int, c: Any, u: Any, k: Any) -> Any:
    return c.ellipfun(name, u, m=k**power)


def _theta(kind: int, c: Any, z: Any, q: Any) -> Any:
    if abs(q) > 0.99:  # The series needs ever more terms.
        raise ValueError
    return c.jtheta(kind, z, q)


def _hypergeometric(above: int, c: Any, *values: Any) -> Any:
    return c.hyper(values[:above], values[above:-1], values[-1], maxterms=6000)


def _polynomial(step: Callable[..., Any], c: Any, n: int, *values: Any) -> Any:
    """By its recurrence, where mpmath's series would never settle at a zero."""
    if n < 0:
        raise ValueError
    before, value = 0, c.one
    with c.extraprec(n + 20):
        for k in range(n):
            before, value = value, step(k, value, before, *values)
    return +value


def _laguerre(k: int, p: Any, q: Any, a: Any, x: Any) -> Any:
    return ((2 * k + 1 + a - x) * p - (k + a) * q) / (k + 1)


def _gegenbauer(k: int, p: Any, q: Any, a: Any, x: Any) -> Any:
    return (2 * (k + a) * x * p - (k + 2 * a - 1) * q) / (k + 1)


def _jacobi(k: int, p: Any, q: Any, a: Any, b: Any, x: Any) -> Any:
    if k == 0:
        return (a - b + (a + b + 2) * x) / 2
    s = 2 * k + a + b
    above = (s + 1) * (s * (s + 2) * x + a * a - b * b) * p - 2 * (k + a) * (k + b) * (s + 2) * q
    return above / (2 * (k + 1) * (k + a + b + 1) * s)


def _legendre(c: Any, v: Any, x: Any) -> Any:
    if not c.isint(v):
        return c.legendre(v, x)
    return _polynomial(_gegenbauer, c, int(max(v.real, -1 - v.real)), c.mpf(0.5), x)


def _associated(name: str, c: Any, v: Any, u: Any, x: Any) -> Any:
    """Ferrers' function between −1 and 1, and Legendre's beyond."""
    return getattr(c, name)(v, u, x, type=2 if not x.imag and abs(x) < 1 else 3)


def _olver(c: Any, v: Any, u: Any, x: Any) -> Any:
    return c.expjpi(-u) * c.legenq(v, u, x, type=3) * c.rgamma(v + u + 1)


def _lerch(c: Any, z: Any, s: Any, a: Any) -> Any:
    if abs(z) > 0.9 or a.real <= 0:  # There mpmath integrates, for seconds at each point.
        raise OverflowError
    count = int((c.prec + 60 + 12 * abs(s)) / -c.log(abs(z), 2)) + 2 if z else 1
    return c.fsum(z**n / (a + n) ** s for n in range(count))


def _carlson(name: str, c: Any, *values: Any) -> Any:
    if any(not value.imag and value.real < 0 for value in values):
        raise ValueError
    return getattr(c, name)(*values)


def _third_kind(c: Any, angle: Any, characteristic: Any, k: Any) -> Any:
    if max(characteristic.real, abs(k)) >= 1:
        raise ValueError
    return c.ellippi(characteristic, angle, k**2)


def _bernoulli(c: Any, n: int) -> Any:
    """By ζ, as mpmath would first compute all the earlier ones."""
    if n < 2 or n % 2:
        return _numbers("bernoulli", c, n)
    return (-1) ** (n // 2 + 1) * 2 * c.factorial(n) * c.zeta(n) / (2 * c.pi) ** n


def _numbers(name: str, c: Any, n: int, *rest: Any) -> Any:
    if n < 0:
        raise ValueError
    return getattr(c, name)(n, *rest)


_far = partial(Entry, reaches_far=True)
_HYPERGEOMETRIC = "the hypergeometric function"

# fmt: off
TABLE = (
    # Constants and sequences
    Entry("γ", "Euler's constant", lambda c, _: +c.euler),
    Entry("G", "Catalan's constant", lambda c, _: +c.catalan),
    Entry("B_n", "a Bernoulli number", _bernoulli),
    Entry("E_n", "an Euler number", partial(_numbers, "eulernum")),
    _far("H_n", "a harmonic number", partial(_numbers, "harmonic")),
    Entry("F_n", "a Fibonacci number", _named("fib")),
    Entry("δ_n,m", "Kronecker's delta", lambda c, n, m: int(n == m)),
    Entry("B_n(x)", "a Bernoulli polynomial", partial(_numbers, "bernpoly")),
    Entry("s(n,m)", "a Stirling number of the first kind", partial(_numbers, "stirling1")),
    Entry("S(n,m)", "a Stirling number of the second kind", partial(_numbers, "stirling2")),
    # The gamma and zeta families. Γ(z), ζ(s), B(a, b) and ψ(z) are SymPy's own.
    _far("Γ(a,z)", "the upper incomplete gamma function", _named("gammainc")),
    _far("γ(a,z)", "the lower incomplete gamma function", lambda c, a, z: c.gammainc(a, 0, z)),
    _far("γ^*(a,z)", "Tricomi's incomplete gamma function", lambda c, a, z: c.hyp1f1(a, a + 1, -z) * c.rgamma(a + 1)),
    _far("P(a,z)", "the normalised lower incomplete gamma function", lambda c, a, z: c.gammainc(a, 0, z) * c.rgamma(a)),
    _far("Q(a,z)", "the normalised upper incomplete gamma function", lambda c, a, z: c.gammainc(a, z) * c.rgamma(a)),
    Entry("B_x(a,b)", "the incomplete beta function", lambda c, x, a, b: c.betainc(a, b, 0, x)),
    Entry("I_x(a,b)", "the normalised incomplete beta function", lambda c, x, a, b: c.betainc(a, b, 0, x, regularized=True)),
    Entry("ψ^(n)(z)", "a polygamma function", partial(_numbers, "psi")),
    Entry("ψ_n(z)", "a polygamma function", partial(_numbers, "psi")),
    Entry("G(z)", "Barnes' function", _named("barnesg")),
    Entry("ζ(s,a)", "Hurwitz's zeta function", _named("zeta")),
    Entry("η(s)", "Dirichlet's eta function", _named("altzeta")),
    Entry("ξ(s)", "Riemann's xi function", lambda c, s: s * (s - 1) / 2 * c.gamma(s / 2) * c.zeta(s) / c.pi ** (s / 2)),
    Entry("Φ(z,s,a)", "Lerch's transcendent", _lerch),
    Entry("Li_s(z)", "the polylogarithm", _named("polylog")),
    # Exponential, logarithmic, sine and cosine integrals
    _far("E_p(z)", "the generalised exponential integral", _named("expint")),
    Entry("E_n(x)", "an Euler polynomial", partial(_numbers, "eulerpoly")),
    _far("Ein(z)", "the complementary exponential integral", lambda c, z: z * c.hyp2f2(1, 1, 2, 2, -z)),
    _far("li(x)", "the logarithmic integral", _named("li")),
    _far("si(z)", "the sine integral, less π/2", lambda c, z: c.si(z) - c.pi / 2),
    _far("Cin(z)", "the entire cosine integral", lambda c, z: z**2 / 4 * c.hyp2f3(1, 1, 2, 2, 1.5, -z**2 / 4)),
    _far("Shi(z)", "the hyperbolic sine integral", _named("shi")),
    _far("Chi(z)", "the hyperbolic cosine integral", _named("chi")),
    # Error functions
    _far("erfi(z)", "the imaginary error function", _named("erfi")),
    Entry("inverf(x)", "the inverse error function", _named("erfinv")),
    Entry("inverfc(x)", "the inverse complementary error function", lambda c, x: c.erfinv(1 - x)),
    _far("w(z)", "Faddeeva's function", lambda c, z: c.exp(-z * z) * c.erfc(-c.j * z)),
    _far("F(z)", "Dawson's integral", lambda c, z: c.sqrt(c.pi) / 2 * c.exp(-z * z) * c.erfi(z)),
    _far("C(z)", "Fresnel's cosine integral", _named("fresnelc")),
    _far("S(z)", "Fresnel's sine integral", _named("fresnels")),
    _far("Q(x)", "the tail of the normal distribution", lambda c, x: c.ncdf(-x)),
    _far("W(z)", "Lambert's function", _named("lambertw")),
    _far("Wp(z)", "the principal branch of Lambert's function", _named("lambertw")),
    _far("Wm(z)", "the lower branch of Lambert's function", _named("lambertw", k=-1)),
    _far("W_n(z)", "a branch of Lambert's function", lambda c, n, z: c.lambertw(z, n)),
    _far("gd(x)", "the Gudermannian", lambda c, x: c.atan(c.sinh(x))),
    # Bessel functions and their kin
    _far("J_ν(z)", "a Bessel function", _named("besselj")),
    _far("Y_ν(z)", "a Bessel function", _named("bessely")),
    _far("I_ν(z)", "a modified Bessel function", _named("besseli")),
    _far("K_ν(z)", "a modified Bessel function", _named("besselk")),
    _far("H_ν^(1)(z)", "a Hankel function", _named("hankel1")),
    _far("H_ν^(2)(z)", "a Hankel function", _named("hankel2")),
    _far("j_n(z)", "a spherical Bessel function", partial(_spherical, "besselj")),
    _far("y_n(z)", "a spherical Bessel function", partial(_spherical, "bessely")),
    _far("h_n^(1)(z)", "a spherical Hankel function", partial(_spherical, "hankel1")),
    _far("h_n^(2)(z)", "a spherical Hankel function", partial(_spherical, "hankel2")),
    _far("i_n(z)", "a modified spherical Bessel function", partial(_spherical, "besseli")),
    _far("i_n^(1)(z)", "a modified spherical Bessel function", partial(_spherical, "besseli")),
    _far("i_n^(2)(z)", "a modified spherical Bessel function", lambda c, n, z: _spherical("besseli", c, -n - 1, z)),
    _far("k_n(z)", "a modified spherical Bessel function", partial(_spherical, "besselk")),
    *(Entry(f"{name}_ν(x)", "a Kelvin function", _named(name)) for name in ("ber", "bei", "ker", "kei")),
    *(Entry(f"{name}(x)", "a Kelvin function", partial(lambda f, c, x: f(c, 0, x), _named(name))) for name in ("ber", "bei", "ker", "kei")),
    _far("𝐇_ν(z)", "a Struve function", _named("struveh")),
    _far("𝐋_ν(z)", "a modified Struve function", _named("struvel")),
    _far("𝐊_ν(z)", "a Struve function", lambda c, v, z: c.struveh(v, z) - c.bessely(v, z)),
    Entry("𝐌_ν(z)", "a modified Struve function", lambda c, v, z: c.struvel(v, z) - c.besseli(v, z)),
    _far("𝐉_ν(z)", "Anger's function", _named("angerj")),
    _far("𝐄_ν(z)", "Weber's function", _named("webere")),
    Entry("s_μ,ν(z)", "a Lommel function", _named("lommels1")),
    Entry("S_μ,ν(z)", "a Lommel function", _named("lommels2")),
    _far("Ai(z)", "an Airy function", _named("airyai")),
    _far("Bi(z)", "an Airy function", _named("airybi")),
    _far("Gi(z)", "a Scorer function", _named("scorergi")),
    _far("Hi(z)", "a Scorer function", _named("scorerhi")),
    # Orthogonal polynomials and Legendre functions
    _far("P_ν(x)", "a Legendre function", _legendre),
    _far("Q_ν(x)", "a Legendre function", lambda c, v, x: _associated("legenq", c, v, 0, x)),
    _far("P_ν^μ(x)", "an associated Legendre function", partial(_associated, "legenp")),
    _far("Q_ν^μ(x)", "an associated Legendre function", partial(_associated, "legenq")),
    _far("𝑸_ν^μ(x)", "Olver's associated Legendre function", _olver),
    _far("𝑸_ν(x)", "Olver's Legendre function", lambda c, v, x: _olver(c, v, 0, x)),
    Entry("Y_l,m(θ,φ)", "a spherical harmonic", _named("spherharm")),
    Entry("Y_l^m(θ,φ)", "a spherical harmonic", _named("spherharm")),
    _far("T_n(x)", "a Chebyshev polynomial", partial(_polynomial, lambda k, p, q, x: 2 * x * p - q if k else x)),
    _far("U_n(x)", "a Chebyshev polynomial", partial(_polynomial, lambda k, p, q, x: 2 * x * p - q)),
    _far("H_n(x)", "a Hermite polynomial", partial(_polynomial, lambda k, p, q, x: 2 * x * p - 2 * k * q)),
    _far("He_n(x)", "a probabilist's Hermite polynomial", partial(_polynomial, lambda k, p, q, x: x * p - k * q)),
    _far("L_n(x)", "a Laguerre polynomial", lambda c, n, x: _polynomial(_laguerre, c, n, 0, x)),
    _far("L_n^(α)(x)", "a Laguerre polynomial", partial(_polynomial, _laguerre)),
    _far("L_n^α(x)", "a Laguerre polynomial", partial(_polynomial, _laguerre)),
    _far("C_n^(λ)(x)", "a Gegenbauer polynomial", partial(_polynomial, _gegenbauer)),
    _far("C_n^λ(x)", "a Gegenbauer polynomial", partial(_polynomial, _gegenbauer)),
    _far("P_n^(α,β)(x)", "a Jacobi polynomial", partial(_polynomial, _jacobi)),
    # Hypergeometric functions
    _far("F(a,b;c;z)", _HYPERGEOMETRIC, partial(_hypergeometric, 2)),
    _far("𝐅(a,b;c;z)", "Olver's hypergeometric function", lambda c, a, b, d, z: c.hyp2f1(a, b, d, z) * c.rgamma(d)),
    *(_far(f"{p}F{q}({','.join('abcdefghi'[: p + q])},z)", _HYPERGEOMETRIC, partial(_hypergeometric, p)) for p in range(5) for q in range(4)),
    _far("M(a,b,z)", "Kummer's function", _named("hyp1f1")),
    _far("𝐌(a,b,z)", "Olver's confluent function", lambda c, a, b, z: c.hyp1f1(a, b, z) * c.rgamma(b)),
    _far("U(a,b,z)", "Kummer's function", _named("hyperu")),
    _far("M_κ,μ(z)", "a Whittaker function", _named("whitm")),
    _far("W_κ,μ(z)", "a Whittaker function", _named("whitw")),
    _far("D_ν(z)", "a parabolic cylinder function", _named("pcfd")),
    _far("U(a,z)", "a parabolic cylinder function", _named("pcfu")),
    Entry("V(a,z)", "a parabolic cylinder function", _named("pcfv")),
    Entry("W(a,x)", "a parabolic cylinder function", _named("pcfw")),
    Entry("F_l(η,ρ)", "the regular Coulomb function", _named("coulombf")),
    Entry("G_l(η,ρ)", "the irregular Coulomb function", _named("coulombg")),
    # Elliptic integrals and functions
    Entry("K(k)", "the complete elliptic integral of that modulus", lambda c, k: c.ellipk(k**2)),
    Entry("K(p)", "the complete elliptic integral of that parameter", _named("ellipk")),
    Entry("E(k)", "the complete elliptic integral of that modulus", lambda c, k: c.ellipe(k**2)),
    Entry("E(p)", "the complete elliptic integral of that parameter", _named("ellipe")),
    Entry("D(k)", "the complete elliptic integral of that modulus", lambda c, k: c.elliprd(0, 1 - k**2, 1) / 3),
    Entry("Π(a,k)", "the complete elliptic integral of that modulus", lambda c, a, k: _third_kind(c, c.pi / 2, a, k)),
    Entry("F(φ,k)", "the elliptic integral of that modulus", lambda c, a, k: c.ellipf(a, k**2)),
    Entry("F(φ,p)", "the elliptic integral of that parameter", _named("ellipf")),
    Entry("E(φ,k)", "the elliptic integral of that modulus", lambda c, a, k: c.ellipe(a, k**2)),
    Entry("E(φ,p)", "the elliptic integral of that parameter", _named("ellipe")),
    Entry("D(φ,k)", "the elliptic integral of that modulus", lambda c, a, k: (c.ellipf(a, k**2) - c.ellipe(a, k**2)) / k**2),
    Entry("Π(φ,a,k)", "the elliptic integral of that modulus", _third_kind),
    _far("R_C(x,y)", "Carlson's elliptic integral", _named("elliprc")),
    _far("R_F(x,y,z)", "Carlson's elliptic integral", partial(_carlson, "elliprf")),
    _far("R_D(x,y,z)", "Carlson's elliptic integral", partial(_carlson, "elliprd")),
    _far("R_G(x,y,z)", "Carlson's elliptic integral", partial(_carlson, "elliprg")),
    _far("R_J(x,y,z,p)", "Carlson's elliptic integral", partial(_carlson, "elliprj")),
    *(Entry(f"{p}{q}(u,k)", f"Jacobi's function of that {word}", partial(_jacobian, p + q, power))
      for p in "scdn" for q in "scdn" if p != q for power, word in ((2, "modulus"), (1, "parameter"))),
    *(Entry(f"θ_{kind}(z,q)", "a theta function", partial(_theta, kind)) for kind in (1, 2, 3, 4)),
    _far("M(a,b)", "the arithmetic-geometric mean", _named("agm")),
)
# fmt: on
