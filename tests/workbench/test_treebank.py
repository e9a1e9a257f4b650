"""Annotating in a real browser, with servers that die, fill their disk, or share their profile."""

import os
import shutil
import subprocess
import sys
from urllib.parse import urlsplit

import pytest
from delphin import derivation, itsdb
from selenium.webdriver import ActionChains
from selenium.webdriver.common.keys import Keys

SENTENCES = [
    "Kim saw a bird in the park with a telescope.",
    "The old dog near the cat sleeps.",
    "Dogs barks <b>loudly</b>.",
    "Kim saw the dog with the telescope.",
]


@pytest.fixture
def run(sortal_command, tmp_path):
    environment = {**os.environ, "SORTAL_CACHE": str(tmp_path / "cache")}
    servers = []

    def start(*arguments):
        # Python ignores the signal for a file that is too large, and so then does the server.
        options = {"stdout": subprocess.PIPE, "text": True, "env": environment, "restore_signals": False}
        servers.append(subprocess.Popen([sortal_command, *arguments], **options))
        return servers[-1]

    yield start
    for server in servers:
        with server:
            server.kill()


@pytest.fixture
def make_profile(run, tmp_path):
    def make(grammar, sentences):
        (tmp_path / "suite.txt").write_text("\n".join(sentences))
        run("test", grammar, tmp_path / "suite.txt", "-n", "1", "--save", tmp_path / "bank").communicate()
        return tmp_path / "bank"

    return make


@pytest.fixture
def profile(make_profile, grammar):
    return make_profile(grammar, SENTENCES)


@pytest.fixture
def annotate(run, page, grammar):
    """Starts a server, and opens its page."""

    def start(profile, port=0, grammar=grammar):
        server = run("serve", grammar, "--treebank", profile, "--author", "tester", "--port", str(port))
        server.address = server.stdout.readline().split()[-1]
        page.browser.get("about:blank")
        page.browser.get(server.address)
        page.find("#count")
        return server

    return start


def press(page, *keys):
    for key in keys:
        ActionChains(page.browser).send_keys(key).perform()
        page.until(lambda: page.texts("#saving") != ["Saving…"] and page.all("main[aria-busy=false] #count"))


def answer(page, words, name, button="Yes"):
    row = page.find(".discriminant", words + name)
    next(element for element in row.find_elements("tag name", "button") if element.text == button).click()
    press(page, Keys.NULL)


def rows(profile, table, *columns):
    return [tuple(row[column] for column in columns) for row in itsdb.TestSuite(profile)[table]]


def test_every_saved_decision_outlives_a_kill(page, annotate, profile):
    server = annotate(profile)
    page.find("#count", "5 trees")
    answer(page, "a bird in the park", "determiner-head")
    page.find("#count", "1 tree")
    page.find(".mrs", "_telescope_n_1")
    press(page, Keys.ENTER)
    page.find("#verdict", "accepted")
    press(page, Keys.ENTER)
    page.find(".words", "old")
    answer(page, "old dog", "modifier-head", "No")
    press(page, Keys.ARROW_RIGHT)
    page.find(".warning", "no lexical entry")
    press(page, "x", "c", "not English@all", Keys.ENTER)
    page.find("#saving", "Saved")

    server.kill()
    page.find("#notice", "does not answer")
    server = annotate(profile, urlsplit(server.address).port)
    page.find("#progress", "1 accepted, 1 rejected, 2 open")
    page.find(".decisions .no", "old dog")
    page.click("#items a", "a bird")
    page.find(".decisions .yes", "a bird in the park")
    page.find("h2", "the last tree to be accepted")

    assert rows(profile, "tree", "parse-id", "t-active", "t-author", "t-comment") == [
        (1, 1, "tester", None),
        (2, -1, "tester", None),
        (3, 0, "tester", "not English@all"),
    ]
    assert rows(profile, "decision", "parse-id", "t-version", "d-state", "d-type", "d-key", "d-start", "d-end") == [
        (1, -1, 1, 7, "determiner-head", 2, 7),
        (2, -1, 2, 3, "modifier-head", 1, 3),
    ]
    assert rows(profile, "preference", "parse-id", "t-version", "result-id") == [(1, 1, 0)]
    tree = derivation.from_string(rows(profile, "result", "derivation")[0][0])
    assert tree.entity == "sentence"
    assert ("determiner-head", 2, 7) in [(node.entity, node.start, node.end) for node in tree.internals()]


