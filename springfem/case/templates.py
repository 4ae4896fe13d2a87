"""The commented case file that `springfem new` prints."""

import tomllib

from springfem.springs import family_named

_HEAD = """\
# {title}. Bare numbers are mm, N, MPa, degrees and degrees Celsius.
# Any quantity may be text with its unit instead: "0.896 in", "197 GPa".

"""
_PLATES = """\
# friction = 0.1
# unload = true            # as many points back to zero
"""
_TAIL = """\
# temperature = 20

[material]
name = "spring steel"      # or youngs_modulus and poisson_ratio; a value overrides the name's

[mesh]
tolerance = 0.005          # refine until the force is this close; or a fixed mesh: level = 1

# [stack]
# parallel = 2
# series = 3
"""


def case_template(kind: str) -> str:
    family = family_named(kind)
    load = (
        '# In place of a deflection in mm: deflection = "75%" of the travel, or the loaded height\n'
    )
    load += "points = 20\n"
    if len(family.supports.kinds) > 1:
        load += '# support = "lines"        # held lines, which can pull; the default is "plates"\n'
    if (
        "plates" in family.supports.kinds
        and "friction" not in tomllib.loads(family.template)["load"]
    ):
        load += _PLATES
    return _HEAD.format(title=family.title) + family.template + load + _TAIL
