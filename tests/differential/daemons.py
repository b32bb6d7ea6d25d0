"""One real router in a namespace: starting it, and reading its best routes."""

import json
import re
import socket
import subprocess
from typing import NamedTuple

from support.programs import eventually, program

_NUMBERS = {"no-export": "65535:65281", "graceful-shutdown": "65535:0"}


class Best(NamedTuple):
    sender: str | None
    path: str
    local_pref: int
    med: int
    origin: str
    communities: frozenset
    paths_in_use: int = 1


OWN = Best(None, "", 0, 0, "", frozenset())


def communities_in(texts):
    """Without the marks that an export adds."""
    return frozenset(_NUMBERS.get(it, it) for it in texts if not it.startswith("0:0:"))


def ask(path, command, has_ended, greets=False):
    with socket.socket(socket.AF_UNIX) as channel:
        channel.settimeout(30)
        channel.connect(str(path))
        if greets:
            channel.recv(1024)
        channel.sendall(command)
        answer = b""
        while not has_ended(answer):
            more = channel.recv(1 << 16)
            assert more, "the daemon has ended"
            answer += more
    return answer.decode()


class Frr:
    def __init__(self, host, folder):
        self.host, self.folder = host, folder
        folder.chmod(0o777)  # The daemons give up being root.
        enabled = re.findall(r"(\w+d)=yes", (folder / "etc/frr/daemons").read_text())
        for name in ("zebra", "staticd", *enabled):
            host.start(
                *(program(name), "--vty_socket", folder, "-z", folder / "zserv", "-P", 0),
                *(
                    "-i",
                    folder / f"{name}.pid",
                    "-f",
                    "/dev/null",
                    "--log",
                    f"file:{folder}/{name}.log",
                ),
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
            )
            eventually((folder / f"{name}.vty").exists)

    def configure(self):
        self.vtysh("-f", self.folder / "etc/frr/frr.conf")

    def vtysh(self, *arguments):
        command = [program("vtysh"), "--vty_socket", self.folder, *arguments]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stdout + done.stderr

    def show(self, what):
        command = f"show bgp {what} json\0".encode()
        return json.loads(
            ask(self.folder / "bgpd.vty", command, lambda it: it[-4:-1] == bytes(3))[:-4]
        )

    def best_routes(self):
        found = {}
        for family in ("ipv4", "ipv6"):
            for prefix in self.show(f"{family} unicast").get("routes", {}):
                paths = self.show(f"{family} unicast {prefix}").get("paths", [])
                for path in paths:
                    if path.get("bestpath", {}).get("overall"):
                        in_use = len(
                            {it["nexthops"][0].get("ip") for it in paths if it.get("multipath")}
                        )
                        found[prefix] = (
                            OWN
                            if path.get("local") or path.get("sourced")
                            else self._read(path, in_use)
                        )
        return found

    @staticmethod
    def _read(path, in_use):
        keys = ("community", "largeCommunity", "extendedCommunity")
        texts = " ".join(path.get(key, {}).get("string", "") for key in keys).lower()
        return Best(
            path["peer"]["peerId"],
            path["aspath"]["string"].replace("Local", ""),
            path.get("locPrf", 100),
            path.get("metric", 0),
            path["origin"].lower(),
            communities_in(texts.split()),
            max(in_use, 1),
        )


class Bird:
    def __init__(self, host, folder):
        self.host, self.folder = host, folder

    def configure(self):
        command = (program("bird"), "-c", self.folder / "etc/bird/bird.conf")
        done = subprocess.run([*command, "-p"], capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stderr
        self.host.start(*command, "-f", "-s", self.folder / "bird.ctl")
        eventually((self.folder / "bird.ctl").exists)

    def best_routes(self):
        answer = ask(
            self.folder / "bird.ctl",
            b"show route primary all\n",
            lambda it: re.search(rb"(^|\n)[089]\d{3} .*\n$", it),
            greets=True,
        )
        found = {}
        for block in re.split(r"\n(?:\d{4}-| )(?=[0-9a-f.:]+/\d+ )", answer)[1:]:
            if "[own_" in block:
                found[block.split()[0]] = OWN
            elif "BGP.origin" in block:
                found[block.split()[0]] = self._read(block)
        return found

    @staticmethod
    def _read(block):
        fields = dict(re.findall(r"BGP\.(\w+): ?(.*)", block))
        texts = " ".join(fields.get(f"{it}community", "") for it in ("", "large_", "ext_"))
        sender = re.search(r" from ([\d.]+)\]", block) or re.search(r"via (\S+)", block)
        return Best(
            sender and sender[1],
            fields["as_path"].strip(),
            int(fields["local_pref"]),
            int(fields.get("med", 0)),
            fields["origin"].lower(),
            communities_in(re.sub(", ?", ":", it) for it in re.findall(r"\((.*?)\)", texts)),
        )
