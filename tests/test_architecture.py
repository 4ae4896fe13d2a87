"""What import-linter's layers do not hold."""

import ast
import graphlib
import re
from collections import Counter
from pathlib import Path

import grimp
import pytest

from springfem.springs import family_types
from springfem.springs.design_space import DesignSpace
from springfem.springs.duty import Duty
from springfem.springs.family import Family
from springfem.springs.handbook import Handbook

ROOT = Path(__file__).parents[1]
PACKAGES = ("analytic", "fem", "meshes", "springfem", "validation")
TREES = {
    path.relative_to(ROOT): ast.parse(path.read_text("utf-8"))
    for package in PACKAGES
    for path in (ROOT / package).rglob("*.py")
}


def test_no_modules_import_each_other_in_a_circle():
    """An import inside a function counts; one for type checking alone does not."""
    graph = grimp.build_graph(*PACKAGES, exclude_type_checking_imports=True, cache_dir=None)
    imports = {name: graph.find_modules_directly_imported_by(name) for name in graph.modules}
    assert len(list(graphlib.TopologicalSorter(imports).static_order())) == len(TREES)


def test_the_front_door_has_few_loose_files():
    assert len([path for path in (ROOT / "springfem").iterdir() if path.is_file()]) <= 8


@pytest.mark.parametrize("kind", family_types())
def test_no_code_outside_a_familys_folder_tests_for_its_name(kind):
    def tests_for_it(node):
        if isinstance(node, ast.Call) and ast.unparse(node.func) == "isinstance":
            return ast.unparse(node.args[1]).lower() in (kind, f"{kind}family")
        choices = node.keys if isinstance(node, ast.Dict) else []
        choices = ast.walk(node) if isinstance(node, ast.Compare | ast.Match) else choices
        return any(getattr(each, "value", None) == kind for each in choices)

    outside = {p: tree for p, tree in TREES.items() if p.parts[0] == "springfem"}
    outside = {p: tree for p, tree in outside.items() if p.parent.name != kind}
    assert [p for p, tree in outside.items() if any(map(tests_for_it, ast.walk(tree)))] == []


def test_no_module_uses_the_private_names_of_another():
    def foreign(tree):
        nodes = list(ast.walk(tree))
        own = {getattr(node, "name", None) for node in nodes if not isinstance(node, ast.alias)}
        stored = [node for node in nodes if isinstance(getattr(node, "ctx", None), ast.Store)]
        own |= {getattr(node, "attr", None) or getattr(node, "id", None) for node in stored}
        used = {node.attr for node in nodes if isinstance(node, ast.Attribute)}
        used |= {node.name for node in nodes if isinstance(node, ast.alias)}
        private = {name for name in used if name.startswith("_") and not name.endswith("__")}
        return private - own - {"_replace", "_fields", "_asdict", "_make", "_exit"}  # Python's own

    found = {path.as_posix(): names for path, tree in TREES.items() if (names := foreign(tree))}
    assert found.keys() <= {"fem/kernel_cache.py"}, found  # that one extends numba's cache classes


def test_no_two_classes_of_springfem_have_one_name():
    names = Counter(
        node.name
        for path, tree in TREES.items()
        for node in tree.body
        if path.parts[0] == "springfem" and isinstance(node, ast.ClassDef)
    )
    assert [name for name, count in names.items() if count > 1 and name[0] != "_"] == []


def test_a_family_has_at_most_50_members_to_know():
    """Besides `family`, by which each part reaches the first."""

    def members(kind):
        names = {*vars(kind), *getattr(kind, "__annotations__", ())}
        return {name for name in names if not name.startswith("_")} - {"family"}

    assert sum(len(members(kind)) for kind in (Family, Handbook, Duty, DesignSpace)) <= 50


def test_few_files_know_that_a_formula_may_govern_or_a_duty_leave_the_curve():
    def knowing(*names):
        def knows(node):
            return any(getattr(node, kind, None) in names for kind in ("attr", "id", "name"))

        return [path for path, tree in TREES.items() if any(map(knows, ast.walk(tree)))]

    assert 0 < len(knowing("governs", "goes_by_formula")) <= 6
    assert 0 < len(knowing("on_curve")) <= 6


def test_few_values_are_of_any_type():
    nodes = [node for tree in TREES.values() for node in ast.walk(tree)]
    assert sum(isinstance(node, ast.Name) and node.id == "Any" for node in nodes) <= 350


def test_no_text_or_list_is_multiplied_by_a_flag():
    def is_sequence(node):
        is_text = isinstance(getattr(node, "value", None), str)
        return is_text or isinstance(node, ast.JoinedStr | ast.List | ast.Tuple | ast.ListComp)

    def is_flag(node):
        words = ast.unparse(node)
        is_test = re.match(r"not |bool\(|any\(|all\(|.*\b(is_|has_|startswith|endswith)", words)
        return is_test or isinstance(node, ast.Compare | ast.BoolOp)

    found = [
        f"{path}:{node.lineno}"
        for path, tree in TREES.items()
        for node in ast.walk(tree)
        if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult)
        if is_sequence(node.left) and is_flag(node.right)
    ]
    assert found == []
