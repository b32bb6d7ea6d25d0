import copy
import pickle
import signal
import threading
from datetime import timedelta
from ipaddress import IPv4Network

import networkx as nx
import numpy as np
import pytest

import reconverge as rc
from support import PREFIX, pair


def exploring_clique():
    sim = rc.Simulation(rc.generate("clique", 7), seed=3)
    sim.announce("AS1", PREFIX)
    sim.converge()
    sim.withdraw("AS1", PREFIX)
    sim.run_for(20)
    return sim


def test_a_network_built_in_code_runs_like_its_file():
    net = rc.Network(mrai=timedelta(seconds=2))
    net.add_router("b", 2)
    net.add_router("a", 1, originate=[IPv4Network(PREFIX)])
    net.add_link("b", "a")
    sim = rc.Simulation(net)
    sim.converge()
    assert sim.digest == rc.run(pair(defaults={"mrai": "2s"})).digest


@pytest.mark.parametrize("fork", [rc.Simulation.fork, copy.deepcopy])
def test_a_fork_continues_as_its_parent_would(fork):
    parent = exploring_clique()
    digest_at_fork, child = parent.digest, fork(parent)
    assert child.converge().convergence_s > 20
    assert parent.digest == digest_at_fork
    parent.converge()
    assert (parent.digest, parent.phases) == (child.digest, child.phases)


def test_stepping_and_inspecting_leave_the_run_alone():
    stepped, plain = exploring_clique(), exploring_clique()
    while stepped.step():
        stepped.explain("AS2", PREFIX)
        stepped.best("AS2", "10.0.0.0/8")
    plain.converge()
    assert (stepped.digest, stepped.now_s) == (plain.digest, plain.now_s)


def test_diff_lists_what_a_failure_changes():
    before = rc.run("failover").simulation
    after = before.fork()
    assert not rc.diff(before, after)
    after.link_down("home", "north")
    after.converge()
    [change] = rc.diff(before, after)
    assert (change.router, change.before.learned_from, change.after) == ("home", "north", None)


def test_commands_at_one_instant_share_a_phase_and_an_update():
    sim = rc.run(pair(defaults={"sender_loop_check": True})).simulation
    sim.announce("a", "10.0.0.0/8")
    sim.announce("a", "11.0.0.0/8")
    phase = sim.converge()
    assert (phase.index, phase.updates) == (1, 1)


def test_frames():
    sim = rc.run(pair()).simulation
    routes = sim.routes_frame()
    assert routes["as_path"].tolist() == [(), (1,)]
    assert str(routes["med"].dtype) == "Int64"
    assert list(sim.routes_frame(prefix="10.0.0.0/8").columns) == list(routes.columns)
    assert sim.sessions_frame()["hold_time_s"].tolist() == [90, 90]
    assert sim.phases_frame()["verdict"].tolist() == ["converged"]


def test_networkx_round_trip():
    net = rc.generate("internet", 60)
    net.set_router("AS9", originate=PREFIX, router_id="10.0.0.9")
    back = rc.Network.from_networkx(net.to_networkx())
    assert sorted(back.routers(), key=lambda router: router.asn) == net.routers()
    assert set(back.links()) == set(net.links())


def test_plain_networkx_graph_becomes_one_as_for_each_node():
    net = rc.Network.from_networkx(nx.path_graph(3))
    assert [link.between for link in net.links()] == [("AS1", "AS2"), ("AS2", "AS3")]


def test_an_undirected_graph_cannot_say_who_the_provider_is():
    graph = nx.Graph([(2, 1, {"relationship": "provider_to_customer"})])
    with pytest.raises(rc.InputError, match="needs a directed graph"):
        rc.Network.from_networkx(graph)


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda sim: sim.announce("A", PREFIX), 'unknown router "A"; did you mean "a"'),
        (lambda sim: sim.announce("a", "10.0.0.1/8"), "host bits"),
        (lambda sim: sim.withdraw("b", PREFIX), "does not originate"),
        (lambda sim: sim.set_policy("a", import_policy="x"), 'unknown policy "x"'),
        (lambda sim: sim.run_until(0), "it is already"),
        (lambda sim: sim.run_for(float("nan")), "cannot be part of a scenario"),
        (lambda sim: sim.traceroute("a", "nowhere"), "not an IPv4 address"),
    ],
)
def test_a_refused_call_changes_nothing(mistake, message):
    sim = rc.run(pair()).simulation
    before = (sim.digest, sim.phases)
    with pytest.raises(rc.InputError, match=message):
        mistake(sim)
    assert (sim.digest, sim.phases) == before


def test_other_threads_run_meanwhile_and_ctrl_c_stops_a_run_that_can_go_on():
    sim = rc.Simulation(rc.load_network("bad-gadget"), event_budget=10**15)  # It never rests.
    reference = sim.fork()
    refusals = []

    def interrupt():
        while not refusals:
            try:
                sim.best("AS1", PREFIX)
            except RuntimeError as error:
                refusals.append(str(error))
        signal.raise_signal(signal.SIGINT)

    thread = threading.Thread(target=interrupt, daemon=True)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    thread.start()
    with pytest.raises(KeyboardInterrupt):
        sim.run_for("3000d")
    thread.join()
    signal.signal(signal.SIGINT, previous)

    assert refusals == ["this simulation is running in another thread, or is calling a policy"]
    later_s = round(sim.now_s) + 100
    sim.run_until(later_s)
    reference.run_until(later_s)
    assert sim.digest == reference.digest


@pytest.mark.parametrize("nodes", [("AS3356", "AS174"), ("3356", "174"), (3356.0, 174.0)])
def test_networkx_nodes_that_name_an_as_get_its_number(nodes):
    net = rc.Network.from_networkx(nx.Graph([(*nodes, {"delay": float("nan")})]))
    assert {router.asn for router in net.routers()} == {3356, 174}


@pytest.mark.parametrize("value", [np.timedelta64(1500, "ms"), np.timedelta64(1_500_000_000, "ns")])
def test_numpy_durations_keep_their_unit(value):
    sim = rc.Simulation(rc.generate("line", np.int64(2)))
    sim.run_for(value)
    assert sim.now_s == 1.5


def test_a_result_can_cross_processes():
    result = rc.run("failover")
    assert pickle.loads(pickle.dumps(result)) == result


def test_attributes_that_a_graph_file_loses_are_reported(tmp_path):
    nx.write_graphml(rc.generate("internet", 9).to_networkx(), tmp_path / "graph")
    with pytest.warns(rc.TopologyWarning) as caught:
        rc.load_topology(tmp_path / "graph")
    assert any('"relationship" is not read' in str(each.message) for each in caught)
