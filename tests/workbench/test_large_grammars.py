"""What makes the workbench usable with long sentences, large signs and small windows."""

import pytest
from selenium.webdriver import ActionChains
from selenium.webdriver.common.keys import Keys

LONG = "They said that the big old dogs in the garden chased many small mice in the park" + " in the garden" * 3
BOXES = "return [...document.querySelectorAll(arguments[0])].map((element) => element.getBoundingClientRect().toJSON())"


def boxes(page, selector):
    return page.browser.execute_script(BOXES, selector)


def overlap(one, other):
    return all(
        one[low] < other[high] and other[low] < one[high] for low, high in [("left", "right"), ("top", "bottom")]
    )


@pytest.fixture
def narrow(page):
    metrics = {"width": 400, "height": 800, "deviceScaleFactor": 1, "mobile": False}
    page.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)
    yield page
    page.browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})


def test_the_tree_of_a_long_sentence_can_be_read(page):
    page.parse(LONG)
    page.find(".tree.brief")
    assert page.texts(".tree text.word") == LONG.split()
    texts = boxes(page, ".tree text")
    assert min(box["height"] for box in texts) > 10
    assert not any(overlap(one, other) for at, one in enumerate(texts) for other in texts[:at])

    page.click("[data-node]", "over chase")
    page.find("h2", "“chased”")
    page.click(".tools button", "Rules")
    page.find(".tree:not(.brief) .chosen", "past-verb")


def test_a_matrix_opens_at_what_the_grammar_writes_most_about(page):
    page.parse("Kim saw her.")
    page.find('.matrix [data-step="HEAD"] > [data-step="VFORM"]')
    assert page.find(".matrix > [data-step]").get_attribute("data-step") == "SYNSEM"


def test_a_tag_leads_to_the_places_that_share_it(page):
    page.parse("Kim saw her.")
    page.click('[data-step="HOOK"] > [data-step="INDEX"] > :is([data-tag], [data-tagged])')
    page.find(".places header", "places")
    places = [text.replace("\u200b", "") for text in page.texts(".places .row")]
    assert "SYNSEM.CONT.HOOK.INDEX" in places
    in_relation = '[data-step="RELS"] [data-step="ARG0"] > rect.tag'
    assert not page.all(in_relation)
    page.click(".places .row button", "ARG0")
    page.find(in_relation)
    [mark], [box] = boxes(page, in_relation), boxes(page, ".matrix-box")
    assert overlap(mark, box)
    page.click(".places header button")
    page.until(lambda: not page.all(".places .row"))


def test_the_meaning_is_drawn_as_a_graph(page):
    page.parse("Kim saw the dog.")
    page.click(".semantics button", "DMRS")
    page.find(".graph [data-link]", "RSTR/H")
    ActionChains(page.browser).move_to_element(page.find(".graph [data-node]", "_see_v_1")).perform()
    assert sorted(page.texts(".graph [data-link]:not(.dimmed)")) == ["ARG1/NEQ", "ARG2/NEQ"]
    page.click(".semantics button", "EDS")
    page.find(".graph [data-link]", "BV")


def test_panes_are_resized_and_stay_so(page):
    def width():
        page.find(".matrix")
        return boxes(page, ".column")[0]["width"]

    page.parse("Kim slept.")
    before = width()
    ActionChains(page.browser).drag_and_drop_by_offset(page.find(".divider"), -200, 0).perform()
    page.find(".divider").send_keys(Keys.ARROW_RIGHT)
    assert width() == pytest.approx(before - 160, abs=3)
    page.browser.refresh()
    assert width() == pytest.approx(before - 160, abs=10)
    ActionChains(page.browser).double_click(page.find(".divider")).perform()
    assert width() == pytest.approx(before, abs=10)


def test_no_view_is_wider_than_a_narrow_window(narrow):
    def fits():
        return narrow.browser.execute_script("return document.documentElement.scrollWidth <= innerWidth")

    narrow.parse(LONG)
    narrow.find(".mrs")
    narrow.find(".matrix")
    [tree], [matrix], [meaning] = (boxes(narrow, part) for part in [".tree-box", ".matrix-box", ".semantics"])
    assert fits() and tree["bottom"] < matrix["top"] < meaning["top"]
    for tab, part in [("Chart", ".chart.long"), ("Look up", ".definition")]:
        narrow.click("nav button", tab)
        assert narrow.find(part) and fits()
    narrow.parse("Her sleeps.")
    assert narrow.find(".matrix rect.clash") and fits()


def test_features_and_predicates_are_looked_up(page):
    page.parse("Dogs bark.")
    page.click(".mrs th a", "_bark_v_1")
    page.find("h2", "_bark_v_1predicate")
    page.click(".uses a", "bark")
    page.find("h2", "barkentry")
    page.click(".definition pre a", "KEYREL")
    page.find(".definition p", "introduces it")
    page.find(".uses .place", "words.tdl")

    page.find(".narrow input").send_keys(Keys.BACKSPACE * len("KEYREL"), "dog")
    page.click(".kinds button", "1 predicate")
    page.until(lambda: page.texts(".narrow .row") == ["_dog_n_1predicate"])


def test_an_empty_page_offers_sentences(page, serve, grammar):
    page.click(".suggestions a", "The dog barks.")
    page.find(".verdict", "1 reading")
    page.click("h1 a")
    page.click(".suggestions a", "*The dog bark.")
    page.find(".cause")

    page.open(serve("example:english"))
    page.find(".suggestions a", "The dog barks.")

    (grammar / "sentences.txt").unlink()
    with (grammar / "signs.tdl").open("a", encoding="utf-8") as types:
        types.write('\nspare := *top*\n"""\n<ex>Cats sleep.\n<nex>Cats sleeps.\n""".\n')
    page.open(serve(grammar))
    page.find(".suggestions h3", "docstrings")
    assert page.texts(".suggestions a") == ["Cats sleep.", "*Cats sleeps."]
