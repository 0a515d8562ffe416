"""A few seeded mutants for each of the fuzzer's targets: a result or a message, never a crash."""

import contextlib
import random

import fuzz
import pytest

import seisfrag

# The others take long over each input, and are left to `make fuzz`.
QUICK = "capacity cases flatfile hazard loss_function pushover script stripes table workbook"


@pytest.fixture(scope="module")
def targets():
    return {target.__name__: (target, seeds) for target, seeds in fuzz.targets().items()}


@pytest.mark.parametrize("name", QUICK.split())
def test_a_mutant_gives_a_result_or_a_message(name, targets, tmp_path):
    (target, seeds), chance = targets[name], random.Random(name)
    for seed in seeds[:3]:
        target(seed, tmp_path)
    for _ in range(25):
        with contextlib.suppress(seisfrag.InputError, seisfrag.AnalysisError):
            target(fuzz.mutate(chance.choice(seeds), chance), tmp_path)
