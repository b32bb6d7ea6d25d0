"""Scenarios: found, read and run."""

from __future__ import annotations

import copy
import json
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from reconverge import _core
from reconverge._core import InputError
from reconverge._files import PathLike, check_output, read_text, stream_bytes
from reconverge._findings import (
    BlackHole,
    Incident,
    Loop,
    Oscillation,
    PrefixConvergence,
    oscillation_from,
)
from reconverge._network import Network, warn_of_changes, wrap_network
from reconverge._records import Notice, Phase, Verdict, frozen
from reconverge._settings import named, to_json
from reconverge._simulation import Simulation, wrap_simulation
from reconverge._topohub import SCHEME

Source = PathLike | Mapping[str, Any]
Report = Callable[[int, float, int, int], None]
"""Gets the phase, the simulated seconds, the UPDATEs so far and the sessions that are up."""

_LIBRARY = Path(_core.__file__).parent / "library"


@dataclass(frozen=True, kw_only=True)
class Expectation:
    place: str
    expected: str
    found: str
    held: bool


@dataclass(frozen=True, kw_only=True)
class Result:
    verdict: Verdict
    """That of the last phase."""
    seed: int
    digest: str
    phases: tuple[Phase, ...]
    prefixes: tuple[PrefixConvergence, ...]
    loops: tuple[Loop, ...]
    black_holes: tuple[BlackHole, ...]
    oscillations: tuple[Oscillation, ...]
    incidents: tuple[Incident, ...]
    notices: tuple[Notice, ...]
    expectations: tuple[Expectation, ...]
    _simulation: Simulation | None = field(repr=False, compare=False)
    _document: dict[str, Any] = field(repr=False, compare=False)

    @property
    def simulation(self) -> Simulation:
        """The network as the run left it, to inspect or to drive on."""
        if self._simulation is None:
            raise RuntimeError("a Result that was pickled has left its simulation behind")
        return self._simulation

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_simulation": None}

    def __deepcopy__(self, memo: object) -> Result:
        return replace(self, _simulation=copy.copy(self._simulation))

    def __copy__(self) -> Result:
        return replace(self)

    @property
    def ok(self) -> bool:
        """Whether every expectation held."""
        return all(each.held for each in self.expectations)

    def to_dict(self) -> dict[str, Any]:
        """What `reconverge run --json` prints."""
        return copy.deepcopy(self._document)


