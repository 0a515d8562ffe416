"""Draw a small picture of each hysteresis rule's loops, for docs/hysteresis.md.

python tools/draw_loops.py
"""

from pathlib import Path

import numpy as np
from pydantic import TypeAdapter

from seisfrag.base.quantities import Inputs
from seisfrag.components.hysteresis.rule import RULES, Hysteresis, Setting
from seisfrag.solvers.rules.paths import forces_along

FOLDER = Path(__file__).parents[1] / "docs" / "pictures" / "loops"
TURNS = [0, 2, -2, 4, -4, 4, -4, 7, -7, 7, 0]  # in yield deformations
WIDTH, HEIGHT = 200, 140

_HARDENS = {"yield_force": 1, "hardening": 0.04}
_POINTS = {"backbone": [[1, 1], [3.5, 1.25], [10, 0.6]]}
_IMK = {"yield_force": 1, "capping_ratio": 1.2, "precapping": 3, "postcapping": 16}
_IMK |= {"residual": 0.2, "deterioration": 110}
KEYS = {
    "self_centring": _HARDENS | {"dissipation": 0.6},
    "multilinear": {"backbone": [[0.6, 0.6], [1.6, 0.95], [4, 1.2], [9, 1.3]]},
    "hysteretic": _POINTS | {"pinch_displacement": 0.7, "pinch_force": 0.25},
    "pinching4": _POINTS
    | {"reload_displacement": 0.5, "reload_force": 0.25, "unload_force": 0.05}
    | {"deterioration": {"strength": [0, 0.4, 0, 0.8, 0.9], "reloading": [0, 0.3, 0, 1, 0.2]}},
    "imk_bilinear": _IMK,
    "imk_peak_oriented": _IMK,
    "imk_pinching": _IMK | {"pinch_force": 0.4, "pinch_displacement": 0.3},
    "parallel": {
        "springs": [
            {"stiffness": 0.3, "hysteresis": {"type": "takeda", "yield_force": 0.7}},
            {"hysteresis": {"type": "hysteretic", "backbone": [[0.5, 0.6], [1.8, 0.8], [6, 0.1]]}},
        ]
    },
}


def corners(name):
    """The points of its loops in the picture, without those along a straight line."""
    rule = TypeAdapter(Hysteresis).validate_python({"type": name} | KEYS.get(name, _HARDENS))
    path = np.interp(np.arange(0, len(TURNS) - 1, 1 / 120), range(len(TURNS)), TURNS)
    forces = forces_along(rule.spring(Setting(Inputs(1), np.ones((1, 1)))), path[:, None])[:, 0]
    points = np.column_stack([WIDTH * (0.5 + path / 15), HEIGHT * (0.5 - forces / 2.9)])
    headings = np.arctan2(*np.diff(points, axis=0).T)
    turned = np.cumsum(np.abs(np.diff(headings, prepend=9.0))) // 0.04
    return points[np.r_[np.diff(turned, prepend=-1) > 0, True]]


def main():
    FOLDER.mkdir(exist_ok=True)
    for name in RULES.members():
        line = " ".join(f"{x:.1f},{y:.1f}" for x, y in corners(name))
        (FOLDER / f"{name}.svg").write_text(
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{HEIGHT}" '
            f'viewBox="0 0 {WIDTH} {HEIGHT}"><title>{name}: force against deformation</title>'
            f'<path d="M0 {HEIGHT // 2}H{WIDTH}M{WIDTH // 2} 0V{HEIGHT}" stroke="#aaa"/>'
            f'<polyline points="{line}" fill="none" stroke="#2b7bba" stroke-width="1.2" '
            'stroke-linejoin="round"/></svg>\n'
        )


if __name__ == "__main__":
    main()
