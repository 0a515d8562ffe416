"""The studies of the five works that need a record which the project cannot ship."""

from pathlib import Path

import pytest

from tests.support import cli


@pytest.mark.usefixtures("shared")
@pytest.mark.parametrize(
    "study", sorted(Path(__file__).parent.glob("*.yaml")), ids=lambda p: p.stem
)
def test_a_study_verifies(study):
    result = cli("verify", study, "--workers", 1)
    assert result.exit_code == 0, result.output
