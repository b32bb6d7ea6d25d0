"""Outside programs, and network namespaces to run them in."""

import os
import shutil
import subprocess
import time

import pytest


def unavailable(reason):
    """Skips a test, except in CI, where it must run."""
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(reason)


def program(name):
    path = shutil.which(name, path=f"{os.environ['PATH']}:/usr/sbin:/usr/lib/frr")
    return path or unavailable(f"needs {name}, which scripts/test installs")


def output_of(name, *arguments):
    command = [program(name), *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def eventually(condition, seconds=30):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "it did not happen in time"
        time.sleep(0.05)
    return value


class Host:
    """Starts processes, and ends them all on `close`."""

    def __init__(self):
        self.prefix = []
        self.processes = []

    def start(self, *command, **options):
        self.processes.append(subprocess.Popen([*self.prefix, *map(str, command)], **options))
        return self.processes[-1]

    def run(self, name, *arguments, check=True):
        command = [*self.prefix, program(name), *map(str, arguments)]
        return subprocess.run(command, capture_output=True, text=True, check=check).stdout

    def close(self):
        for process in reversed(self.processes):
            process.kill()
            process.wait()


class Namespace(Host):
    """A host with a network of its own, which lasts as long as its processes."""

    def __init__(self):
        super().__init__()
        if subprocess.run([program("unshare"), "--net", "true"], check=False).returncode != 0:
            unavailable("needs the right to make a network namespace")
        command = (program("unshare"), "--net", "sh", "-c", "echo; exec sleep 600")
        holder = self.start(*command, stdout=subprocess.PIPE)
        with holder.stdout:
            holder.stdout.readline()  # Only now is it in the new namespace.
        self.pid = holder.pid
        self.prefix = [program("nsenter"), "--net", f"--target={self.pid}"]
        self.run("ip", "link", "set", "lo", "up")

    def join(self, address, other, other_address):
        name = f"to{other.pid}"
        self.run("ip", "link", "add", name, "type", "veth", "peer", "uplink", "netns", other.pid)
        for host, interface, own in ((self, name, address), (other, "uplink", other_address)):
            host.run("ip", "address", "add", f"{own}/30", "dev", interface)
            host.run("ip", "link", "set", interface, "up")
