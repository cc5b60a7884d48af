"""links.py SITE: fails if a link or a picture within the site leads nowhere."""

import sys
from html.parser import HTMLParser
from pathlib import Path
from typing import Optional
from urllib.parse import unquote, urlsplit


class Page(HTMLParser):
    def __init__(self, path: Path) -> None:
        super().__init__()
        self.anchors = {""}
        self.links: list[str] = []
        self.feed(path.read_text())

    def handle_starttag(self, tag: str, attrs: list[tuple[str, Optional[str]]]) -> None:
        self.anchors.update(value for key, value in attrs if value and key in ("id", "name"))
        self.links += [value for key, value in attrs if value and (tag, key) in (("a", "href"), ("img", "src"))]


def main() -> int:
    # The page for a missing address links from the server's root.
    pages = {path: Page(path) for path in Path(sys.argv[1]).resolve().rglob("*.html") if path.name != "404.html"}
    broken = []
    for path, page in pages.items():
        for link in map(urlsplit, page.links):
            target = (path.parent / unquote(link.path)).resolve() if link.path else path
            # Doxygen links to this heading even where all nested classes are private, and it leaves the heading out.
            has_anchor = target not in pages or unquote(link.fragment) in pages[target].anchors | {"nested-classes"}
            if not link.scheme and not (target.exists() and has_anchor):
                broken.append(f"{path}: {link.geturl()} leads nowhere.")
    print(*broken, f"{len(broken)} broken links in {len(pages)} pages.", sep="\n")
    return 1 if broken or not pages else 0


if __name__ == "__main__":
    sys.exit(main())
