"""Molecules that RDKit rejects, or that it cannot search for rings."""

import json

import pytest
from rdkit import Chem

import allsat_wild as aw

MIXED = "CCO a\nC(C)(C)(C)(C)C b\nc1ccccc1 c\n"


def test_a_bad_molecule_keeps_its_place(run, write):
    files = {"m.smi": MIXED}
    assert "m.smi:2: " in (error := run("count m.smi", 2, **files)) and "--lenient" in error
    assert run("count m.smi --lenient") == "5\nNA\n18\n"
    records = map(json.loads, run("count m.smi --lenient --json").splitlines())
    assert [(x["graph"], x.get("count")) for x in records] == [(1, "5"), (2, None), (3, "18")]
    with pytest.warns(UserWarning, match="left out line 2"):
        graphs = list(aw.read_graphs(write(MIXED), lenient=True))
    assert [G and len(G) for G in graphs] == [3, None, 6]


@pytest.mark.parametrize(
    ("smiles", "count"),
    [
        ("c1cc2cccc3cccc(c1)c23", 0),  # phenalenyl, written as if aromatic
        ("c1cc2cc3cccc4cc5cccc6cc(c1)c2c(c34)c56", 0),  # triangulene
        ("[CH]1[CH][CH][CH][CH][CH]1", 2),
        ("[CH2][CH][CH][CH]C=C", 1),
        ("[CH2]Cc1ccccc1", 2),  # its radical has no partner
        ("[c]1ccccc1", 2),
        ("[cH-]1cccc1", 1),
        ("O=c1cccc[nH]1", 1),
        ("[O-][n+]1ccccc1", 2),
        ("c1" + "c" * 1500 + "c1", 2),
    ],
    ids=lambda value: str(value)[:30],
)
def test_kekule_structures_of_radicals_and_ions(smiles, count, write):
    assert aw.kekule_structures(aw.read_graph(write(smiles, "m.smi"))).count() == count


def test_a_forgotten_hydrogen_is_an_error(write):
    with pytest.raises(aw.InputError, match="kekulize"):
        aw.read_graph(write("c1ccnc1", "pyrrole.smi"))


def test_long_rings_and_dense_graphs_are_read(write):
    assert aw.read_graph(write("C1" + "C" * 15_000 + "1", "m.smi")).number_of_edges() == 15_001
    dense = Chem.RWMol()
    for v in range(40):
        dense.AddAtom(Chem.Atom(0))
        for u in range(v):
            dense.AddBond(u, v, Chem.BondType.SINGLE)
    assert aw.read_graph(write(Chem.MolToMolBlock(dense, includeStereo=False))).size() == 780


def test_a_molecule_keeps_its_name(write):
    def names(text, name):
        return [G.name for G in aw.read_graphs(write(text, name))]

    assert names("CCO ethyl alcohol\n# a remark\nCCC\nC1CC1\tring\n", "a.smi") == [
        "ethyl alcohol",
        "",
        "ring",
    ]
    assert names("name,smiles\nethyl alcohol,CCO\n", "a.csv") == [""]
    assert names("ethanol" + Chem.MolToMolBlock(Chem.MolFromSmiles("CCO")), "a.mol") == ["ethanol"]
