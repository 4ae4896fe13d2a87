"""The table reader gives the same columns however the file was saved, or says why it cannot."""

import contextlib
import math

import openpyxl
import pytest
from hypothesis import given, settings, strategies as st

from springfem.core.errors import InputError
from springfem.inputs.tables import read_table

KEYS = {"thickness", "spring.thickness", "material", "waves"}.__contains__
CURVE = [[0.0, 0.25, 0.5], [0.0, 1234.5, -2400.0]]


@pytest.fixture
def save(tmp_path):
    def write(content, encoding="utf-8"):
        path = tmp_path / "table.csv"
        if isinstance(content, str):
            path.write_bytes(content.encode(encoding))
            return path
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in content.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        book.save(path.with_suffix(".xlsx"))
        return path.with_suffix(".xlsx")

    return write


def numbers(table):
    return [column.numbers(lambda unit: 1.0) for column in table.columns]


@pytest.mark.parametrize(
    "text",
    [
        "s [mm],F [N]\n0,0\n0.25,1234.5\n0.5,-2400\n",
        "s (mm);F (N)\r\n0;0\r\n0,25;1.234,5\r\n0,5;-2.400\r\n",
        "s/mm\tF/N\n0\t0\n0,25\t1\u00a0234,5\n0,5\t\u22122 400\n",
        "s_mm|F_N\n0|0\n.25|1'234.5\n.5|2400-\n",
        's in mm,F in N\n0,0\n0.25,"1,234.5"\n0.5,"(2,400)"\n',
        '"s, mm","F, N"\n"0","0"\n"0,25","1234,5"\n"0,5","-2400"\n',
        "sep=;\ns;F\nmm;N\n0;0\n2,5E-01;1,2345E+03\n5,0E-01;-2,400E+03\n",
        "# s [mm] F [N]\n0 0\n0.25   1234.5\n  0.5 -2400\n",
        "s mm   F N\n----   ---\n0   0\n0,25   1234,5\n0,5   -2400\n",
        '"s\n(mm)","F\n(N)"\n0,0\n0.25,1234.5\n0.5,-2400\n',
        '"1.5 disc, test 3\nSpeed,5,mm/min\n\ns,F\n(mm),(N)\n\n0,0\n,\n0.25,1234.5\n0.5,-2400',
        ";s [mm];;F [N];\n;0;;0;\n;0,25;;1234,5;\n;0,5;;-2400;\n\n;Max;;1234,5\nEnd of test\n",
        "Part,A40\nDe,40,39.9\nDi,20.4,20.5\nt,2.25,2.2\nl0,3.15,3.1\n"
        "s [mm],F [N]\n0,0\n0.25,1234.5\n0.5,-2400\n",
        "No,Peak,At\n,N,mm\n1,1234.5,0.25\n\ns,F\nmm,N\n0,0\n0.25,1234.5\n0.5,-2400\n",
        "s,F\nmm,N\n0,0\n# paused\n0.25,1234.5\ns,F\nmm,N\n0.5,-2400\nTotal,-1165.5\n",
    ],
)
def test_every_spelling_of_a_table_gives_the_same_columns(save, text):
    table = read_table(save(text))
    assert [(column.name, column.unit) for column in table.columns] == [("s", "mm"), ("F", "N")]
    assert numbers(table) == CURVE


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_headings_survive_the_encoding(save, encoding):
    table = read_table(save("Länge [µm];Prüfkraft [N]\n1;2\n3;4\n", encoding))
    assert [column.name for column in table.columns] == ["Länge", "Prüfkraft"]


def test_a_table_of_designs_keeps_text_and_gives_numbers_their_units(save):
    text = (
        "Designs for the valve\nmaterial;steel\n\nname;thickness [in];material;waves\n"
        "min;0,03;17-7 PH;3\nmid;;51CrV4;\nmax;0,9 mm;inconel;4\n\nExported on Monday\n"
    )
    table = read_table(save(text), KEYS)
    assert {column.name: column.values() for column in table.columns} == {
        "name": ["min", "mid", "max"],
        "thickness": ["0.03 in", None, "0.9 mm"],
        "material": ["17-7 PH", "51CrV4", "inconel"],
        "waves": [3, None, 4],
    }
    assert table.lines == (5, 6, 7)
    assert "line 9" in table.notes[0]


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("material\nspring steel\nphosphor bronze\n", ["spring steel", "phosphor bronze"]),
        ("spring.thickness\n2.125\n2.250\n", [2.125, 2.25]),
        ("thickness\n0.896 in\n1 in\n", ["0.896 in", "1.0 in"]),
        ("thickness\nin\n0.5\n", ["0.5 in"]),
    ],
)
def test_one_column_is_a_table(save, text, values):
    assert [column.values() for column in read_table(save(text), KEYS).columns] == [values]


