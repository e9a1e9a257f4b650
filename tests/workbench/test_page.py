"""The workbench, in headless Chromium."""

from xml.etree import ElementTree

from selenium.webdriver import ActionChains
from selenium.webdriver.support.ui import Select

AMBIGUOUS = "Kim saw the dog with the telescope."


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")


def test_a_sentence_is_parsed_and_kept_in_the_address(page):
    page.parse(AMBIGUOUS)
    page.find(".verdict", "2 readings")
    page.find(".mrs th", "_telescope_n_1")
    assert page.texts(".tree text.word") == AMBIGUOUS.rstrip(".").split()

    page.browser.refresh()
    page.find(".verdict", "2 readings")
    assert page.find("#sentence").get_property("value") == AMBIGUOUS


def test_two_readings_are_compared(page):
    page.parse(AMBIGUOUS)
    Select(page.find(".bar select")).select_by_value("1")
    page.until(lambda: len(page.all(".mrs")) == 2)
    assert [text.split()[0] for text in page.texts(".differs th")] == ["_with_p", "_with_p"]
    assert sorted(page.texts(".tree rect.clash ~ text.faint")).count("head-modifier") == 2


def test_a_node_opens_its_matrix(page):
    page.parse("Kim saw her.")
    page.click("[data-node]", "her")
    page.find("h2", "“her”")
    page.find('[data-step="CASE"]', "accusative")

    page.click('[data-step="SYNSEM"] > [data-toggle="fold"]')
    page.until(lambda: not page.all('[data-step="CASE"]'))
    page.find(".tools input").send_keys("head.case")
    page.find("footer", "1 match")
    assert page.all('[data-step="HEAD"] > [data-step="CASE"] > rect.tag')

    page.click(".tools button", "Unfold")
    tag = page.find("[data-tag]")
    ActionChains(page.browser).move_to_element(tag).perform()
    assert page.find("[data-tagged].linked").text == tag.text


def test_a_failed_sentence_is_explained_at_once(page):
    page.parse("Her sleeps.")
    page.find(".cause[open]", "subject-head")
    page.until(lambda: len(page.all('.matrix [data-step="CASE"] > rect.clash')) == 2)
    assert page.texts('.matrix [data-step="CASE"]:has(> rect.clash) > text.type') == ["nominative", "accusative"]
    page.find(".tree rect.clash ~ text", "subject-head")

    page.click(".source a", "words.tdl")
    page.find(".definition pre", "object-pronoun := pronoun")


def test_both_clashes_stay_in_view_when_their_panels_shrink(page):
    page.parse("Her sleeps.")
    page.until(lambda: len(page.all(".matrix rect.clash")) == 2)
    page.browser.execute_script("document.querySelector('.evidence').style.maxHeight = '360px'")
    hidden = """return [...document.querySelectorAll(".matrix rect.clash")].filter((mark) =>
        mark.getBoundingClientRect().bottom > mark.closest(".matrix-box").getBoundingClientRect().bottom)"""
    page.until(lambda: not page.browser.execute_script(hidden))


def test_a_rule_is_tried_on_daughters_from_the_chart(page):
    page.parse("They saw she.")
    page.click("nav button", "Chart")
    for span, word in [("1-2", "saw"), ("2-3", "she")]:
        page.click(f'.chart [title="{span}"]')
        page.find("h2", word)
        page.click(".use")
    Select(page.find(".bench select")).select_by_value("head-complement")
    page.find(".verdict", "does not apply")
    page.until(lambda: len(page.all(".matrix rect.clash")) == 2)
    assert page.texts(".cause[open] :is(.wanted, .found)") == ["accusative", "nominative"]

    page.parse("They saw her.")
    for span, word in [("1-2", "saw"), ("2-3", "her")]:
        page.click(f'.chart [title="{span}"]')
        page.find("h2", word)
        page.click(".use")
    page.find(".verdict", "head-complement applies")
    page.find("h2", "“saw her”")


def test_an_edit_is_picked_up_and_an_error_keeps_the_last_good_grammar(page, grammar):
    page.parse("The wolf barks.")
    page.find(".cause", "no entry for “wolf”")
    edit(grammar / "lexicon.tdl", '"fox"', '"wolf"')
    page.find(".verdict", "1 reading")

    edit(grammar / "lexicon.tdl", "fox := common-noun", "fox := comon-noun")
    assert "lexicon.tdl" in page.find("#errors pre", "comon-noun").text
    page.parse("Kim saw the wolf.")
    page.find(".tree text.word", "Kim")

    edit(grammar / "lexicon.tdl", "fox := comon-noun", "fox := adjective-word")
    page.find(".verdict", "no parse")
    page.until(lambda: not page.all("#errors pre"))


