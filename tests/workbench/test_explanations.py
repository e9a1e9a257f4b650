def test_the_nearest_good_sentence_is_one_click_away(page):
    page.parse("Her sleeps.")
    page.click(".cause[open] .repairs a", "She sleeps.")
    page.find(".verdict", "1 reading")


def test_the_edit_that_lost_the_parse_is_named_after_each_save(page, grammar):
    def edit(name, old, new):
        text = (grammar / name).read_text(encoding="utf-8")
        (grammar / name).write_text(text.replace(old, new, 1), encoding="utf-8")

    page.parse("She sees the fox.")
    page.find(".verdict", "1 reading")
    edit("signs.tdl", "[ CASE nominative ]", "[ CASE accusative ]")
    page.find(".edit ins", "CASE accusative")
    page.find(".cause[open]", "subject-head")

    # Now the last grammar but one has the parse.
    edit("lexicon.tdl", '"fox"', '"wolf"')
    page.find(".edit del", '"fox"')
    assert len(page.all(".edit")) == 2


def test_a_fork_leads_to_the_reading_that_takes_the_other_way(page):
    page.parse("Kim saw the dog with the telescope.")
    page.click("button", "Differences")
    page.find(".fork strong", "saw the dog with the telescope")
    page.click('.branch button[aria-pressed="false"]')
    page.find("h2", "Reading 2")