@pytest.mark.parametrize(
    ("text", "decimal", "force"),
    [("s;F\n1;1,234\n2;2,468\n", "comma", 1.234), ("s\tF\n2\t1.234\n1\t617\n", "comma", 1234)],
)
def test_a_number_with_two_readings_needs_the_decimal_mark(save, text, decimal, force):
    with pytest.raises(InputError, match=r"line 2, column 2.*could mean.*--decimal"):
        numbers(read_table(save(text)))
    assert numbers(read_table(save(text), decimal=decimal))[1][0] == force


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no rows with two or more numbers"),
        ("s,F\n0,0\n0,25,1234,5\n", "line 3 has 4 cells, but the header in line 1 has 2"),
        ("s\tF\n1\t0\t0\n2\t1\t5\n", "line 2 has 3 cells"),
        ("s,F\n0,0\n1,l2\n2,24\n", r'line 3, column 2 \("F"\): "l2" is not a number'),
        ("s,F\n0,O\n1,12\n2,24\n", 'line 2.*"O" is not a number'),
        ("s,F\n0,0\n1,1e999\n", "is not a number"),
        ("s,F\n0,0\n1,2\nt,T\n0,20\n1,21\n", "two tables, in lines 2 to 3 and in lines 5 to 6"),
        ("\x89PNG\r\n\x1a\n\0\0\0\rIHDR and more bytes", "not a table"),
        ("PK\x03\x04 cut short", "damaged"),
        pytest.param("1,2\n" * 500_001, "over the limit of 500000 rows", id="long"),
    ],
)
def test_what_cannot_be_read_is_refused_with_its_cause(save, text, message):
    with pytest.raises(InputError, match=message):
        numbers(read_table(save(text)))


def test_two_units_for_one_column_are_both_kept_so_that_neither_is_believed(save):
    table = read_table(save("s [mm],F [N]\nmm,kN\n0,0\n1,2\n"))
    assert [column.unit for column in table.columns] == ["mm", "N or kN"]


def test_the_one_sheet_with_a_table_is_found_and_two_need_a_choice(save):
    rows = [["Test 7"], [], [None, "s", "F"], [None, "mm", "N"], [None, 0, 0]]
    rows += [[None, 0.25, "1.234,5"], [None, 0.5, -2400]]
    assert numbers(read_table(save({"About": [["Speed", 5]], "Data": rows}))) == CURVE
    both = save({"First": [[1, 2]] * 3, "Second": rows})
    with pytest.raises(InputError, match=r'"First", "Second".*--sheet'):
        read_table(both)
    assert (
        numbers(read_table(both, sheet="second")) == numbers(read_table(both, sheet="2")) == CURVE
    )
    assert numbers(read_table(both, sheet=2)) == CURVE
    with pytest.raises(InputError, match="Did you mean Second"):
        read_table(both, sheet="Secnd")


def test_a_failed_formula_is_not_taken_for_an_empty_cell(save):
    table = read_table(save({"S": [["waves", "thickness"], [3, "#DIV/0!"]]}), KEYS)
    assert table.columns[1].values() == ["#DIV/0!"]


def test_a_formula_with_no_result_is_refused_by_its_cell(save):
    table = read_table(save({"S": [["waves", "thickness"], [3, "=1+1"]]}), KEYS)
    with pytest.raises(InputError, match="cell B2 holds a formula that was never calculated"):
        table.columns[1].values()