def test_a_missing_file_is_picked_up_when_it_appears(page, grammar):
    page.parse("Kim saw the wolf.")
    edit(grammar / "english.tdl", ':include "lexicon".', ':include "lexicon".\n:include "more".')
    page.find("#errors pre", "more.tdl")
    (grammar / "more.tdl").write_text('wolf := common-noun & [ ORTH < "wolf" >, KEYREL.PRED "_wolf_n_1" ].')
    page.find(".verdict", "1 reading")


def test_markup_stays_text(page, grammar):
    markup = "<img/src=x/onerror=alert``></text><script>"
    page.parse(f"{markup} sleeps")
    page.find(".cause", markup)

    page.parse(f"X{markup} sleeps")
    page.find(".tree text.word", markup)
    page.find(".mrs", markup)
    page.find(".tools input").send_keys("carg")
    page.find(".matrix text.string", markup)
    assert page.all("main :is(img, script)") == []

    edit(grammar / "signs.tdl", "MOD holds", markup)
    page.click("nav button", "Look up")
    page.find(".narrow input").send_keys("head")
    page.find(".documentation", markup)
    edit(grammar / "signs.tdl", "case := *top*.", markup)
    page.find("#errors pre", markup)
    assert page.all("body > :not(header) :is(img, script)") == []
    assert page.browser.title.endswith("Sortal")


def test_a_word_leads_to_its_entry_and_on_up_the_hierarchy(page):
    page.click("nav button", "Look up")
    page.find(".narrow input").send_keys("mice")
    page.find(".definition pre", "mouse := common-noun")
    page.click('[data-type="common-noun"]')
    page.find(".documentation", "A noun shares its hook")
    assert page.find(".definition pre").text.endswith("[ INDEX entity ] ] ].")
    page.find('.matrix [data-step="INFLECTED"]', "-")
    assert {"sign", "listed-word", "simple-word"} <= set(page.texts("[data-type]"))


def test_the_computation_is_stepped_through(page):
    page.parse("Kim slept.")
    page.click("nav button", "Trace")
    page.find(".list code", "COMP")
    while page.find(".bar button", "Next").is_enabled():
        page.click(".bar button", "Next")
    page.find(".list .note", "fixed point")


def test_a_loop_is_filtered_and_is_not_called_giving_up(page, serve, tmp_path):
    (tmp_path / "grow.pl").write_text("bot sub [t]. t intro [f:bot]. grow rule (t, f:X) ===> cat> (X, t). w ---> t.")
    page.open(serve(tmp_path / "grow.pl"))
    page.parse("w")
    assert page.find(".problem").text.startswith("Note: rules seem to loop")
    page.click("nav button", "Trace")
    for count in ["3 items, 3 new", "4 items, 1 new"]:
        page.find("h2", count)
        page.click(".bar button", "Next")
    page.find("h2", "4 items, 1 new")
    page.find(".list .note", "The filter drops 5, which 3 subsumes.")
    page.find(".list .note", "it is successful")


def test_drawings_are_exported(page, tmp_path):
    page.browser.execute_cdp_cmd("Browser.setDownloadBehavior", {"behavior": "allow", "downloadPath": str(tmp_path)})
    page.parse("Kim slept.")
    page.find(".tree")
    page.find(".matrix")
    for box, stem, word in [(".tree-box", "tree", "slept"), (".matrix-box", "matrix", "SYNSEM")]:
        for label, suffix in [("SVG", "svg"), ("LaTeX", "tex")]:
            page.click(f".card:has({box}) .tools button", label)
            saved = tmp_path / f"{stem}.{suffix}"
            page.until(lambda saved=saved: saved.exists() and saved.stat().st_size)
        assert word in ElementTree.parse(tmp_path / f"{stem}.svg").getroot().itertext()
        assert word.lower() in (tmp_path / f"{stem}.tex").read_text(encoding="utf-8").lower()


def test_an_ale_grammar_works_alike(page, serve):
    page.open(serve("example:cooking"))
    page.parse("a eggs boil")
    page.until(lambda: len(page.all('.matrix [data-step="number"] > rect.clash')) >= 2)
    page.parse("two eggs boil")
    page.find(".matrix", "a_ boil")
    page.click("h2 a", "specifier_head")
    page.find(".definition pre", "goal> join")
    page.find('.matrix [data-step="daughter 2"]')


def test_one_click_generates_from_a_reading(page):
    page.parse("Kim said that dogs bark.")
    page.click(".bar button", "Generate")
    page.click(".generated a", "Kim said that dogs bark")
    page.until(lambda: page.find("#sentence").get_property("value") == "Kim said that dogs bark")


def test_the_page_says_why_nothing_was_generated(page, grammar):
    page.parse("Kim said that dogs bark.")
    page.click(".bar button", "Generate")
    page.find(".generated a")
    edit(grammar / "config.tdl", "generation-trigger-rules", "; ")
    assert "`that`" in page.find(".generated .problem", "Nothing was generated").text
