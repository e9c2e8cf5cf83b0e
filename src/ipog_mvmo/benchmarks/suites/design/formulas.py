"""The cost and the constraints g <= 0 of each design problem.

Each writes the cost to out[0] and the constraints after it. A constraint that papers write as
"stress - limit" is divided by the limit.
"""

import math

from ipog_mvmo.numerics.compiler import entry, inline
from ipog_mvmo.numerics.lanes import sqrt
from ipog_mvmo.numerics.memory import Pointer

_ROOT_2, _PI_CUBED = math.sqrt(2), math.pi * math.pi * math.pi
_LOAD, _OVERHANG, _YOUNG, _SHEAR_MODULUS = 6000.0, 14.0, 30e6, 12e6  # Of the welded beam.


@entry
def spring(x: Pointer, out: Pointer) -> None:
    """Weight of a coil spring: wire diameter, coil diameter and active coils."""
    wire, coil, coils = x[0], x[1], x[2]
    out[0] = (coils + 2) * coil * wire**2
    out[1] = 1 - coil**3 * coils / (71785 * wire**4)
    shear = (4 * coil**2 - wire * coil) / (12566 * wire**3 * (coil - wire))
    out[2] = shear + 1 / (5108 * wire**2) - 1
    out[3] = 1 - 140.45 * wire / (coil**2 * coils)
    out[4] = (wire + coil) / 1.5 - 1


@entry
def pressure_vessel(x: Pointer, out: Pointer) -> None:
    """Cost of a vessel: thicknesses of shell and head, inner radius and length."""
    shell, head, radius, length = x[0], x[1], x[2], x[3]
    material = 0.6224 * shell * radius * length + 1.7781 * head * radius**2
    out[0] = material + 3.1661 * shell**2 * length + 19.84 * shell**2 * radius
    out[1] = 0.0193 * radius / shell - 1
    out[2] = 0.00954 * radius / head - 1
    out[3] = 1 - (math.pi * radius**2 * length + 4 * math.pi * radius**3 / 3) / 1296000
    out[4] = length / 240 - 1


@inline
def _beam(x: Pointer, out: Pointer, inertia_factor: float, modulus: float) -> tuple[float, float]:
    """Write the cost and the first three constraints. Return those of deflection and buckling."""
    weld, length, height, width = x[0], x[1], x[2], x[3]
    radius = sqrt(length**2 + (weld + height) ** 2) / 2
    inertia = inertia_factor * weld * length * (length**2 / 12 + (weld + height) ** 2 / 4)
    direct = _LOAD / (_ROOT_2 * weld * length)
    torsion = _LOAD * (_OVERHANG + length / 2) * radius / inertia
    out[0] = 1.10471 * weld**2 * length + 0.04811 * height * width * (14 + length)
    out[1] = sqrt(direct**2 + direct * torsion * length / radius + torsion**2) / 13600 - 1
    out[2] = 6 * _LOAD * _OVERHANG / (width * height**2) / 30000 - 1
    out[3] = weld / width - 1
    deflection = 4 * _LOAD * _OVERHANG**3 / (_YOUNG * height**3 * width)
    correction = 1 - height / (2 * _OVERHANG) * sqrt(_YOUNG / (4 * _SHEAR_MODULUS))
    buckling = 4.013 * modulus * height * width**3 / (6 * _OVERHANG**2) * correction
    return deflection / 0.25 - 1, 1 - buckling / _LOAD


@entry
def welded_beam(x: Pointer, out: Pointer) -> None:
    """Cost of a welded beam in Coello's form: weld thickness and length, bar height and width."""
    out[6], out[7] = _beam(x, out, 2 * _ROOT_2, _YOUNG)
    out[4] = (0.10471 * x[0] ** 2 + 0.04811 * x[2] * x[3] * (14 + x[1])) / 5 - 1
    out[5] = 1 - x[0] / 0.125


@entry
def welded_beam_1976(x: Pointer, out: Pointer) -> None:
    """Cost of the welded beam in Ragsdell and Phillips's form."""
    out[4], out[5] = _beam(x, out, _ROOT_2, sqrt(_YOUNG * _SHEAR_MODULUS))


