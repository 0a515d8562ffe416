"""The ``element`` command, for the kinds that are supported."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.importers.opensees.raw import TURN, Beam, Definition, Link, Node, Spring, Word, Z
from seisfrag.importers.opensees.recording.words import CommandError, split
from seisfrag.importers.opensees.remarks import Unsupported

Flags = dict[str, list[Word]]

_TRUSSES = ("truss", "corottruss")
_BEAMS = ("elasticbeamcolumn", "elasticbeam", "modelasticbeam2d", "elastictimoshenkobeam")
SUPPORTED = ("zerolength", "twonodelink", *_TRUSSES, *_BEAMS)
_TRANSFORMATIONS = {
    "Linear": "",
    "PDelta": "PDelta",
    "LinearWithPDelta": "PDelta",
    "Corotational": "Corotational",
}


def read_element(
    common: dict[str, Any],
    words: Sequence[Word],
    dimensions: int,
    transformations: Mapping[int, Definition],
    sections: Mapping[int, Definition],
) -> Link | Beam:
    """From the words after its nodes. ``common`` has the fields that every element has.

    Raises:
        Unsupported: an option of it is.
    """
    kind, (numbers, flags) = common["kind"].lower(), split(words)
    if kind in _BEAMS:
        if dimensions != 2:
            raise Unsupported(f"element {common['kind']} in 3D")
        element: Link | Beam = _beam(common, numbers, flags, transformations, sections)
    elif kind in _TRUSSES:
        element = _truss(common, numbers, flags)
    else:
        element = _link(common, flags, dimensions)
    for flag in flags:  # each reader has taken those that it knows
        raise Unsupported(f"element {common['kind']} with {flag}")
    return element


def _span(nodes: Sequence[Node]) -> Floats:
    return np.subtract(nodes[1].at, nodes[0].at, dtype=float)


def _beam(
    common: dict[str, Any],
    numbers: list[Word],
    flags: Flags,
    transformations: Mapping[int, Definition],
    sections: Mapping[int, Definition],
) -> Beam:
    kind, length = common["kind"].lower(), float(np.linalg.norm(_span(common["nodes"])))
    if not length:
        raise CommandError(f"element {common['tag']} has no length")
    bending = 4.0, 4.0, 2.0
    if kind == "modelasticbeam2d":
        area, modulus, inertia, k11, k22, k12, tag = numbers[:7]
        bending = k11, k22, k12
    elif kind == "elastictimoshenkobeam":
        modulus, rigidity, area, inertia, shear_area, tag = numbers[:6]
        phi = 12 * modulus * inertia / (rigidity * shear_area * length**2)
        bending = (4 + phi) / (1 + phi), (4 + phi) / (1 + phi), (2 - phi) / (1 + phi)
    elif len(numbers) == 2:
        section, tag = sections[numbers[0]], numbers[1]
        if section.kind != "Elastic":
            raise Unsupported(f"element {common['kind']} with a section that is not Elastic")
        modulus, area, inertia = section.words[:3]
    else:
        area, modulus, inertia, tag = numbers[:4]
    if modulus <= 0 or min(area, inertia) < 0:
        raise CommandError(f"element {common['tag']} has an E, A or I that is not positive")
    if tag not in transformations:
        raise CommandError(f"there is no geomTransf {tag}")
    transformation = transformations[tag]
    if transformation.kind not in _TRANSFORMATIONS:
        raise Unsupported(f"geomTransf {transformation.kind}", transformation.place)
    if any(split(transformation.words)[1].get("-jntOffset", ())):
        raise Unsupported("geomTransf with -jntOffset", transformation.place)
    for thermal in ("-alpha", "-d", "-depth", "-cMass", "-lMass"):  # the check shows a mass matrix
        flags.pop(thermal, None)
    release = int(flags.pop("-release", [0])[0])
    return Beam(
        **common,
        density=(flags.pop("-mass", None) or flags.pop("-rho", [0.0]))[0],
        geometric=_TRANSFORMATIONS[transformation.kind],
        area=float(area),
        modulus=float(modulus),
        inertia=float(inertia),
        bending=bending,
        released=(bool(release & 1), bool(release & 2)),
    )


def _truss(common: dict[str, Any], numbers: list[Word], flags: Flags) -> Link:
    if len(numbers) != 2:
        raise Unsupported(f"element {common['kind']} with a section")
    span = _span(common["nodes"])
    if not (length := float(np.linalg.norm(span))):
        raise CommandError(f"element {common['tag']} has no length")
    weights = np.r_[-span, np.zeros(3), span, np.zeros(3)] / length
    flags.pop("-cMass", None)
    return Link(
        **common,
        density=flags.pop("-rho", [0.0])[0],
        geometric="Corotational" if common["kind"].lower() == "corottruss" else "",
        takes_rayleigh=bool(flags.pop("-doRayleigh", [0])[0]),
        springs=(Spring(int(numbers[1]), tuple(weights), float(numbers[0]), length),),
    )


def _link(common: dict[str, Any], flags: Flags, dimensions: int) -> Link:
    apart = common["kind"].lower() == "twonodelink"
    span = _span(common["nodes"]) if apart else np.zeros(3)
    length, axes = float(np.linalg.norm(span)), _axes(span, flags.pop("-orient", []), dimensions)
    damped = (flags.pop("-doRayleigh", [0]) or [1])[0]
    if damped not in (0, 1):
        raise Unsupported(f"element {common['kind']} with -doRayleigh {damped}")
    for idle in ("-pDelta", "-mass"):
        if not any(flags.get(idle, [1])):
            del flags[idle]
    shares = [*flags.pop("-shearDist", []), 0.5, 0.5]
    springs = []
    directions = flags.pop("-dir", None) or flags.pop("-dof")
    for material, direction in zip(flags.pop("-mat"), directions, strict=True):
        way = TURN if dimensions == 2 and direction == 3 else int(direction) - 1
        weights = np.zeros((4, 3))  # on the moves and the turns of each node
        weights[way // 3 :: 2] = np.outer([-1, 1], axes[way % 3])
        if way in (1, Z):  # a link with length is sheared by its nodes' turns too
            share, about = shares[way - 1], -axes[2] if way == 1 else axes[1]
            weights[1::2] = np.outer([share, 1 - share], length * about)
        springs.append(Spring(int(material), tuple(weights.ravel())))
    return Link(**common, takes_rayleigh=bool(damped), springs=tuple(springs))


def _axes(span: Floats, orient: list[Word], dimensions: int) -> Floats:
    """(3, 3) the local axes of a link."""
    x = span if span.any() and dimensions > 1 else np.array([1.0, 0.0, 0.0])
    y = np.array([0.0, 1.0, 0.0])
    if dimensions == 2 or not np.cross(x, y).any():
        y = np.array([-x[1], x[0], 0.0])
    if len(orient) == 6:
        x, y = np.array(orient, float).reshape(2, 3)
    elif len(orient) == 3 and dimensions == 3:
        y = np.array(orient, float)
    elif orient:
        raise Unsupported("-orient with one vector, which versions of OpenSees read differently")
    z = np.cross(x, y)
    if not z.any():
        raise CommandError("the vectors of -orient are parallel")
    axes = np.array([x, np.cross(z, x), z])
    return np.asarray(axes / np.linalg.norm(axes, axis=1, keepdims=True))