class Scenario:
    """A scenario that has been read, and that knows its name for the sake of errors.

    A topology file counts as a scenario whose only events are `announcements`.
    """

    def __init__(
        self, source: Source, announcements: Sequence[Sequence[str]] = (), folder: Path = Path()
    ) -> None:
        if isinstance(source, Network):
            raise TypeError("expected a scenario; to run a Network, make a Simulation of it")
        self.name = ""
        self._made_up_place = "(?!)"  # Matches nothing.
        self.folder = folder
        self.inputs: list[Path] = []
        self._texts: dict[Path, str] = {}
        text = to_json(source) if isinstance(source, Mapping) else self._load(source, announcements)
        self.text = text
        self._source = source  # It keeps the functions in its events alive.
        with self.placed():
            self.core = _core.Scenario(
                text, self._read_named_file, lambda name: stream_bytes(self._named_file(name))
            )
        warn_of_changes(self.core.network, stacklevel=3)

    def prepare(self, seed: int | None, *, history: bool = False) -> _core.Simulation:
        options = to_json({"seed": self.core.seed if seed is None else seed, "history": history})
        with self.placed():
            return _core.Simulation.prepare(self.core, options)

    def check_outputs(self, **outputs: PathLike | None) -> dict[str, Path]:
        paths: dict[str, Path] = {}
        for name, output in outputs.items():
            if output is not None:
                paths[name] = check_output(output, [*self.inputs, *paths.values()])
        return paths

    def play(
        self,
        simulation: _core.Simulation,
        *,
        trace: PathLike | None = None,
        routes: PathLike | None = None,
        pcap: PathLike | None = None,
        mrt: PathLike | None = None,
        capture: str | Sequence[str] = (),
        report: Report | None = None,
    ) -> Result:
        paths = self.check_outputs(trace=trace, routes=routes, pcap=pcap, mrt=mrt)
        streamed = {name: bytes(path) for name, path in paths.items() if name != "routes"}
        captured = [capture] if isinstance(capture, str) else [*map(named, capture)]
        if captured and pcap is None and mrt is None:
            raise InputError("capture limits a pcap or MRT file, and neither is being written")
        with self.placed():
            text = simulation.play(self.core, streamed, captured, report)
        result = result_from(json.loads(text), wrap_simulation(simulation))
        if routes is not None:
            result.simulation.write_routes(routes)
        return result

    def _load(self, source: PathLike, announcements: Sequence[Sequence[str]]) -> str:
        path = _locate(source)
        text = read_text(path)
        self.inputs.append(path)
        if path.suffix.lower() == ".json" or text.lstrip().startswith(("{", "/")):
            if announcements:
                raise InputError(f"{source}: --announce is for a topology file, not a scenario")
            self.name, self.folder = str(source), path.parent
            return text
        self._texts[path] = text
        self._made_up_place = r"^events\[\d+\]\.\w+"
        events = [{"do": "announce", "router": at, "prefix": it} for at, it in announcements]
        return to_json({"topology": {"file": path}, "events": events})

    def _named_file(self, name: str) -> Path:
        self.inputs.append(Path(name) if name.startswith(SCHEME) else self.folder / name)
        return self.inputs[-1]

    def _read_named_file(self, name: str) -> str:
        path = self._named_file(name)
        return self._texts.pop(path) if path in self._texts else read_text(path)

    @contextmanager
    def placed(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            if self.name:
                raise InputError(f"{self.name}: {error}") from None
            raise InputError(re.sub(self._made_up_place, "--announce", str(error))) from None


def _locate(source: PathLike) -> Path:
    path = Path(source)
    names = _example_names()
    try:
        if str(source) in names and not path.is_file():
            return _LIBRARY / f"{source}.json"
        if path.exists() or path.suffix or len(path.parts) > 1 or str(path).startswith(SCHEME):
            return path
    except OSError:
        return path  # Reading it will say what is wrong.
    import difflib

    near = difflib.get_close_matches(str(source), names, n=1)
    hint = f'did you mean "{near[0]}"?' if near else '"reconverge list" shows the examples'
    raise InputError(f"{source}: there is no such file or bundled example; {hint}")


def _example_names() -> list[str]:
    return sorted(path.stem for path in _LIBRARY.glob("*.json"))


def result_from(document: dict[str, Any], simulation: Simulation) -> Result:
    return Result(
        verdict=document["verdict"],
        seed=document["seed"],
        digest=document["digest"],
        phases=tuple(Phase(**fields) for fields in document["phases"]),
        prefixes=tuple(PrefixConvergence(**fields) for fields in document["prefixes"]),
        loops=tuple(Loop(**frozen(fields)) for fields in document["loops"]),
        black_holes=tuple(BlackHole(**frozen(fields)) for fields in document["black_holes"]),
        oscillations=tuple(map(oscillation_from, document["oscillations"])),
        incidents=tuple(Incident(**frozen(fields)) for fields in document["incidents"]),
        notices=tuple(Notice(**fields) for fields in document["notices"]),
        expectations=tuple(Expectation(**fields) for fields in document["expectations"]),
        _simulation=simulation,
        _document=document,
    )


def run(
    scenario: Source,
    seed: int | None = None,
    *,
    trace: PathLike | None = None,
    routes: PathLike | None = None,
    pcap: PathLike | None = None,
    mrt: PathLike | None = None,
    capture: str | Sequence[str] = (),
    history: bool = False,
) -> Result:
    """Runs a scenario: a file, the name of a bundled example, or a dict like a file's content.

    `trace` streams the run to a JSON Lines file, and `routes` writes the final routes as CSV.
    `pcap` writes the packets, and `mrt` the messages and final tables; `capture` limits these two
    to some routers. `history` is as for a Simulation.
    """
    loaded = Scenario(scenario)
    simulation = loaded.prepare(seed, history=history)
    return loaded.play(simulation, trace=trace, routes=routes, pcap=pcap, mrt=mrt, capture=capture)


def load_network(scenario: Source) -> Network:
    """The network of a scenario, without its events, expectations, seed and budget."""
    return wrap_network(Scenario(scenario).core.network.copy())


def examples() -> dict[str, Path]:
    """The files of the bundled scenarios, by name."""
    return {name: _LIBRARY / f"{name}.json" for name in _example_names()}