def test_a_stray_cell_far_down_a_sheet_is_refused_before_it_fills_the_memory(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(tmp_path / "far.xlsx")
    with pytest.raises(InputError, match="1048576 rows and 16384 columns"):
        read_table(tmp_path / "far.xlsx")


@settings(derandomize=True, deadline=None, max_examples=150)
@given(
    rows=st.lists(st.tuples(*[st.integers(-(10**9), 10**9)] * 2), min_size=1, max_size=5),
    places=st.sampled_from([1, 2, 3, 4]),
    marks=st.sampled_from([(".", ""), (".", ","), (",", ""), (",", "."), (",", " "), (".", "'")]),
    separator=st.sampled_from(",;\t"),
)
def test_numbers_in_any_country_are_read_rightly_or_refused(
    tmp_path_factory, rows, places, marks, separator
):
    def spell(whole):
        text = f"{whole / 10**places:,.{places}f}".translate({46: marks[0], 44: marks[1]})
        return f'"{text}"' if separator in text else text

    path = tmp_path_factory.getbasetemp() / "numbers.csv"
    path.write_text("\n".join(map(separator.join, [("a", "b"), *(map(spell, r) for r in rows)])))
    expected = [[whole / 10**places for whole in column] for column in zip(*rows, strict=True)]
    try:
        assert numbers(read_table(path)) == expected
    except InputError as error:
        assert places == 3 and "--decimal" in str(error)


@settings(derandomize=True, deadline=None, max_examples=300)
@given(st.text('01.,;\t \n"-e#(N)[a]\u0663', max_size=60), st.booleans())
def test_no_text_gives_a_traceback_or_an_infinite_number(tmp_path_factory, text, keyed):
    path = tmp_path_factory.getbasetemp() / "any.csv"
    path.write_text(text, encoding="utf-8")
    with contextlib.suppress(InputError):
        table = read_table(path, "a".__eq__ if keyed else None)
        assert not any(math.isinf(value) for column in numbers(table) for value in column)


@pytest.mark.parametrize("top", ["", "s [mm], F [N]\n"])
def test_a_comma_before_a_space_parts_cells_and_is_no_decimal_mark(save, top):
    table = read_table(save(top + "1.250, 100\n2.500, 200\n3, 240.5\n"))
    assert numbers(table) == [[1.25, 2.5, 3], [100, 200, 240.5]]


@pytest.mark.parametrize("row", ['{s},{F},"', '{s},",{F}'])
def test_ditto_marks_swallow_no_rows(save, row):
    text = "\n".join(row.format(s=s, F=10 * s) for s in range(4))
    columns = [column for column in read_table(save(text)).columns if column.units]
    assert [column.values() for column in columns] == [[0, 1, 2, 3], [0, 10, 20, 30]]


def test_a_note_of_two_lines_stays_in_its_row(save):
    table = read_table(save('s,F,note\n0,0,"slipped,\nsee run 2, 3"\n1,10,\n'))
    assert [column.values() for column in table.columns[:2]] == [[0, 1], [0, 10]]


@pytest.mark.parametrize(
    ("top", "label"), [("No,Peak [N],At [mm]\n1,20,2\n", "12:00:0"), ("De,40,39.9\n", "P")]
)
def test_a_short_curve_with_labelled_rows_is_not_taken_for_settings(save, top, label):
    rows = "".join(f"{label}{s},{s},{10 * s}\n" for s in range(3))
    assert read_table(save(f"{top}\nwhen,s,F\n{rows}")).columns[2].values() == [0, 10, 20]


@pytest.mark.parametrize("names", [("min", "mean", "max"), ("#1", "#2", "#3")])
def test_a_design_is_kept_whatever_its_name(save, names):
    table = read_table(save("part,thickness\n{},1\n{},2\n{},3\n".format(*names)), KEYS)
    assert [column.values() for column in table.columns] == [list(names), [1, 2, 3]]
    table = read_table(save("part,material\n{},a\n{},b\n{},d\n".format(*names)), KEYS)
    assert table.columns[0].values() == list(names)


def test_a_row_behind_a_comment_sign_is_left_out_and_named(save):
    table = read_table(save("# part,thickness\nA,1\n# B,2\nC,3\n"), KEYS)
    assert table.columns[1].values() == [1, 3]
    assert "line 3" in table.notes[0]


@pytest.mark.parametrize(
    "text",
    [
        "part,thickness (in)\n\nA,0.08\n\npart,thickness (mm)\nB,2\n",
        "part,thickness\n,in\nA,0.08\npart,thickness\n,mm\nB,2\n",
    ],
)
def test_designs_under_a_second_header_do_not_take_the_units_of_the_first(save, text):
    with pytest.raises(InputError, match="line 5 has other headings or units"):
        read_table(save(text), KEYS)