def test_undo_goes_back_through_every_kind_of_change(page, annotate, profile):
    server = annotate(profile)
    press(page, "y")
    ActionChains(page.browser).key_down(Keys.SHIFT).send_keys(Keys.ENTER).key_up(Keys.SHIFT).perform()
    page.find("#verdict", "accepted")
    page.find("#count", "1 tree")
    accepted = [rows(profile, "result", "parse-id", "derivation"), rows(profile, "decision", "d-state", "d-key")]
    press(page, "x")
    assert rows(profile, "preference", "parse-id") == []
    press(page, "u")
    assert sorted(rows(profile, "result", "parse-id", "derivation")) == sorted(accepted[0])
    assert rows(profile, "decision", "d-state", "d-key") == accepted[1]

    # A new server has no history, and works it out.
    server.kill()
    annotate(profile)
    page.click("#items a", "a bird")
    page.find("#verdict", "accepted")
    press(page, "u")
    assert (page.texts("#verdict"), len(page.all(".decisions .chip"))) == (["open"], 1)
    press(page, "u", "u")
    assert (page.texts("#count"), page.texts("#notice")) == (["5 trees"], ["Not saved: there is nothing to undo."])


def test_a_second_window_cannot_overwrite_the_first(page, annotate, profile):
    annotate(profile)
    first = page.browser.current_window_handle
    page.browser.switch_to.new_window()
    annotate(profile)
    answer(page, "a bird in the park", "determiner-head")
    page.browser.close()
    page.browser.switch_to.window(first)
    press(page, "x")
    page.find("#notice", "changed in another window")
    page.find(".decisions .yes", "a bird in the park")
    assert rows(profile, "tree", "t-active") == [(-1,)]


@pytest.mark.skipif(sys.platform != "linux", reason="it limits a running process")
def test_a_full_disk_changes_nothing(page, annotate, profile):
    import resource

    server = annotate(profile)
    answer(page, "a bird in the park", "determiner-head")

    def files():
        return {file.name: file.read_bytes() for file in profile.iterdir() if file.name != ".sortal-lock"}

    before = files()
    # There is room for the small tables, but not for the tree.
    resource.prlimit(server.pid, resource.RLIMIT_FSIZE, (1000, resource.RLIM_INFINITY))
    press(page, Keys.ENTER)
    page.find("#notice", "Not saved: cannot save the profile")
    assert (files(), page.texts("#verdict")) == (before, ["open"])
    resource.prlimit(server.pid, resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY, resource.RLIM_INFINITY))
    press(page, Keys.ENTER)
    page.find("#verdict", "accepted")


def test_a_choice_that_leaves_only_failing_trees_is_refused(page, annotate, make_profile, tmp_path):
    grammar = tmp_path / "packed.pl"
    grammar.write_text(
        "bot sub [any, s]. any sub [right, wrong]. a ---> any. a ---> wrong. b ---> s.\n"
        "take rule s ===> cat> right, cat> s. join rule s ===> cat> s, cat> s."
    )
    profile = make_profile(grammar, ["a" + " b" * 14])
    annotate(profile, grammar=grammar)
    answer(page, "a", "wrong")
    page.find("#notice", "every tree that has this fails")
    assert rows(profile, "decision", "d-key") == []


def test_an_update_s_open_items_can_be_mended(page, annotate, run, grammar, english, tmp_path):
    old = shutil.copytree(english.with_name("english-treebanks") / "test", tmp_path / "old")
    rules = grammar / "rules.tdl"
    rules.write_text(rules.read_text().replace("\nmodifier-head :=", "\nadjective-noun :="))
    run("update", grammar, old, "-o", tmp_path / "new").communicate()
    annotate(tmp_path / "new")
    page.find(".words", "big")
    page.click(".warning button", "Remove those")
    page.find("#count", "2 trees")
    answer(page, "big cat", "adjective-noun")
    page.find("h2", "differs from the last accepted tree")
    assert len(page.all(".tree-box rect.clash")) == 1


def test_the_model_s_favourite_is_marked(page, annotate, profile, grammar, english):
    annotate(profile)
    assert "★" not in page.texts("main")[0]
    shutil.copy(english.with_name("english-treebanks") / "ranking.mem", grammar)
    with (grammar / "config.tdl").open("a") as config:
        config.write('maxent-model := "ranking.mem".\n')
    page.click("#items a", "the dog with")
    page.find("h2", "favourite")
    press(page, "f")
    starred = page.texts(".discriminant")
    assert all(row.startswith("★") for row in starred)
    assert any("saw the doghead-complement" in row for row in starred)