@entry
def speed_reducer(x: Pointer, out: Pointer) -> None:
    """Weight of a gearbox: face width, module, teeth, and two shafts' lengths and diameters."""
    b, m, z, l1, l2, d1, d2 = x[0], x[1], x[2], x[3], x[4], x[5], x[6]
    gears = 0.7854 * b * m**2 * (3.3333 * z**2 + 14.9334 * z - 43.0934)
    shafts = 7.4777 * (d1**3 + d2**3) + 0.7854 * (l1 * d1**2 + l2 * d2**2)
    out[0] = gears - 1.508 * b * (d1**2 + d2**2) + shafts
    out[1] = 27 / (b * m**2 * z) - 1
    out[2] = 397.5 / (b * m**2 * z**2) - 1
    out[3] = 1.93 * l1**3 / (m * z * d1**4) - 1
    out[4] = 1.93 * l2**3 / (m * z * d2**4) - 1
    out[5] = sqrt((745 * l1 / (m * z)) ** 2 + 16.9e6) / (110 * d1**3) - 1
    out[6] = sqrt((745 * l2 / (m * z)) ** 2 + 157.5e6) / (85 * d2**3) - 1
    out[7] = m * z / 40 - 1
    out[8] = 5 * m / b - 1
    out[9] = b / (12 * m) - 1
    out[10] = (1.5 * d1 + 1.9) / l1 - 1
    out[11] = (1.1 * d2 + 1.9) / l2 - 1


@entry
def three_bar_truss(x: Pointer, out: Pointer) -> None:
    """Volume of a truss: the areas of the outer bars and of the middle one."""
    outer, middle = x[0], x[1]
    stiffness = _ROOT_2 * outer**2 + 2 * outer * middle
    out[0] = 100 * (2 * _ROOT_2 * outer + middle)
    out[1] = (_ROOT_2 * outer + middle) / stiffness - 1
    out[2] = middle / stiffness - 1
    out[3] = 1 / (outer + _ROOT_2 * middle) - 1


@entry
def gear_train(x: Pointer, out: Pointer) -> None:
    """Squared error of a gear ratio: the teeth of four wheels."""
    out[0] = (1 / 6.931 - x[1] * x[2] / (x[0] * x[3])) ** 2


@entry
def cantilever(x: Pointer, out: Pointer) -> None:
    """Weight of a beam: the widths of five hollow square sections."""
    out[0] = 0.0624 * (x[0] + x[1] + x[2] + x[3] + x[4])
    out[1] = 61 / x[0] ** 3 + 37 / x[1] ** 3 + 19 / x[2] ** 3 + 7 / x[3] ** 3 + 1 / x[4] ** 3 - 1


@entry
def tubular_column(x: Pointer, out: Pointer) -> None:
    """Cost of a column: mean diameter and wall thickness."""
    diameter, wall, load, length = x[0], x[1], 2500.0, 250.0
    out[0] = 9.82 * diameter * wall + 2 * diameter
    out[1] = load / (500 * math.pi * diameter * wall) - 1
    stiffness = _PI_CUBED * 0.85e6 * diameter * wall * (diameter**2 + wall**2)
    out[2] = 8 * load * length**2 / stiffness - 1


@entry
def i_beam(x: Pointer, out: Pointer) -> None:
    """Deflection of an I-beam: flange width, height, and thicknesses of web and flange."""
    b, h, w, t = x[0], x[1], x[2], x[3]
    c = h - 2 * t
    out[0] = 5000 / (w * c**3 / 12 + b * t**3 / 6 + b * t * (h - t) ** 2 / 2)
    out[1] = (2 * b * t + w * c) / 300 - 1
    vertical = 180000 * h / (w * c**3 + 2 * b * t * (4 * t**2 + 3 * h * c))
    out[2] = (vertical + 15000 * b / (c * w**3 + 2 * t * b**3)) / 6 - 1


