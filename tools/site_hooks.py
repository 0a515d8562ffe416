"""What MkDocs needs to build pages that are written to be read on a git host."""

import os
import re
from pathlib import Path

from mkdocs.structure.files import File

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
LINK = re.compile(r"(?<!!)\[([^\]]+)\]\((?!https?:|#)([^)#]+)\)")


def on_config(config):
    """The menu: each heading of the index, with the pages that are first named under it."""
    config.nav, seen = [{"Home": "index.md"}], set()
    for part in (DOCS / "index.md").read_text("utf-8").split("\n## ")[1:]:
        pages = []
        for text, target in LINK.findall(part):
            if target.endswith(".md") and target not in seen:
                pages.append({text[0].upper() + text[1:]: target})
                seen.add(target)
        config.nav += [{part.partition("\n")[0]: pages}] if pages else []


def _copy_of(page, target):
    """A linked file that is no page of the manual, and its place in the site as plain text."""
    path = (DOCS / page).parent.joinpath(target).resolve()
    if not path.is_file() or (path.is_relative_to(DOCS) and path.suffix in (".md", ".svg")):
        return None
    return path, f"files/{path.relative_to(ROOT).as_posix()}.txt"


def on_files(files, config):
    for page in files.documentation_pages():
        for _, target in LINK.findall(page.content_string):
            if (copy := _copy_of(page.src_uri, target)) and copy[1] not in files.src_uris:
                files.append(File.generated(config, copy[1], abs_src_path=str(copy[0])))


def on_page_markdown(markdown, page, **others):
    def relinked(link):
        if (copy := _copy_of(page.file.src_uri, link[2])) is None:
            return link[0]
        place = os.path.relpath(DOCS / copy[1], (DOCS / page.file.src_uri).parent)
        return f"[{link[1]}]({Path(place).as_posix()})"

    return LINK.sub(relinked, markdown)
