"""Small folders of router configurations."""

import shutil
import textwrap

import reconverge as rc

ISP = rc.examples()["small-isp"].with_suffix("")
LAX = "no bgp ebgp-requires-policy\n no bgp network import-check"
WEST_PROVIDER, EAST_PROVIDER = "AS64501-198.18.1.1", "AS64502-198.18.2.1"
CUSTOMER = "AS64510-198.18.10.2"


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(textwrap.dedent(text).lstrip("\n"))
    return folder


def edited(folder, source=ISP, **edits):
    """A copy, in which each router's file has the texts of a dict replaced."""
    shutil.copytree(source, folder)
    for router, replacements in edits.items():
        text = (path := folder / router / "frr.conf").read_text()
        for old, new in replacements.items():
            assert old in text
            text = text.replace(old, new)
        path.write_text(text)
    return folder


def frr_pair(folder, a="", b=""):
    """a of AS1 at 10.0.0.1, and b of AS2. Each text goes on after its `router bgp`, at line 7."""
    files = {}
    for name, number, more in (("a", 1, a), ("b", 2, b)):
        files[f"{name}.conf"] = (
            f"interface eth0\n ip address 10.0.0.{number}/30\nrouter bgp {number}\n {LAX}\n"
            f" neighbor 10.0.0.{3 - number} remote-as {3 - number}\n{more}\n"
        )
    return write(folder, files)


def ios_pair(folder, a="", b=""):
    files = {}
    for name, number, more in (("a", 1, a), ("b", 2, b)):
        files[f"{name}.cfg"] = (
            f"version 15.2\nhostname {name}\ninterface GigabitEthernet0/0\n"
            f" ip address 10.0.0.{number} 255.255.255.252\nrouter bgp {number}\n"
            f" neighbor 10.0.0.{3 - number} remote-as {3 - number}\n{more}\n"
        )
    return write(folder, files)


def converged(folder):
    lab = rc.Lab(folder)
    assert lab.problems == ()
    return lab.simulation


def problems_of(folder):
    return [str(each) for each in rc.Lab(folder).problems]
