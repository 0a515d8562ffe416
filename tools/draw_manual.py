"""Draw the manual's pictures again. Each is a figure of a shipped study's report, as it comes.

python tools/draw_manual.py [STUDY...]
"""

import re
import sys
from pathlib import Path

import seisfrag
from seisfrag.results.gallery import draw_all

ROOT = Path(__file__).parents[1]
PICTURES = ROOT / "docs" / "pictures"


def shown():
    """The study and figure of each picture that a page shows as `pictures/STUDY.FIGURE.svg`."""
    pages = (ROOT / "README.md", *(ROOT / "docs").rglob("*.md"))
    text = "".join(page.read_text("utf-8") for page in pages)
    return sorted(set(re.findall(r"pictures/(\w+)\.([\w-]+)\.svg", text)))


def main(studies):
    for study in studies or dict(shown()):
        drawings, _ = draw_all(seisfrag.run(ROOT / "studies" / f"{study}.yaml"))
        by_name = {drawing.name: drawing.file for drawing in drawings}
        for name in (figure for each, figure in shown() if each == study):
            (PICTURES / f"{study}.{name}.svg").write_bytes(by_name[name])
            print(f"{study}: {name}")


if __name__ == "__main__":
    main(sys.argv[1:])
