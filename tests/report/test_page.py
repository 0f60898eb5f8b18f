import os
import shutil
import subprocess
import sys
from collections import Counter
from html.parser import HTMLParser

import pytest
from plans import hostile, one_each, triangle

from ringfast.report import page
from ringfast.report.order import Order
from ringfast.report.tables import all_tables


class Document(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.texts = Counter(), [], []
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.tags[tag] += 1
        self.attributes += attrs

    def handle_data(self, data):
        self.texts.append(data)


def exported(plan, folder):
    plan.export(folder / "plan.html")
    return Document((folder / "plan.html").read_text("utf-8"))


@pytest.fixture
def chromium():
    found = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if not found:
        (pytest.fail if os.environ.get("RINGFAST_REQUIRE_BROWSER") else pytest.skip)("no Chromium on PATH")
    flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"]
    flags += ["--disable-background-networking", "--disable-component-update"]
    flags += ["--host-resolver-rules=MAP * ~NOTFOUND"]  # the page must need no network
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        flags.append("--no-sandbox")  # Chromium does not start as root otherwise
    return [found, *flags]


def test_a_browser_shows_the_summary_pictures_and_tables_with_names_as_text(chromium, tmp_path):
    hostile().export(tmp_path / "plan.html")
    flags = [f"--user-data-dir={tmp_path / 'profile'}", "--enable-logging=stderr", "--dump-dom"]
    command = [*chromium, *flags, (tmp_path / "plan.html").as_uri()]
    browser = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120, check=True)
    shown = Document(browser.stdout)
    assert [shown.tags[tag] for tag in ("svg", "table", "script")] == [2, 6, 0]
    assert shown.tags["tr"] == sum(1 + len(table) for table in all_tables(Order(hostile())))
    assert {"Lower bound", "<script>alert(1)</script>", "[bold]&amp;", "1560.61"} <= set(shown.texts)
    assert "CONSOLE" not in browser.stderr  # where it reports bad markup and blocked loads


def test_the_page_refers_to_nothing_outside_itself(tmp_path):
    document = exported(one_each(3, [(0, 1)] * 200), tmp_path)
    links = [value for name, value in document.attributes if name.endswith(("href", "src"))]
    assert {link[:5] if link.startswith("data:") else link[0] for link in links} == {"#", "data:"}
    ids = [value for name, value in document.attributes if name == "id"]
    assert len(ids) == len(set(ids))


def test_a_long_table_is_cut_short_and_says_so(tmp_path, monkeypatch):
    monkeypatch.setattr(page, "_PAGE_ROWS", 3)
    document = exported(triangle(), tmp_path)
    assert document.tags["tr"] == 6 * (1 + 3) + triangle().parts_table().totals
    assert any(text.startswith("the first 3 of 4 rows") for text in document.texts)


def test_a_vast_plain_plan_has_no_order_on_its_page_and_says_so(tmp_path, monkeypatch):
    monkeypatch.setattr(page, "_MOST_ORDERED", 3)
    document = exported(triangle(), tmp_path)
    assert document.tags["table"] == 2
    assert any("work order are left out" in text for text in document.texts)


def test_a_notebook_gets_a_fragment_with_pictures_if_they_can_be_drawn(monkeypatch):
    tags = Document(hostile()._repr_html_()).tags
    assert [tags[tag] for tag in ("svg", "table", "body", "script")] == [2, 2, 0, 0]
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    tags = Document(hostile()._repr_html_()).tags
    assert [tags[tag] for tag in ("svg", "table")] == [0, 2]
