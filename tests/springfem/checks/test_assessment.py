"""Verdicts, designs and sweeps go by codes and values, and never by how a finding is worded."""

import codecs
import dataclasses
import json
import pickle
import re
from pathlib import Path

import pytest
from hypothesis import given, strategies as st

import springfem
from springfem.app import views
from springfem.core import messages
from springfem.core.findings import by_set, warning
from springfem.core.messages import Message, Reader, joined
from springfem.core.progress import COMPILING, Compiling, within
from springfem.report.text import as_text
from springfem.results.migration import restored
from springfem.sweeps import rows
from tests.release import record

CASES = (
    *("clover", "diaphragm_car", "disc_checks", "progressive_stack", "ring_nitinol", "coil"),
    *("closing_gap", "plastic_disc", "preset_disc", "solid_disc", "hot_disc", "long_life"),
    *("short_life", "weak_diaphragm_by_formula", "slotted_by_formula", "too_rough"),
)
NEED = {
    "window": [{"deflection": 0.7, "force": 6000, "tolerance": "15%"}],
    "spring": {"size": ["A40", "B40", "B45"]},
    "load": {"temperature": [20, 280]},
    "service": {"cycles": 1e4, "preload_deflection": 0.4},
    "design": {"count": 2},
    "mesh": {"level": 0},
}


def reword(monkeypatch):
    """Every sentence passes through this method, which now gives each letter another one."""
    plain = Reader.filled

    def filled(reader, wording, values, lead=""):
        markup = [found.span() for found in messages._MARKUP.finditer(wording)]
        letters = (
            letter if any(a <= at < b for a, b in markup) else codecs.encode(letter, "rot13")
            for at, letter in enumerate(wording)
        )
        return plain(reader, "".join(letters), values, lead)

    monkeypatch.setattr(Reader, "filled", filled)


def decided(result):
    """All that is no sentence."""
    assessment = result.assessment
    return {
        "verdict": (assessment.verdict, result.status, views._verdict(result, "mm")[:2]),
        "ranking": [(each.severity, each.code, each.sets) for each in assessment.findings],
        "checks": [dataclasses.replace(check, note="") for check in result.checks],
        "points": repr(assessment.points),
        "row": rows._fem_values(result) if result.fem else None,
    }


@pytest.mark.parametrize("name", CASES)
def test_no_verdict_ranking_or_sweep_row_changes_when_every_finding_is_reworded(name, monkeypatch):
    before = record.coarse_answer(name)
    reword(monkeypatch)
    after = record.coarse_answer(name)
    stored = springfem.Result.from_dict(json.loads(json.dumps(after.to_dict())), record.HERE)
    assert decided(after) == decided(stored) == decided(before)
    said = [{*each.warnings, *each.notes} for each in (before, after)]
    assert said[0] != said[1] and not {*before.warnings} & said[1]


def test_no_design_changes_when_every_finding_is_reworded(monkeypatch):
    def chosen(found):
        designs = [
            (each.case, each.basis, len(each.doubts), len(each.left_out), decided(each.results[1]))
            for each in found.designs
        ]
        return found.status, designs, len(found.warnings), len(found.notes)

    before = springfem.design(NEED)
    reword(monkeypatch)
    after = springfem.design(NEED)
    assert chosen(after) == chosen(before)
    assert before.designs[0].doubts and before.designs[0].doubts != after.designs[0].doubts


@pytest.mark.parametrize("name", ["hot_disc", "long_life", "short_life", "progressive_stack"])
def test_a_result_reads_the_same_in_inches_when_stored_or_pickled(name, tmp_path):
    result = record.coarse_answer(name)
    result.save(tmp_path)
    for again in springfem.read_result(tmp_path), pickle.loads(pickle.dumps(result)):
        assert again.assessment.findings == result.assessment.findings
        tables = [as_text(each, "inch").partition("\n")[2] for each in (again, result)]
        assert [re.sub("Place of.*", "", each, flags=re.S) for each in tables] == [
            re.sub("Place of.*", "", tables[1], flags=re.S)
        ] * 2


def test_a_stored_verdict_stands_although_todays_rules_would_give_another():
    data = springfem.formula(springfem.Disc(size="A40"), deflection=0.6).to_dict()
    data["assessment"]["verdict"] = "CAUTION"
    assert springfem.Result.from_dict(data, Path()).assessment.verdict == "CAUTION"


