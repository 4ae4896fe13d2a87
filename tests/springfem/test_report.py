import springfem
from springfem.report.page import result_page
from validation.sources import case


def test_a_caption_keeps_the_capitals_of_its_unit():
    page = result_page(springfem.formula(case("ring_steel")), "mm")
    assert "<figcaption>Contact pressure (MPa)</figcaption>" in page
