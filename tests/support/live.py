"""A `reconverge live` process, and BIRD and FRR as its peers."""

import json
import subprocess
import sys

from support.programs import eventually, program

HOLD_S = 6


class Live:
    def __init__(self, host, folder, scenario, *arguments):
        path = folder / "live.json"
        path.write_text(json.dumps(scenario))
        self._output = folder / "live.jsonl"
        with self._output.open("w") as output:
            command = (sys.executable, "-m", "reconverge", "live", path, "--json", *arguments)
            self.process = host.start(*command, stdout=output)
        self.wait_for(type="header")

    def lines(self, **fields):
        whole = self._output.read_text().split("\n")[:-1]
        return [line for line in map(json.loads, whole) if fields.items() <= line.items()]

    def wait_for(self, **fields):
        return eventually(lambda: self.lines(**fields))[-1]


class Bird:
    name, asn, address, sees_us_at, prefix = "bird", 64501, "192.0.2.2", "192.0.2.1", "10.1.0.0/16"

    def __init__(self, host, folder, *, passive, key=None):
        self._host, self._socket = host, folder / "bird.ctl"
        password = f'password "{key}";' if key else ""
        (folder / "bird.conf").write_text(f"""
            router id {self.address};
            protocol device {{}}
            protocol static own {{ ipv4; route {self.prefix} blackhole; }}
            protocol bgp sim {{
              local {self.address} as {self.asn}; neighbor {self.sees_us_at} as 64500;
              passive {"on" if passive else "off"}; {password}
              connect delay time 1; connect retry time 1; error wait time 1,1;
              ipv4 {{ import all; export all; }};
            }}""")
        self.process = host.start(
            program("bird"), "-f", "-c", folder / "bird.conf", "-s", self._socket
        )

    def _ask(self, command):
        return self._host.run("birdc", "-s", self._socket, command, check=False)

    def path_to(self, prefix):
        for line in self._ask(f"show route all {prefix} protocol sim").splitlines():
            if "BGP.as_path:" in line:
                return line.split(":")[1].strip()
        return None

    def withdraw(self):
        self._ask("disable own")

    def shut_down(self):
        self._ask("disable sim")

    def status(self):
        return self._ask("show protocols all sim")


class Frr:
    name, asn, address, sees_us_at, prefix = "frr", 64502, "192.0.2.6", "192.0.2.5", "10.2.0.0/16"

    def __init__(self, host, folder, *, passive):
        self._host, self._folder = host, folder
        (folder / "bgpd.conf").write_text(f"""
            router bgp {self.asn}
             bgp router-id {self.address}
             no bgp ebgp-requires-policy
             no bgp network import-check
             neighbor {self.sees_us_at} remote-as 64500
             neighbor {self.sees_us_at} timers connect 1
             {"" if passive else "no "}neighbor {self.sees_us_at} passive
             address-family ipv4 unicast
              network {self.prefix}
            """)
        self.process = host.start(
            *(program("bgpd"), "--no_zebra", "--skip_runas", "--vty_port", 0),
            *("-f", folder / "bgpd.conf", "-i", folder / "bgpd.pid", "--vty_socket", folder),
            stderr=subprocess.DEVNULL,
        )

    def _ask(self, *commands):
        flags = [word for command in commands for word in ("-c", command)]
        return self._host.run(
            "vtysh", "--vty_socket", self._folder, "-d", "bgpd", *flags, check=False
        )

    def _configure(self, *commands):
        self._ask("configure terminal", f"router bgp {self.asn}", *commands)

    def path_to(self, prefix):
        answer = json.loads(self._ask(f"show bgp ipv4 unicast {prefix} json") or "{}")
        valid = [path for path in answer.get("paths", []) if path.get("valid")]
        return valid[0]["aspath"]["string"] if valid else None

    def withdraw(self):
        self._configure("address-family ipv4 unicast", f"no network {self.prefix}")

    def shut_down(self):
        self._configure(f"neighbor {self.sees_us_at} shutdown")

    def status(self):
        return self._ask(f"show bgp neighbors {self.sees_us_at}")
