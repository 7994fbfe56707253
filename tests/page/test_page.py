"""The page for a rule set: what it says, and how it behaves in a browser."""

import json
import os
import random
import shutil

import pytest
from generation import trees
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import html
from selenium import webdriver
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from support import EXAMPLES, read

import rifxml

SHOP = rifxml.load(EXAMPLES / "shop.rifps")


def page(document, **options):
    return html.fromstring(rifxml.export(document, "html", **options).text)


def entry(tree, name):
    (found,) = tree.xpath("//ul[@class='symbols']/li[p/code = $name]", name=name)
    return [each.text_content() for each in found[1:]]


def edges(text):
    """For each symbol, the kinds of the lines that leave it."""
    nodes = page(read(text)).xpath("//svg//g[starts-with(@class, 'node')]")
    return {
        n.findtext(".//text"): sorted(n.xpath("g[starts-with(@class, 'edge')]/@class"))
        for n in nodes
    }


def many_rules(count):
    draw, lines = random.Random(1), []
    for n in range(1, count + 1):
        body = [f"ex:p{draw.randrange(max(n - 25, 0), n + 1)}(?x)" for _ in range(2)]
        body += [f"Naf ex:p{draw.randrange(n)}(?x)"] * (n % 9 == 0)
        lines.append(f"Forall ?x (ex:p{n}(?x) :- And({' '.join(body)}))")
    return read("Group(" + "\n".join(lines) + ")")


@pytest.mark.parametrize("syntax", ["ps", "xml", "ttl"])
def test_descriptions_findings_and_links_in_each_syntax(syntax):
    text = SHOP.to_ps().replace(
        "Forall ?customer ?bill", "# Pay first.\nForall ?spare ?customer ?bill"
    )
    tree = page(rifxml.loads(getattr(rifxml.loads(text), f"to_{syntax}")()))
    assert tree.findtext(".//h1") == "Discounts and delivery"
    first, _, third, *_ = tree.xpath("//article")
    assert "Whoever has spent more than 500" in first.text_content()
    assert third.xpath(".//p[@class='comment']/text()") == ["Pay first."]
    assert third.xpath(".//li[@class='warning']/strong/text()") == ["warning: unused-variable"]
    assert len(tree.xpath("//article//li[@class='warning']")) == 1
    assert entry(tree, "shop:Blocked")[1:] == ["Concluded by Rule 3", "Used by Gold customers"]


def test_a_likely_mistake_goes_before_a_note_on_another_dialect():
    tree = page(read("Group(ex:denied(1) ex:ok() :- Naf ex:denyed(1) ex:fine() :- Naf ex:p())"))
    (doubted,) = tree.xpath("//article[contains(@class, 'doubted')]")
    assert doubted.xpath(".//li/@class") == ["warning", "note"]
    assert tree.xpath("//header//span[@class='warning']/text()") == ["1 warning"]


def test_the_graph_marks_negation_and_recursion():
    assert edges("Group(ex:a() :- And(ex:b() Naf ex:c()) ex:b() :- ex:a() ex:C ## ex:D)") == {
        "ex:a": ["edge loop"],
        "ex:b": ["edge loop"],
        "ex:c": ["edge negative"],
        "ex:C": ["edge"],
        "ex:D": [],
    }
    assert edges("If ?x[rdf:type -> ex:A] Then Do(Retract(?x[?p -> 1]))") == {
        "ex:A": ["edge negative"],
        "any property": [],
    }


def test_faulty_rules_get_a_page_with_their_errors(cli):
    outcome = cli("export", EXAMPLES / "unsafe.rifps", "--to", "html", "--dialect", "core")
    assert (outcome.status, "warning[unsafe-rule]" in outcome.err) == (0, True)
    assert html.fromstring(outcome.out).xpath("//article//li/@class") == ["error"]


def test_a_draft_keeps_its_sorts():
    assert "?b^^#Person" in page(rifxml.load(EXAMPLES / "sale-condition.rifps")).text_content()


def test_users_text_stays_text():
    bad = '</script></style><img src=x onerror="alert(1)">\u202e'
    quoted = json.dumps(bad)
    text = f"""# {bad}
    (* <javascript:alert(1)> <javascript:alert(1)>[rdfs:label -> {quoted} ex:see -> <data:,x>
      ex:see -> <https://example.org/a'b> {quoted} -> {quoted}^^rif:iri] *)
    Document(Dialect({quoted}) Import(<file:///x>) Group(
      Forall ?{quoted} ({quoted}^^rif:local(?{quoted}) :-
        {quoted}^^rif:iri({quoted} -> {quoted}))))"""
    written = rifxml.export(read(text, name=bad), "html").text
    tree = html.fromstring(written)
    assert (len(tree.xpath("//script")), tree.xpath("//img | //@onerror")) == (1, [])
    assert "\u202e" not in written and "<img" in tree.findtext(".//h1")
    outside = [each for each in tree.xpath("//body//@href") if not each.startswith("#")]
    assert "https://example.org/a'b" in outside
    assert all(each.startswith(("http://", "https://")) for each in outside)


