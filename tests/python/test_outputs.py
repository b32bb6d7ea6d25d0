"""No output is ever half written, and users' text stays text in each."""

import json
import re
import signal
import subprocess
import sys
import time

import pytest

import reconverge as rc
from reconverge._cli.arguments import OUTPUTS
from support import PREFIX, cli, pair, read_csv

FLAGS = [f"--{name}" for name in [*OUTPUTS, "html"]]
FULL_DISK = {"RLIMIT_FSIZE": 100}


def contents(folder):
    return {it.name: it.read_text() for it in folder.iterdir()}


@pytest.mark.parametrize("flag", FLAGS)
@pytest.mark.parametrize("earlier", [{}, {"out": "earlier"}])
def test_full_disk_leaves_all_as_it_was(flag, earlier, tmp_path):
    for name, text in earlier.items():
        (tmp_path / name).write_text(text)
    done = cli("run", "failover", flag, "out", cwd=tmp_path, limits=FULL_DISK)
    assert done.returncode == 2
    assert (
        "film" if flag == "--html" else " out"
    ) + ": cannot write it: File too large" in done.stderr
    assert contents(tmp_path) == earlier


def test_full_disk_leaves_no_part_of_an_export(tmp_path):
    done = cli("export", "hot-potato", "--to", "frr", "--out", tmp_path, limits=FULL_DISK)
    assert (done.returncode, contents(tmp_path)) == (2, {})


def test_full_disk_leaves_a_sweep_its_whole_rows_and_its_plot(tmp_path):
    arguments = ["sweep", "failover", "--seeds", 9, "--workers", 0, "--out", "s.csv"]
    assert cli(*arguments, cwd=tmp_path, limits={"RLIMIT_FSIZE": 400}).returncode == 2
    rows = read_csv(tmp_path / "s.csv")
    assert 0 < len(rows) < 9
    assert {row["version"] for row in rows} == {"1"}
    (tmp_path / "p.png").write_text("earlier")
    done = cli(*arguments, "--plot", "p.png", cwd=tmp_path, limits={"RLIMIT_FSIZE": 4000})
    assert "p.png: cannot write it" in done.stderr
    assert contents(tmp_path).keys() == {"s.csv", "p.png"}
    assert contents(tmp_path)["p.png"] == "earlier"


@pytest.mark.real_time
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGKILL])
def test_interrupted_run_leaves_the_earlier_files(number, tmp_path):
    endless = pair(
        defaults={"hold_time": 3}, events=[{"at": "3000d", "do": "router_up", "router": "a"}]
    )
    (scenario := tmp_path / "s.json").write_text(json.dumps(endless))
    (folder := tmp_path / "out").mkdir()
    earlier = dict.fromkeys(["a.pcap", "a.csv"], "earlier")
    for name, text in earlier.items():
        (folder / name).write_text(text)
    command = [
        sys.executable,
        "-m",
        "reconverge",
        "run",
        scenario,
        "--pcap",
        "a.pcap",
        "--routes",
        "a.csv",
    ]
    with subprocess.Popen(
        command,
        cwd=folder,
        stderr=subprocess.DEVNULL,
        preexec_fn=lambda: [
            signal.signal(it, signal.SIG_DFL) for it in (signal.SIGINT, signal.SIGHUP)
        ],
    ) as process:
        while not any(it.stat().st_size for it in folder.glob("*.partial")):
            assert process.poll() is None
            time.sleep(0.01)
        process.send_signal(number)
    for draft in folder.glob("*.partial") if number == signal.SIGKILL else ():
        draft.unlink()
    assert contents(folder) == earlier


def test_error_in_the_middle_of_a_run_leaves_the_earlier_trace(tmp_path):
    (trace := tmp_path / "t.jsonl").write_text("earlier")
    with pytest.raises(rc.InputError, match="does not originate"):
        rc.run(pair(events=[{"do": "withdraw", "router": "b", "prefix": PREFIX}]), trace=trace)
    assert contents(tmp_path) == {"t.jsonl": "earlier"}


def test_output_keeps_its_link_and_its_permissions(tmp_path):
    (real := tmp_path / "real.csv").touch(mode=0o600)
    (link := tmp_path / "link.csv").symlink_to(real)
    rc.run(pair(), routes=link)
    assert (link.is_symlink(), real.stat().st_mode & 0o777, len(read_csv(real))) == (True, 0o600, 2)


def test_output_can_be_a_pipe():
    assert cli("run", "failover", "--routes", "/dev/stdout").stdout.startswith("router,prefix,")


