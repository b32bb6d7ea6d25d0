"""libFuzzer for Python, driven as fuzz/main.cpp is: by FUZZ_TARGET and FUZZ_CORPUS."""

import os
import random
import sys
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["reconverge"]):
    import reconverge._configs.document  # noqa: F401
    from fuzz.mutations import mutate
    from fuzz.readers import TARGETS

if "FUZZ_TARGET" not in os.environ:
    print(*TARGETS, sep="\n")
    sys.exit()
target = TARGETS[os.environ["FUZZ_TARGET"]]
seeds = target.seeds()
for number, seed in enumerate(seeds if "FUZZ_CORPUS" in os.environ else []):
    Path(os.environ["FUZZ_CORPUS"], f"seed-{number}").write_bytes(seed)


def _mutate(data, most, seed):
    chance = random.Random(seed)
    if chance.random() < 0.3 or target is TARGETS["text"]:
        return atheris.Mutate(data, most)
    return mutate(data, seeds, chance)[:most]


atheris.Setup(sys.argv, target.run, custom_mutator=_mutate)
atheris.Fuzz()
