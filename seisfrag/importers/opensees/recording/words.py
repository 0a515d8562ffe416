"""The arguments of a command, and the names of commands."""

from collections.abc import Sequence

from seisfrag.importers.opensees.raw import Word


class CommandError(Exception):
    """A command that OpenSees would not have taken either."""


def split(words: Sequence[Word]) -> tuple[list[Word], dict[str, list[Word]]]:
    """The words before the first flag, and those after each."""
    leading: list[Word] = []
    flags: dict[str, list[Word]] = {}
    current = leading
    for word in words:
        if isinstance(word, str) and word.startswith("-"):
            current = flags.setdefault(word, [])
        else:
            current.append(word)
    return leading, flags


def from_text(text: str) -> Word:
    """A number if the text is one, as Tcl reads it: a whole one with a leading 0 is octal."""
    for read in (lambda: int(text, 8 if text.lstrip("+-")[:1] == "0" else 10), lambda: float(text)):
        try:
            return read() if "_" not in text else text
        except ValueError:
            continue
    return text


# Commands that change nothing in the model: output, solver settings, and parts of refused things.
IDLE = """
algorithm numberer system test recorder record print printA printB printModel printGID logFile
setPrecision start stop initialize domainChange reactions database save barrier setNumThreads
setMaxOpenFiles defaultUnits modalProperties stripXML fiber patch layer beamIntegration
frictionModel hystereticBackbone limitCurve groundMotion parameter addToParameter prp vup vpn vrp
viewWindow plane projection fill port display next rotate solveCPU totalCPU setStrain
setNodeDisp setNodeVel setNodeAccel responseSpectrumAnalysis pyversion eleType classType
testUniaxialMaterial wipeReliability reliability randomVariable correlate
""".split()  # noqa: SIM905
# Queries whose answers nothing is built on.
ZERO = "getPID numIter testIter numFact systemSize getStrain getStress getTangent".split()  # noqa: SIM905
ZEROS = """
nodeVel nodeAccel nodeUnbalance nodeResponse testNorm testNorms eleDynamicalForce sectionForce
sectionDeformation basicDeformation basicStiffness nodeDOFs sectionLocation sectionWeight
getEleClassTags getEleLoadTags getNodeLoadTags getConstrainedNodes getRetainedNodes
""".split()  # noqa: SIM905
# Commands that do change it. Any other unknown name of the Python module is refused likewise.
REFUSED = """
rigidLink rigidDiaphragm equalDOF_Mixed block2D block3D mesh setNodeCoord setParameter
updateParameter updateMaterialStage restore damping ShallowFoundationGen pressureConstraint
""".split()  # noqa: SIM905
