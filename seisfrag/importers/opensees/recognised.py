"""What is made of a raw model."""

from dataclasses import dataclass, field
from typing import Any

from seisfrag.importers.opensees.raw import Node


@dataclass(frozen=True)
class Recognised:
    """A study's ``structure``, and what its check needs."""

    structure: dict[str, Any]
    floors: dict[Node, int] = field(default_factory=dict)  # of the nodes that sway, from 0
    gravity: float = 0.0  # the load of the script that the structure should carry
    mass: float = 0.0  # likewise


def rounded(value: Any) -> Any:
    """To seven figures, throughout lists and dictionaries, so that like things are equal."""
    if isinstance(value, dict):
        return {key: rounded(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [rounded(entry) for entry in value]
    return float(f"{value:.7g}") if isinstance(value, float) else value
