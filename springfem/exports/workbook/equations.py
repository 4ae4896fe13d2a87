"""The disc's equations as spreadsheet formulas: analytic/disc.py, with temperature and stack.

`define(key, term, meaning)` puts a formula in a cell and returns that cell. The Calculations sheet
makes a row of each, the Batch sheet a column.
"""

from collections.abc import Callable, Mapping
from itertools import pairwise

from analytic.disc import SERIES_CONE_RATIOS, friction_factors
from springfem.exports.workbook.database import RATIO_KEYS, YIELD_KEYS
from springfem.exports.workbook.terms import (
    AND,
    ATAN,
    COS,
    IF,
    ISNUMBER,
    LN,
    MAX,
    MIN,
    PI,
    SIN,
    SQRT,
    TAN,
    Term,
    number_or,
    term,
)
from springfem.inputs.temperature import ROOM
from springfem.springs.disc.dimensions import STANDARD_FLAT

Define = Callable[[str, Term, str], Term]
Given = Mapping[str, Term]  # the inputs in mm, N and MPa, by the case file's keys
POINTS = ("OM", "I", "II", "III", "IV")
_NEWTON_STEPS = 5  # settle the section's tilt to round-off


def growth(given: Given, coefficient: str) -> Term:
    """1 where the coefficient is not known."""
    return 1 + number_or(given[coefficient], 0) * (given["temperature"] - ROOM)


def modulus_ratio(given: Given) -> Term:
    """E(T) / E(20 °C): by the coefficient, else along the nearest step of the table, else 1."""
    temperature, by_table = given["temperature"], term(1)
    table = [(ROOM, term(1)), *((at, given[key]) for at, key in RATIO_KEYS.items())]
    for (low, start), (high, end) in pairwise(table):
        known = ISNUMBER(end)
        applies = known if low == ROOM else AND(known, ISNUMBER(start), temperature > low)
        by_table = IF(applies, start + (end - start) * (temperature - low) / (high - low), by_table)
    linear = growth(given, "modulus_coefficient")
    return IF(ISNUMBER(given["modulus_coefficient"]), linear, by_table)


def strength_ratio(given: Given) -> Term:
    """Of every strength to that at 20 °C: along the table as far as it is filled in, else 1."""
    temperature, ratio = given["temperature"], term(1)
    table = {ROOM: term(1)} | {at: given[key] for at, key in YIELD_KEYS.items()}
    colder = sorted((at for at in table if at <= ROOM), reverse=True)
    for near, far in (*pairwise(colder), *pairwise(sorted(at for at in table if at >= ROOM))):
        past = temperature > near if far > near else temperature < near
        reached = temperature if far > near else MAX(temperature, far)
        along = table[near] + (table[far] - table[near]) * (reached - near) / (far - near)
        ratio = IF(AND(past, ISNUMBER(table[near]), ISNUMBER(table[far])), along, ratio)
    return ratio


def real_thickness(given: Given) -> Term:
    return number_or(given["reduced_thickness"], given["thickness"])