@pytest.mark.parametrize("damage", [{"verdict": "FINE"}, {"findings": [{}]}, {"checks": []}])
def test_a_damaged_assessment_is_refused(damage):
    data = springfem.formula(springfem.Disc(size="A40"), deflection=0.6).to_dict()
    with pytest.raises(springfem.InputError, match="not a springfem result"):
        springfem.Result.from_dict(data | {"assessment": data["assessment"] | damage}, Path("x"))


def test_a_result_with_other_warnings_put_in_shows_those():
    result = springfem.formula(springfem.Disc(size="A40"), deflection=0.6)
    changed = dataclasses.replace(result, warnings=("Mind the 25.4 mm gap.",))
    assert "Warning: Mind the 1 in gap." in as_text(changed, "inch")


def test_a_sentence_is_made_from_its_values_and_not_from_their_rounded_text():
    message = Message(
        "{gap_mm:.1g}, {force_N:,.0f} at {hot_C:g}", gap_mm=25.4, force_N=4448.2216, hot_C=100
    )
    assert message == "3e+01 mm, 4,448 N at 100 °C"
    assert Reader("inch").say(message) == "1 in, 1,000 lbf at 212 °F"


@given(st.text())
def test_a_users_text_stays_as_it_is(text):
    message = joined([Message("{name}", name=f"[{text}] load.points {{x}} <a|b> 2 mm")])
    stored = Message.from_dict(json.loads(json.dumps(message.to_dict())))
    assert Reader("inch", str.upper).say(stored) == f"[{text}] load.points {{x}} <a|b> 2 mm"


@given(st.text())
def test_a_stored_sentence_keeps_its_words(text):
    assert restored(sentence := f"{text} at 1,250.5 MPa, 1e-05 mm").endswith(sentence[-20:])


def test_a_finding_that_several_sets_have_is_kept_once():
    one, other = (warning("gap_closes", "At {at_mm:g}.", at_mm=at) for at in (1, 2))
    found = by_set([[one], [other], [one]])
    assert [(each.values["at_mm"], each.sets) for each in found] == [(1, (1, 3)), (2, (2,))]


def test_compiling_is_known_as_such_within_a_stage():
    steps = []
    tell = within(steps.append, "Set 1:")
    tell(COMPILING), tell("point 3")
    assert [isinstance(step, Compiling) for step in steps] == [True, False]


def test_a_solve_that_stops_at_its_first_point_is_assessed_with_a_preload_force(tmp_path):
    steep = springfem.Disc(outer_diameter=100, inner_diameter=50, thickness=0.5, free_height=8)
    tables = {"preset": {"to": "flat"}, "service": {"preload_force": 1}}
    result = springfem.solve(steep, deflection=3, points=4, level=0, **tables)
    assert len(result.fem.force) == 1 and result.assessment.verdict == "INCOMPLETE"


@pytest.fixture
def overstressed():
    disc = springfem.Disc(outer_diameter=40, inner_diameter=20.4, thickness=2.25, free_height=3.5)
    return springfem.formula(disc, deflection=1, service={"cycles": 1e4})


def test_a_copy_keeps_the_assessment_and_an_edited_one_follows_the_edit(overstressed):
    assert dataclasses.replace(overstressed).assessment is overstressed.assessment
    assert dataclasses.replace(overstressed, status="incomplete").assessment.verdict == "INCOMPLETE"


def test_a_check_has_the_five_fields_that_were_released(overstressed):
    for check in overstressed.checks:
        assert list(dataclasses.asdict(check)) == ["name", "value", "limit", "verdict", "note"]


def test_a_stored_result_whose_parts_disagree_goes_by_its_released_keys(overstressed, tmp_path):
    file, data = tmp_path / "result.json", overstressed.to_dict()
    file.write_text(json.dumps(data | {"status": "incomplete"}))
    assert springfem.read_result(file).assessment.verdict == "INCOMPLETE"
    file.write_text(json.dumps(data | {"assessment": data["assessment"] | {"governing": "fem"}}))
    assert springfem.read_result(file).assessment.by_formula
    data["assessment"]["points"][0]["force_N"] = "much"
    file.write_text(json.dumps(data))
    with pytest.raises(springfem.InputError):
        springfem.read_result(file)


def test_a_stored_sentence_has_its_keys_in_words_and_its_formed_height_in_inches():
    stored = "It is formed with spring.free_height = 2.54. Raise load.points."
    assert restored(stored) == stored
    said = Reader("inch", str.upper).say(restored(stored))
    assert said == "It is formed with SPRING.FREE_HEIGHT of 0.1 in. Raise LOAD.POINTS."
