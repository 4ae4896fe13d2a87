"""The dimensioned sketch of every family."""

import itertools
import tomllib
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
import shapely
from hypothesis import given, settings, strategies as st

import springfem
from springfem.report import svg
from springfem.report.sketch import sketch_svg
from springfem.springs import families
from springfem.springs.family import Family

EXAMPLES = Path(__file__).parents[3] / "examples"


def template_case(kind):
    return springfem.Case.from_dict(tomllib.loads(families()[kind].template))


def labels(text):
    groups = ElementTree.fromstring(text).iterfind(".//*[@data-key]")
    return {each.get("data-key"): " ".join(each.itertext()) for each in groups}


def text_boxes(text):
    for sheet in ElementTree.fromstring(text):
        dx, dy = map(float, sheet.get("transform")[10:-1].split())
        for label in sheet.iterfind(".//{*}text"):
            width = svg.text_width(label.text) * (0.7 if label.get("font-size") else 1)
            share = {"start": 0, "middle": 0.5, "end": 1}[label.get("text-anchor")]
            x, y = float(label.get("x")) + dx - share * width, float(label.get("y")) + dy
            yield shapely.box(x, y - 8, x + width, y)


def assert_legible(text):
    root, boxes = ElementTree.fromstring(text), list(text_boxes(text))
    page = shapely.box(0, 0, float(root.get("width")), float(root.get("height")))
    assert all(page.contains(box) for box in boxes)
    assert not any(a.intersects(b) for a, b in itertools.combinations(boxes, 2))


@pytest.mark.parametrize("kind", families())
@pytest.mark.parametrize("width", [0, 900])
def test_a_sketch_shows_every_length_that_was_given_and_no_label_covers_another(kind, width):
    case = template_case(kind)
    text = sketch_svg(case.family, "mm", width)
    given_keys = tomllib.loads(families()[kind].template)["spring"].keys() - {"type", "elements"}
    for key in given_keys:
        assert f"{getattr(case.spring, key):.4g}" in labels(text)[key]
    assert_legible(text)


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.floats(1.3, 3), st.floats(0.05, 0.25), st.floats(0.3, 1.5), st.sampled_from([0, 0.2]))
def test_a_discs_section_fills_its_envelope_and_has_its_volume(ratio, thin, cone, rounding):
    width = 50 - 50 / ratio
    t = thin * width
    sizes = {"outer_diameter": 100, "inner_diameter": 100 / ratio, "thickness": t}
    disc = springfem.Disc(**sizes, free_height=t * (1 + cone), edge_radius=rounding * t)
    family = springfem.formula(disc, deflection=0.1 * t).case.family
    outline = family.sketch()[0].parts[0][0]
    section = shapely.Polygon(np.c_[outline.real, outline.imag])
    assert section.bounds == pytest.approx((50 / ratio, 0, 50, disc.free_height), abs=0.003 * t)
    assert 2 * np.pi * section.centroid.x * section.area == pytest.approx(family.volume(), 1e-3)
    assert_legible(sketch_svg(family))


def test_a_sketch_in_inches_has_the_numbers_that_were_typed():
    found = labels(sketch_svg(template_case("clover").family, "inch"))
    assert found["outer_diameter"].endswith("Ø0.896 in")
    assert found["thickness"].endswith("0.025 in")


def test_a_family_without_a_sketch_is_drawn_as_a_ring(monkeypatch):
    family = template_case("wave").family
    monkeypatch.setattr(type(family), "sketch", Family.sketch)
    assert labels(sketch_svg(family)).keys() >= {"outer_diameter", "inner_diameter", "thickness"}


def test_loading_rings_are_drawn_with_their_diameters():
    text = sketch_svg(template_case("disc").replace({"load.support_diameters": [24, 38]}).family)
    assert labels(text)["inner_loading_ring_diameter"].endswith("Ø24 mm")
    assert labels(text)["outer_loading_ring_diameter"].endswith("Ø38 mm")
    assert_legible(text)


def test_a_stack_is_drawn_with_all_its_discs():
    case = springfem.read_case(EXAMPLES / "progressive_stack.toml")
    discs = sum(part.series * part.parallel for part in case.family.parts)
    stack = ElementTree.fromstring(sketch_svg(case.family))[-1]
    assert len(stack.find(".//*[@fill-rule]")) == 2 * discs