@entry
def car_side_impact(x: Pointer, out: Pointer) -> None:
    """Weight of a car's side: seven thicknesses, two materials, and the barrier's position."""
    x1, x2, x3, x4, x5, x6, x7 = x[0], x[1], x[2], x[3], x[4], x[5], x[6]
    x8, x9, x10, x11 = x[7], x[8], x[9], x[10]
    out[0] = 1.98 + 4.9 * x1 + 6.67 * x2 + 6.98 * x3 + 4.01 * x4 + 1.78 * x5 + 2.73 * x7
    abdomen = 1.16 - 0.3717 * x2 * x4 - 0.00931 * x2 * x10 - 0.484 * x3 * x9 + 0.01343 * x6 * x10
    out[1] = abdomen - 1
    upper = 0.261 - 0.0159 * x1 * x2 - 0.188 * x1 * x8 - 0.019 * x2 * x7 + 0.0144 * x3 * x5
    upper += 0.0008757 * x5 * x10 + 0.08045 * x6 * x9 + 0.00139 * x8 * x11 + 0.00001575 * x10 * x11
    out[2] = upper / 0.32 - 1
    middle = 0.214 + 0.00817 * x5 - 0.131 * x1 * x8 - 0.0704 * x1 * x9 + 0.03099 * x2 * x6
    middle += -0.018 * x2 * x7 + 0.0208 * x3 * x8 + 0.121 * x3 * x9 - 0.00364 * x5 * x6
    middle += 0.0007715 * x5 * x10 - 0.0005354 * x6 * x10 + 0.00121 * x8 * x11
    out[3] = (middle + 0.00184 * x9 * x10 - 0.02 * x2**2) / 0.32 - 1
    lower = 0.74 - 0.61 * x2 - 0.163 * x3 * x8 + 0.001232 * x3 * x10 - 0.166 * x7 * x9
    out[4] = (lower + 0.227 * x2**2) / 0.32 - 1
    upper_rib = 28.98 + 3.818 * x3 - 4.2 * x1 * x2 + 0.0207 * x5 * x10 + 6.63 * x6 * x9
    out[5] = (upper_rib - 7.7 * x7 * x8 + 0.32 * x9 * x10) / 32 - 1
    middle_rib = 33.86 + 2.95 * x3 + 0.1792 * x10 - 5.057 * x1 * x2 - 11 * x2 * x8
    out[6] = (middle_rib - 0.0215 * x5 * x10 - 9.98 * x7 * x8 + 22 * x8 * x9) / 32 - 1
    out[7] = (46.36 - 9.9 * x2 - 12.9 * x1 * x8 + 0.1107 * x3 * x10) / 32 - 1
    pubic = 4.72 - 0.5 * x4 - 0.19 * x2 * x3 - 0.0122 * x4 * x10 + 0.009325 * x6 * x10
    out[8] = (pubic + 0.000191 * x11**2) / 4 - 1
    pillar = 10.58 - 0.674 * x1 * x2 - 1.95 * x2 * x8 + 0.02054 * x3 * x10 - 0.0198 * x4 * x10
    out[9] = (pillar + 0.028 * x6 * x10) / 9.9 - 1
    door = 16.45 - 0.489 * x3 * x7 - 0.843 * x5 * x6 + 0.0432 * x9 * x10 - 0.0556 * x9 * x11
    out[10] = (door - 0.000786 * x11**2) / 15.7 - 1


@entry
def himmelblau(x: Pointer, out: Pointer) -> None:
    """Himmelblau's problem, G04 of CEC 2006."""
    x1, x2, x3, x4, x5 = x[0], x[1], x[2], x[3], x[4]
    out[0] = 5.3578547 * x3**2 + 0.8356891 * x1 * x5 + 37.293239 * x1 - 40792.141
    u = 85.334407 + 0.0056858 * x2 * x5 + 0.0006262 * x1 * x4 - 0.0022053 * x3 * x5
    v = 80.51249 + 0.0071317 * x2 * x5 + 0.0029955 * x1 * x2 + 0.0021813 * x3**2
    w = 9.300961 + 0.0047026 * x3 * x5 + 0.0012547 * x1 * x3 + 0.0019085 * x3 * x4
    out[1], out[2] = u / 92 - 1, -u / 92
    out[3], out[4] = v / 110 - 1, 1 - v / 90
    out[5], out[6] = w / 25 - 1, 1 - w / 20


@entry
def clutch_brake(x: Pointer, out: Pointer) -> None:
    """Mass of a disc brake: inner and outer radius, disc thickness, force and friction surfaces."""
    inner, outer, disc, force, surfaces = x[0], x[1], x[2], x[3], x[4]
    area, turning = math.pi * (outer**2 - inner**2), 250 * math.pi / 30
    radius = 2 * (outer**3 - inner**3) / (3 * (outer**2 - inner**2))
    torque = 0.5 * force * surfaces * radius / 1000
    pressure, speed = force / area, turning * radius / 1000
    out[0] = 7.8e-6 * area * disc * (surfaces + 1)
    out[1] = 1 - (outer - inner) / 20
    out[2] = (surfaces + 1) * (disc + 0.5) / 30 - 1
    out[3] = pressure - 1
    out[4] = pressure * speed / 10 - 1
    out[5] = speed / 10 - 1
    out[6] = 55 * turning / (torque + 3) / 15 - 1
    out[7] = 1 - torque / 60