class Equations:
    def __init__(self, given: Given, define: Define) -> None:
        self.given, self._define = given, define
        self.parallel, self.series = given["parallel"], given["series"]
        self.swell = define("expansion", growth(given, "thermal_expansion"), "1 + alpha (T - 20)")
        modulus = given["youngs_modulus"] * modulus_ratio(given)
        modulus = define("warm_modulus_MPa", modulus, "E20 (1 + c (T - 20)), or by the ratios")
        self.outer = define("warm_outer_diameter_mm", given["outer_diameter"] * self.swell, "De")
        self.height = define("warm_height_mm", given["free_height"] * self.swell, "l0")
        self.t = define(
            "warm_thickness_mm", real_thickness(given) * self.swell, "t, or t' with contact flats"
        )
        self.a = define("cone_ratio", self.height / self.t - 1, "a = h0 / t, with h0 = l0 - t")
        self.ratio = define(
            "diameter_ratio", given["outer_diameter"] / given["inner_diameter"], "d = De / Di"
        )
        k1, self.k2, self.k3 = self._shape_factors()
        self.k4 = self._flat_factor()
        constant = 4 * modulus / (1 - given["poisson_ratio"] ** 2) / k1 / self.outer**2
        self.constant = define("constant_A", constant, "A = 4 E / ((1 - nu²) K1 De²)")
        self.loss = self._friction()

    def _shape_factors(self) -> list[Term]:
        d = self.ratio
        factors = {
            "((d-1)/d)² / ((d+1)/(d-1) - 2/ln d) / pi": (
                ((d - 1) / d) ** 2 / ((d + 1) / (d - 1) - 2 / LN(d)) / PI
            ),
            "6/pi ((d-1)/ln d - 1) / ln d": 6 / PI * ((d - 1) / LN(d) - 1) / LN(d),
            "3/pi (d-1) / ln d": 3 / PI * (d - 1) / LN(d),
        }
        return [
            self._define(f"factor_K{k}", factor, meaning)
            for k, (meaning, factor) in enumerate(factors.items(), 1)
        ]

    def _flat_factor(self) -> Term:
        given, define = self.given, self._define
        fraction = define("thickness_share", real_thickness(given) / given["thickness"], "t' / t")
        height = define("height_ratio", given["free_height"] / given["thickness"], "l0 / t")
        c1 = fraction**2 / ((height / 4 - fraction + 0.75) * (5 * height / 8 - fraction + 0.375))
        c1 = define("factor_C1", c1, "of EN 16984, for contact flats")
        c2 = define("factor_C2", c1 / fraction**3 * (5 * (height - 1) ** 2 / 32 + 1), "likewise")
        k4 = IF(ISNUMBER(given["reduced_thickness"]), SQRT(SQRT((c1 / 2) ** 2 + c2) - c1 / 2), 1)
        self.nominal_cone = height - 1
        return define("factor_K4", k4, "sqrt(sqrt((C1/2)² + C2) - C1/2); 1 without flats")

    def _friction(self) -> Term:
        factors = []
        by_series = zip(*map(friction_factors, SERIES_CONE_RATIOS), strict=True)
        for key, values in zip(("face", "edge"), by_series, strict=True):
            typical = term(values[0])
            for (x0, y0), (x1, y1) in pairwise(zip(SERIES_CONE_RATIOS, values, strict=True)):
                along = MAX(0, MIN(1, (self.nominal_cone - x0) / round(x1 - x0, 9)))
                typical = typical - round(y0 - y1, 9) * along
            typical = IF(self.given["friction"].equals("yes"), typical, 0)
            meaning = f"w{'M' if key == 'face' else 'R'}: as given, or typical for h0 / t"
            if key == "edge":
                typical = typical / self.series
                meaning += " over the sets in series, as only the two ends rub"
            factor = number_or(self.given[f"{key}_factor"], typical)
            factors.append(self._define(f"{key}_friction", factor, meaning))
        loss = factors[0] * (self.parallel - 1) + factors[1]
        return self._define("friction_loss", loss, "w = wM (n - 1) + wR, for n nested")

    def travel(self, deflection: Term) -> Term:
        """x = s / t of one disc, from the stack's deflection."""
        return deflection / self.series / self.t

    def force(self, x: Term, unloading: bool = False) -> Term:
        k4, a = self.k4, self.a
        one = self.constant * self.t**4 * k4**2 * x * (k4**2 * (a - x) * (a - x / 2) + 1)
        return self.parallel * one / (1 + self.loss if unloading else 1 - self.loss)

    def rate(self, x: Term) -> Term:
        k4, a = self.k4, self.a
        one = self.constant * self.t**3 * k4**2 * (k4**2 * (a**2 - 3 * a * x + 1.5 * x**2) + 1)
        return one * self.parallel / self.series / (1 - self.loss)

    def stress(self, point: str, x: Term) -> Term:
        scale, cone = -self.constant * self.t**2 * self.k4 * x, self.k4 * (self.a - x / 2)
        k2, k3 = self.k2, self.k3
        return {
            "OM": scale * 3 / PI,
            "I": scale * (k2 * cone + k3),
            "II": scale * (k2 * cone - k3),
            "III": scale / self.ratio * ((k2 - 2 * k3) * cone - k3),
            "IV": scale / self.ratio * ((k2 - 2 * k3) * cone + k3),
        }[point]

    def at_load(self) -> dict[str, Term]:
        """The figures at the given deflection, by the keys that Python's results have."""
        x = self.x = self._define(
            "travel_ratio", self.travel(self.given["deflection"]), "x = s / t, of one disc"
        )
        one = self.constant / 2 * self.t**5 * self.k4**2 * x**2
        one = one * (self.k4**2 * (self.a - x / 2) ** 2 + 1)
        figures = {
            "force_N": (self.force(x), "n A t⁴ K4² x (K4² (a - x) (a - x/2) + 1) / (1 - w)"),
            "unloading_force_N": (self.force(x, unloading=True), "the same over (1 + w)"),
            "rate_N_per_mm": (self.rate(x), "the force's derivative"),
            "energy_J": (
                one * self.parallel * self.series / (1 - self.loss) / 1000,
                "the force's integral: the work that goes in",
            ),
            "free_length_mm": (
                self.series * (self.height + (self.parallel - 1) * self.t),
                "i (l0 + (n - 1) t), for i sets in series",
            ),
        }
        meanings = (
            "3 B / pi, with B = -A t² K4 x",
            "B (K4 K2 u + K3), with u = a - x/2: upper inner edge",
            "B (K4 K2 u - K3): lower inner edge",
            "B/d (K4 (K2 - 2 K3) u - K3): lower outer edge",
            "B/d (K4 (K2 - 2 K3) u + K3): upper outer edge",
        )
        for point, meaning in zip(POINTS, meanings, strict=True):
            figures[f"stress_{point}_MPa"] = self.stress(point, x), meaning
        return {key: self._define(key, *each) for key, each in figures.items()}

    def mass(self) -> Term:
        """Of the section that fills the envelope, as in meshes/disc.py."""
        given, define = self.given, self._define
        outer, t = given["outer_diameter"], real_thickness(given)
        r = number_or(given["edge_radius"], 0)
        ground = IF(ISNUMBER(given["reduced_thickness"]), outer / round(1 / STANDARD_FLAT), 0)
        flat = define("flat_mm", number_or(given["flat_width"], ground), "width of the flats")
        core = define("core_thickness_mm", t - 2 * r, "of the section less its edge radii")
        width = define("core_width_mm", (outer - given["inner_diameter"]) / 2 - 2 * r, "likewise")
        height = define("core_height_mm", given["free_height"] - 2 * r, "likewise")
        tilt = define("tilt_0", ATAN((height - core) / width), "the section's tilt: a first guess")
        for step in range(1, _NEWTON_STEPS + 1):
            cos, sin, cos2, sin2 = COS(tilt), SIN(tilt), COS(2 * tilt), SIN(2 * tilt)
            misfit = height * cos - width * sin - core * cos2 + flat * sin2
            slope = 2 * core * sin2 + 2 * flat * cos2 - height * sin - width * cos
            tilt = define(f"tilt_{step}", tilt - misfit / slope, "and a Newton step")
        length = (width - core * SIN(tilt)) / COS(tilt) + 2 * r
        area = length * t - (4 - PI) * r**2 - flat * (flat + 2 * r) * TAN(tilt)
        area = define("section_area_mm2", area, "less the rounded edges and the flats")
        volume = PI * (outer + given["inner_diameter"]) / 2 * area
        mass = volume * self.parallel * self.series * given["density"] / 1e9
        return define("mass_kg", IF(ISNUMBER(given["density"]), mass, ""), "of all discs")
