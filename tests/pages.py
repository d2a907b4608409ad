"""Reads a report as a browser would, for the tests of the page."""

import base64
from html.parser import HTMLParser


class Page(HTMLParser):
    """`text` is the words outside figures, `drawn` those inside, and `tags` every start tag."""

    def __init__(self, html):
        super().__init__()
        self.tags, self.drawn, self._parts, self._inside = [], [], [], None
        self.feed(html)
        self.text = " ".join("".join(self._parts).split())

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))
        self._inside = tag if tag in ("svg", "style", "title") else self._inside
        self._parts.append(" " if tag in ("td", "th", "dd", "p") else "")

    def handle_endtag(self, tag):
        self._inside = None if tag == self._inside else self._inside

    def handle_data(self, data):
        if self._inside in (None, "svg"):
            (self.drawn if self._inside else self._parts).append(data)

    @property
    def sections(self):
        return [attrs["id"] for tag, attrs in self.tags if tag == "section"]

    def save_attachments(self, folder):
        for _, attrs in self.tags:
            if "download" in attrs:
                (folder / attrs["download"]).write_bytes(
                    base64.b64decode(attrs["href"].split(",")[1])
                )
