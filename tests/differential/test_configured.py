"""Configurations that the simulator and real FRR both read."""

import pytest

import reconverge as rc
from differential.configured import disagreements
from differential.lab import simulated
from differential.networks import random_network
from support import ROOT, shared


@pytest.mark.real_time
def test_frr_has_the_same_routes_on_our_own_lab():
    assert disagreements(ROOT / "tests/configs/many-features") == []


@pytest.mark.real_time
def test_frr_has_the_same_routes_on_a_public_lab():
    assert disagreements(shared("data/configs/kathara-multi-homed")) == []


@pytest.mark.filterwarnings("ignore::reconverge.TopologyWarning")
@pytest.mark.parametrize("seed", range(1, 13))
def test_an_export_reads_back_with_the_routes_that_frr_gives_it(seed, tmp_path):
    scenario = random_network(seed, "frr")
    rc.export(scenario, tmp_path, to="frr", lab="kathara")
    lab = rc.Lab(tmp_path)
    assert lab.problems == ()
    assert simulated(lab.simulation) == simulated(rc.run(scenario).simulation)
