import json

import pytest

import reconverge as rc
from support import PREFIX, cli, pair, read_csv


@pytest.fixture
def write(tmp_path):
    def write(scenario, name="scenario.json"):
        (tmp_path / name).write_text(json.dumps(scenario))
        return tmp_path / name

    return write


def test_run_prints_json_alone_with_the_digest_of_any_other_process():
    done = cli("run", "failover", "--json", "--seed", 5)
    assert (done.returncode, done.stderr) == (0, "")
    assert json.loads(done.stdout) == rc.run("failover", 5).to_dict()


def test_a_failed_expectation_exits_with_1_and_says_what_was_found(write):
    expect = {"routes": [{"router": "b", "prefix": PREFIX, "as_path": [7]}]}
    done = cli("run", write(pair(expect=expect)))
    assert done.returncode == 1
    assert "expected  b to 192.0.2.0/24: a route, as_path [7]" in done.stdout
    assert "found     a route, as_path [1]" in done.stdout


def test_routes_quote_awkward_names(write, tmp_path):
    name = 'Zürich, "HB"'
    scenario = {"routers": {name: {"asn": 1, "originate": [PREFIX]}}}
    assert cli("run", write(scenario), "--routes", tmp_path / "r.csv").returncode == 0
    [row] = read_csv(tmp_path / "r.csv")
    assert (row["router"], row["learned_from"], row["as_path"]) == (name, "", "")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run", "failovr"], 'did you mean "failover"?'),
        (["run", "missing.json"], "missing.json: cannot read it"),
        (["run", "."], "there is no configuration"),
        (["run", "failover", "--seed", "-1"], "is not a whole number"),
        (["run", "failover", "--routes", "no/such/folder.csv"], "there is no folder"),
        (["run", "failover", "--trace", "/dev/full"], "/dev/full: cannot write it"),
        (["run", "failover", "--trace", "x", "--routes", "x"], "already reads or writes"),
        (["explain", "failover", "nort", PREFIX], 'did you mean "north"?'),
        (["explain", "failover", "\udcff", PREFIX], "unknown router"),
    ],
)
def test_bad_input_exits_with_2_and_no_traceback(arguments, message, tmp_path):
    done = cli(*arguments, cwd=tmp_path)
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr
    assert "Traceback" not in done.stderr


def test_no_file_is_lost_to_a_mistake(write, tmp_path):
    good = write(pair())
    assert cli("run", good, "--routes", good).returncode == 2
    bad = write(pair(events=[{"do": "router_up", "router": "x"}]), "bad.json")
    assert cli("run", bad, "--trace", good).returncode == 2
    assert json.loads(good.read_text()) == pair()


def test_topology_counts_and_warns(tmp_path):
    (tmp_path / "graph").write_text("1|2|-1\n2|3|0\n3|2|0\n8|9|0\n")
    done = cli("topology", tmp_path / "graph", "--json")
    counts = json.loads(done.stdout)
    assert [counts[key] for key in ("routers", "links", "ases", "components")] == [5, 3, 5, 2]
    assert "warning" in done.stderr


def test_diff_exits_with_1_only_for_changes(write):
    before = write(pair())
    assert cli("diff", before, before).returncode == 0
    done = cli("diff", before, write(pair(links=[]), "after.json"), "--json")
    [change] = json.loads(done.stdout)["changes"]
    assert (done.returncode, change["router"], change["after"]) == (1, "b", None)


def test_explain_list_and_demo():
    assert "local preference 100 < 200" in cli("explain", "failover", "north", PREFIX).stdout
    assert [each["name"] for each in json.loads(cli("list", "--json").stdout)] == [*rc.examples()]
    assert "home > north > south > backup > campus: delivered" in cli("demo").stdout
