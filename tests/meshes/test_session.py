"""A script that has gmsh open keeps its options and its model, and they do not reach our meshes."""

import subprocess
import sys

import gmsh
import numpy as np
import pytest

from meshes.disc import Section, nested_set

THEIRS = {
    "Mesh.SubdivisionAlgorithm": 1,
    "Mesh.SecondOrderLinear": 1,
    "Mesh.FlexibleTransfinite": 1,
    "Mesh.MeshSizeFactor": 1 / 3,
    "General.NumThreads": 2,
}
UNTOUCHED = ["Mesh.ElementOrder", "Mesh.SecondOrderIncomplete", "General.Terminal"]


def disc():
    return nested_set(Section(40, 20.4, 2.25, 3.15, edge_radius=0.3), 1, 0)


@pytest.fixture
def open_gmsh():
    def start():
        gmsh.initialize(readConfigFiles=False, interruptible=False)
        gmsh.model.add("theirs")
        gmsh.model.occ.addDisk(0, 0, 0, 150, 100)  # a rectangle's mesh varies from run to run
        gmsh.model.occ.synchronize()
        for name, value in THEIRS.items():
            gmsh.option.setNumber(name, value)

    yield start
    gmsh.finalize()


def test_a_caller_s_options_do_not_change_our_mesh(open_gmsh):
    alone = disc()
    open_gmsh()
    assert np.array_equal(disc().points, alone.points)


def test_a_caller_keeps_its_options_and_its_mesh(open_gmsh, capfd):
    def their_nodes():
        gmsh.model.mesh.clear()
        gmsh.model.mesh.generate(2)
        return len(gmsh.model.mesh.getNodes()[0])

    open_gmsh()
    gmsh.option.setString("Geometry.OCCTargetUnit", "M")
    before = {name: gmsh.option.getNumber(name) for name in [*THEIRS, *UNTOUCHED]}
    nodes = their_nodes()
    capfd.readouterr()
    disc()
    assert capfd.readouterr() == ("", "")
    assert {name: gmsh.option.getNumber(name) for name in before} == before
    assert gmsh.option.getString("Geometry.OCCTargetUnit") == "M"
    assert (gmsh.model.getCurrent(), their_nodes()) == ("theirs", nodes)


def test_meshing_on_another_thread_leaves_the_program_its_pipes_locale_and_paths():
    script = """
import locale, os, subprocess, threading
from meshes.ring import ring_pair

def settings():
    return locale.setlocale(locale.LC_ALL), sorted(subprocess.check_output("env").splitlines())

before = settings()
thread = threading.Thread(target=ring_pair, args=(100, 84, 92, 20, 14.5, 2.2, 0))
thread.start()
thread.join()
reading, writing = os.pipe()
os.close(reading)
try:
    os.write(writing, b"x")
except BrokenPipeError:
    print(set(settings()[1]) - set(before[1]), settings()[0] == before[0])
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("set() True\n", "")
