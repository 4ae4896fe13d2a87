import springfem
from springfem.report.page import result_page
from validation.sources import case


def test_a_caption_keeps_the_capitals_of_its_unit():
    page = result_page(springfem.formula(case("ring_steel")), "mm")
    assert "<figcaption>Contact pressure (MPa)</figcaption>" in page


def test_a_folder_keeps_its_fields_only_while_it_holds_their_result(tmp_path):
    springfem.solve(case("disc_a40"), level=0).save(tmp_path)
    springfem.read_result(tmp_path).save(tmp_path)
    assert (tmp_path / "fields.vtu").exists()
    springfem.formula(case("wave_lines")).save(tmp_path)
    assert not (tmp_path / "fields.vtu").exists()