@pytest.mark.parametrize("redirection", [">", ">>"])
def test_standard_output_that_is_a_file_loses_nothing(redirection, tmp_path):
    (log := tmp_path / "log").write_text("first\n")
    command = (
        f"{sys.executable} -m reconverge run failover --routes /dev/stdout {redirection} {log}"
    )
    subprocess.run(command, shell=True, check=True)
    assert log.read_text().startswith("first\n" * (redirection == ">>") + "router,prefix,")
    assert "Verdict: converged" in log.read_text()


@pytest.mark.parametrize(("closing", "status"), [(">&-", 2), ("2>&-", 0)])
def test_closed_stream_gives_no_traceback(closing, status):
    command = f"{sys.executable} -m reconverge run failover {closing}"
    done = subprocess.run(command, shell=True, capture_output=True, text=True, check=False)
    assert (done.returncode, "Traceback" in done.stderr) == (status, False)


def named(*names):
    routers = {
        name: {"asn": number, "originate": f"10.{number}.0.0/16"}
        for number, name in enumerate(names, 1)
    }
    return {"routers": routers, "links": [{"between": [names[0], it]} for it in names[1:]]}


FORMULAS = ["=1+1", "+SUM(A1)", "-A1", "@A1", " =A1", "'quoted"]


def test_no_cell_of_the_routes_is_a_formula(tmp_path):
    rc.run(named("a", *FORMULAS), routes=tmp_path / "r.csv")
    for column in ("router", "learned_from"):
        cells = {row[column] for row in read_csv(tmp_path / "r.csv")} - {""}
        assert cells == {"a", *(f"'{it}" for it in FORMULAS)}


def test_no_cell_of_a_sweep_is_a_formula_and_it_resumes(tmp_path):
    arguments = {"vary": {"origin": FORMULAS}, "out": tmp_path / "s.csv", "workers": 0}
    rc.sweep(named(*FORMULAS), **arguments)
    assert [row["origin"] for row in read_csv(tmp_path / "s.csv")] == [f"'{it}" for it in FORMULAS]
    again = rc.sweep(named(*FORMULAS), **arguments, progress=lambda *_: pytest.fail("it ran"))
    assert list(again.table["origin"]) == FORMULAS


@pytest.mark.parametrize("control", ["\x1b[2J", "\x9b2J", "\u202e", "\r"])
def test_no_text_drives_the_terminal(control, tmp_path):
    scenarios = [
        pair(look_for=control, source=control),
        named("a", control),
        pair(policies={control: []}),
        pair(defaults={"import": control}),
        pair(topology={"file": control}),
    ]
    for status, scenario in zip((0, 2, 2, 2, 2), scenarios, strict=True):
        (path := tmp_path / f"{control}.json").write_text(json.dumps(scenario))
        done = subprocess.run(
            [sys.executable, "-m", "reconverge", "run", path], capture_output=True, check=False
        )
        assert done.returncode == status
        assert control.encode() not in done.stdout + done.stderr


@pytest.mark.parametrize("to", ["frr", "bird"])
@pytest.mark.parametrize("lab", ["containerlab", "kathara"])
@pytest.mark.filterwarnings("ignore:BIRD has no MRAI")
def test_no_name_becomes_a_command_of_an_export(to, lab, tmp_path):
    scenario = named("../../$(evil) `evil`", '"; evil } # !') | {
        "policies": {"p; evil {": [{"match": {"prefix_list": "l evil"}}]},
        "prefix_lists": {"l evil": ["10.0.0.0/8 le 32"]},
        "defaults": {"import": "p; evil {"},
    }
    for file in rc.export(scenario, tmp_path / "lab", to=to, lab=lab):
        assert file.resolve().is_relative_to(tmp_path / "lab")
        code = re.sub(r'(?m)^\s*# ".*"$', "", file.read_text())  # BIRD's comments name neighbours.
        assert not any(it in code for it in ("$(", "`", " evil;", "; evil", "l evil"))


def test_no_expression_or_key_becomes_a_line_of_an_export(tmp_path):
    for defaults in ({"import": [{"match": {"as_path": "1\nrouter bgp 9"}}]}, {"md5_key": "a\nb"}):
        with pytest.raises(rc.InputError, match="control character"):
            rc.export(pair(defaults=defaults), tmp_path / "lab", to="frr")


def test_dollar_signs_are_drawn_as_they_are():
    from matplotlib.figure import Figure

    name = r"$\nonsense{$"
    result = rc.run(
        named("a", name) | {"events": [{"do": "router_down", "router": name}]}, history=True
    )
    figure = Figure()
    rc.plots.convergence_cdf(result, ax=figure.subplots())
    figure.draw_without_rendering()
    assert any("nonsense" in it for it in figure.axes[0].get_legend_handles_labels()[1])
