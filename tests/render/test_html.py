import os
import re
import sys

import pytest
from tools import required
from views import DOUBLE

COUNTER = '(define n 10)\r\n(display "😀") (set! n 11) (display "b") (car n)'
SCHEME = ("--lang", "scheme")


@pytest.fixture
def html(eopl):
    return lambda program, *flags: eopl("trace", "--format", "html", "-e", program, *flags).out


@pytest.fixture(scope="module")
def browser():
    chromium, chromedriver = required("chromium"), required("chromedriver")
    from selenium import webdriver

    options = webdriver.ChromeOptions()
    options.binary_location = chromium
    flags = ["--headless=new", "--disable-background-networking", "--disable-dev-shm-usage"]
    for flag in flags + ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0):
        options.add_argument(flag)
    with webdriver.Chrome(options, webdriver.ChromeService(chromedriver)) as driver:
        yield driver


class Tab:
    def __init__(self, browser):
        self.browser = browser

    def all(self, selector):
        return self.browser.find_elements("css selector", selector)

    def text(self, selector):
        """Only what can be seen."""
        return "".join(element.text for element in self.all(selector))

    def click(self, selector):
        self.all(selector)[0].click()

    def press(self, *keys):
        from selenium.webdriver import ActionChains, Keys

        ActionChains(self.browser).send_keys(*(getattr(Keys, key) for key in keys)).perform()


@pytest.fixture
def visit(browser, html, tmp_path):
    def tab(program, *flags, width=1300, script=True):
        path = tmp_path / "page.html"
        path.write_text(html(program, *flags), encoding="utf-8")
        screen = {"width": width, "height": 800, "deviceScaleFactor": 1, "mobile": False}
        browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
        browser.execute_cdp_cmd("Emulation.setScriptExecutionDisabled", {"value": not script})
        browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": ""})
        browser.get(path.as_uri())
        return Tab(browser)

    yield tab
    assert browser.get_log("browser") == []


def test_the_page_refers_to_nothing_outside_itself(html):
    page = html(DOUBLE.format(1))
    assert {target[0] for target in re.findall(r'(?:href|src)="([^"]*)"', page)} == {"#"}
    assert not re.search(r"url\(|@import", page)


def test_a_long_run_is_capped_says_so_and_ends_in_its_value(html):
    page = html(DOUBLE.format(200))
    assert page.count('<li id="line-') == 301
    assert "lines left out, to keep this page small" in page
    assert "⌈400⌉" in page
    assert len(page.encode()) < 1_500_000


def test_equal_diagrams_are_held_once(html):
    page = html("-(-(-(x,1),1),1)", "--detail", "full")
    assert page.count("<figure") <= 2 < page.count('<li id="line-')


def test_without_graphviz_the_diagrams_are_text(html, monkeypatch):
    monkeypatch.setitem(sys.modules, "pygraphviz", None)
    figures = html("let y = 2 in y").partition("<figure")[2]
    assert "<svg" not in figures
    assert "y: 2" in re.sub("<.*?>", "", figures)


def test_keys_and_buttons_go_forward_and_back_and_the_source_follows(visit):
    tab = visit(DOUBLE.format(1))
    tab.click("#forward")
    assert tab.text(".focus") == "(double 1)"
    tab.press("RIGHT", "RIGHT", "RIGHT", "RIGHT", "LEFT")
    assert "(value-of <<if zero?(x) ...>> ρ2)" in tab.text(".line.current")
    assert tab.text("#position") == "Line 5 of 13"
    tab.click("#back")
    assert "apply-procedure (procedure x" in tab.text(".line.current")
    tab.press("END", "RIGHT")
    assert "= ⌈2⌉" in tab.text(".line.current")
    tab.press("HOME", "LEFT")
    tab.click("#hide-later")
    assert [line.is_displayed() for line in tab.all(".line")[:2]] == [True, False]


def test_output_diagram_and_error_are_those_of_the_current_line(visit):
    tab = visit(COUNTER, *SCHEME)
    tab.press("END")
    assert (tab.text("#output pre"), tab.text(".focus")) == ("😀b", "(car n)")
    assert "n: 11" in tab.text("figure")
    assert "Error (type)" in tab.text(".fault")
    tab.all(".starts")[2].click()
    assert (tab.text("#output pre"), tab.text(".focus")) == ("😀", "(set! n 11)")
    assert "n: 10" in tab.text("figure")


def test_names_and_strings_stay_text(visit):
    text = "</script></pre><!--<img src=x>&amp;@chain@"
    tab = visit(f'(define <b> "{text}") (display <b>)', *SCHEME)
    tab.press("END")
    assert tab.text("#output pre") == text
    assert text in tab.text("#source")
    assert (len(tab.all("script")), tab.all("img, b")) == (1, [])


def test_a_phone_needs_no_sideways_scrolling(visit):
    tab = visit(DOUBLE.format(2), width=375)
    tab.press("END")
    for element in tab.all("html, section"):
        assert element.get_property("scrollWidth") <= element.get_property("clientWidth")
    assert "x: 10" in tab.text("figure")


def test_without_script_every_line_and_diagram_is_shown(visit):
    tab = visit(DOUBLE.format(1), script=False)
    assert all(element.is_displayed() for element in tab.all(".line, figure"))
    assert not tab.all("#forward")[0].is_displayed()


def test_print_has_every_line_and_no_controls(visit, browser):
    tab = visit(DOUBLE.format(1))
    tab.click("#hide-later")
    browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": "print"})
    assert all(line.is_displayed() for line in tab.all(".line"))
    assert not tab.all("#forward")[0].is_displayed()