@pytest.mark.parametrize("edition", ["rec", "2008", "conditions"])
@settings(max_examples=settings.default.max_examples // 3)
@given(data=st.data())
def test_any_tree_gets_a_page_whose_links_lead_somewhere(edition, data):
    document = rifxml.loads(data.draw(trees(None, edition, comments=True)), edition=edition)
    tree = page(document)
    anchors = tree.xpath("//@id")
    assert len(set(anchors)) == len(anchors)
    assert {each[1:] for each in tree.xpath("//@href[starts-with(., '#')]")} <= set(anchors)
    comments = (
        line.strip()
        for each in document.tree.xpath("//comment()")
        for line in each.text.split("\n")
    )
    assert [each for each in comments if each not in tree.text_content()] == []


@pytest.fixture(scope="module")
def browser():
    program, driver = shutil.which("chromium"), shutil.which("chromedriver")
    if not (program and driver):
        pytest.skip("Chromium and its driver are not installed")
    options = webdriver.ChromeOptions()
    options.binary_location = program
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking"
    for flag in [*flags.split(), "disable-component-update", "disable-sync"]:
        options.add_argument(f"--{flag}")
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as found:
        yield found


def visit(browser, document, tmp_path, width=1200):
    (path := tmp_path / "page.html").write_text(rifxml.export(document, "html").text, "utf-8")
    size = {"width": width, "height": 800, "deviceScaleFactor": 1, "mobile": width < 600}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)
    browser.get("about:blank")
    browser.get_log("performance")
    browser.get(path.as_uri())
    events = (json.loads(each["message"])["message"] for each in browser.get_log("performance"))
    requests = [
        e["params"]["request"]["url"] for e in events if e["method"] == "Network.requestWillBeSent"
    ]
    assert (requests, browser.get_log("browser")) == ([path.as_uri()], [])


def shown(browser):
    return browser.execute_script(
        "return [...document.querySelectorAll('article')]"
        ".filter(e => e.offsetParent).map(e => e.id)"
    )


@pytest.mark.slow
def test_in_a_browser(browser, tmp_path):
    """One test, so that one browser starts."""
    documents = [rifxml.load(path) for path in sorted(EXAMPLES.glob("*.rifps"))]
    for document in [*documents, many_rules(300)]:
        visit(browser, document, tmp_path, width=360)
        assert browser.execute_script("return document.documentElement.scrollWidth") <= 360
        assert_legible(browser)
    assert len(shown(browser)) == 300
    visit(browser, SHOP, tmp_path, width=360)
    assert_fits_a_phone(browser)
    visit(browser, SHOP, tmp_path)
    follow_links_and_filter(browser)
    assert browser.get_log("browser") == []

    light = browser.find_element(By.TAG_NAME, "body").value_of_css_property("background-color")
    dark = [{"name": "prefers-color-scheme", "value": "dark"}]
    browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": dark})
    assert (
        browser.find_element(By.TAG_NAME, "body").value_of_css_property("background-color") != light
    )

    browser.execute_cdp_cmd("Emulation.setScriptExecutionDisabled", {"value": True})
    visit(browser, SHOP, tmp_path)
    assert not browser.find_element(By.ID, "filter").is_displayed()
    assert all(each.is_displayed() for each in browser.find_elements(By.TAG_NAME, "article"))


def assert_fits_a_phone(browser):
    """The whole graph shows, and a line that wraps goes on further in than it began."""
    (drawing,) = (e for e in browser.find_elements(By.CLASS_NAME, "drawing") if e.is_displayed())
    assert drawing.get_property("scrollWidth") <= drawing.get_property("clientWidth")
    assert len(drawing.find_elements(By.CLASS_NAME, "node")) == 8
    script = """return [...document.querySelectorAll('.code-line')].map(line =>
      [...line.children].flatMap(e => [...e.getClientRects()]).map(r => [r.left, r.top]))"""
    lines = filter(None, browser.execute_script(script))
    later = [(left, first[0]) for first, *rest in lines for left, top in rest if top > first[1] + 9]
    assert later and all(left > start for left, start in later)


def assert_legible(browser):
    """Each label of the graph has its full size, fits its box, and touches no other."""
    script = """return [...document.querySelectorAll('svg text')]
      .filter(t => t.closest('.drawing').offsetParent).map(t =>
      [t, t.previousElementSibling].map(e => e.getBoundingClientRect().toJSON()))"""
    pairs = browser.execute_script(script)
    assert all(text["height"] >= 12 and text["right"] <= box["right"] for text, box in pairs)
    boxes = [box for _, box in pairs]
    for n, a in enumerate(boxes):
        beside = (b for b in boxes[:n] if a["top"] < b["bottom"] and b["top"] < a["bottom"])
        assert all(a["right"] <= b["left"] or b["right"] <= a["left"] for b in beside)


def follow_links_and_filter(browser):
    def target():
        return browser.find_element(By.CSS_SELECTOR, ":target")

    browser.find_element(By.ID, "rule-1").find_element(By.LINK_TEXT, "shop:Blocked").click()
    assert target().text.startswith("shop:Blocked")
    box = browser.find_element(By.ID, "filter")
    box.send_keys("BLOCKED spent")
    assert (shown(browser), browser.find_element(By.ID, "count").text) == (
        ["rule-1"],
        "1 of 6 shown",
    )
    # From the keyboard, to a symbol that the filter hides.
    browser.find_element(By.ID, "rule-1").find_element(By.LINK_TEXT, "shop:Gold").send_keys(
        Keys.ENTER
    )
    assert (target().is_displayed(), len(shown(browser))) == (True, 6)
    target().find_element(By.LINK_TEXT, "Rule 4").click()
    assert target().get_attribute("id") == "rule-4"
