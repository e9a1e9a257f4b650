//! Grammars that have only an LKB script. Each test changes a copy of the example.

use serde_json::Value;

use crate::support::{Sandbox, column};

fn course() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.sortal(&["new", "g", "--from", "lkb"]).succeeded();
    sandbox
}

fn counts(sandbox: &Sandbox, sentences: &[&str]) -> Vec<Value> {
    column(&sandbox.parse(&[&["g"], sentences].concat(), ""), "readings")
}

/// All that `check` says, each as `file:line: message`.
fn said(sandbox: &Sandbox, kind: &str) -> Vec<String> {
    let report = sandbox.sortal(&["check", "g", "--format", "json"]).json().remove(0);
    let show = |found: &Value| {
        let file = found["file"].as_str().unwrap().rsplit(['/', '\\']).next().unwrap();
        format!("{file}:{}: {}", found["line"], found["message"].as_str().unwrap())
    };
    report[kind].as_array().unwrap().iter().map(show).collect()
}

#[track_caller]
fn only(found: Vec<String>, parts: &[&str]) {
    assert!(found.len() == 1 && parts.iter().all(|part| found[0].contains(part)), "{found:#?}");
}

#[test]
fn a_reading_has_the_labels_the_spellings_and_the_meaning_that_the_script_asks_for() {
    let sandbox = course();
    let text = sandbox.sortal(&["parse", "g/script", "The geese fly.", "--show", "tree,structure"]).succeeded().out;
    assert!(["NP", "DET", "\"geese\""].iter().all(|part| text.contains(part)), "{text}");
    let mrs = sandbox.parse(&["g", "The geese fly."], "")[0]["results"][0]["mrs"].as_str().unwrap().to_owned();
    assert!(mrs.contains("INDEX: e0") && mrs.contains("x2 [ x NUMBER: many ]") && !mrs.contains("TOP"), "{mrs}");
    assert_eq!(sandbox.sortal(&["generate", "g", &mrs]).succeeded().out.trim(), "1 result\n  The geese fly");
}

#[test]
fn a_label_may_describe_a_part_of_the_sign() {
    let sandbox = course();
    sandbox.append("g/globals.lsp", "(setf *simple-tree-display* nil *label-fs-path* '(sem) *label-path* '(name))");
    sandbox.append("g/types.tdl", "label := meaning & [ NAME string ].");
    sandbox.write("g/labels.tdl", "a := label & [ NAME \"Doing\", INDEX event ]. b := label & [ NAME \"Being\" ].");
    let tree = sandbox.sortal(&["parse", "g", "a duck swims", "--show", "tree"]).succeeded().out;
    // The index of the article may still become an event.
    assert_eq!(["Doing", "Being"].map(|label| tree.matches(label).count()), [3, 2], "{tree}");
}

#[test]
fn the_variables_decide_which_spellings_are_blocked() {
    let (sandbox, sentences) = (course(), ["the geese fly", "the gooses fly", "a duck flies", "a duck flys"]);
    assert_eq!(counts(&sandbox, &sentences), [1, 0, 1, 1]);
    sandbox.write("g/user-prefs.lsp", "(setf lkb::*irregular-forms-only-p* nil)");
    assert_eq!(counts(&sandbox, &sentences), [1, 1, 1, 1]);
    sandbox.write("g/user-prefs.lsp", "(setq *most-specific-only-p* t)");
    assert_eq!(counts(&sandbox, &sentences), [1, 0, 1, 0]);
}

#[test]
fn a_spelling_may_be_an_open_list_inside_a_difference_list() {
    let sandbox = course();
    sandbox.edit("g/globals.lsp", "'(form)", "'(form list)");
    sandbox.edit("g/user-fns.lsp", "first form)", "first form list)");
    sandbox.edit("g/types.tdl", "FORM string", "FORM *open-list*");
    for word in ["the", "a", "duck", "goose", "swim", "fly"] {
        sandbox.edit("g/lexicon.tdl", &format!("FORM \"{word}\""), &format!("FORM <! \"{word}\" !>"));
    }
    sandbox.edit("g/lexicon.tdl", "\"duck\" !>", "\"wild\", \"duck\" !>");
    sandbox.edit("g/rules.tdl", "NEEDS < >,", "NEEDS < >, DTRS < [ FORM.LAST #next ], [ FORM.LIST #next ] >,");
    sandbox.append("g/types.tdl", "noun-or-verb := inflected & [ FORM <! string !> ].");
    sandbox.edit("g/inflection.tdl", "inflected & [ CAT verb", "noun-or-verb & [ CAT verb");
    assert_eq!(counts(&sandbox, &["the wild ducks fly", "a goose swims", "the ducks fly"]), [1, 1, 0]);
}

#[test]
fn a_start_symbol_may_be_a_type_and_an_entry_may_be_a_reading() {
    let sandbox = course();
    sandbox.edit("g/globals.lsp", "'(clause)", "'expression");
    assert_eq!(counts(&sandbox, &["the", "the duck", "duck the"]), [1, 1, 0]);
    sandbox.edit("g/globals.lsp", "'expression", "'clouse");
    only(said(&sandbox, "errors"), &["globals.lsp:6:", "`*start-symbol*` names the instance `clouse`"]);
}

#[test]
fn sentences_are_split_as_the_lkb_splits_them() {
    let sandbox = course();
    sandbox.append("g/lexicon.tdl", "s := verb-lexeme & [ FORM \"s\" ].");
    assert_eq!(
        counts(&sandbox, &["*(The-duck) swims?!", "the ducks's", "the ducks' ", "the 'ducks fly"]),
        [1, 1, 1, 0]
    );
    sandbox.append("g/globals.lsp", r"(defparameter *punctuation-characters* '(#\. #\space #\u00BF))");
    assert_eq!(counts(&sandbox, &["¿the duck.swims", "the-duck swims"]), [1, 0]);
    sandbox.write("g/plus.rpp", ":[+]\n");
    sandbox.append(
        "g/script",
        "(read-repp (lkb-pathname (this-directory) \"plus.rpp\")) (setf *repp-interactive* '(:plus))",
    );
    assert_eq!(counts(&sandbox, &["the+duck+swims", "the duck swims"]), [1, 0]);
}

#[test]
fn the_functions_decide_which_rules_apply() {
    let (sandbox, sentences) = (course(), ["the duck swims", "the ducks swim"]);
    // The rule no longer keeps the form, so it is a spelling rule, and nothing calls for it.
    sandbox.edit("g/inflection.tdl", "plural-verb := unchanged", "plural-verb := inflected");
    assert_eq!(counts(&sandbox, &sentences), [1, 0]);
    only(said(&sandbox, "warnings"), &["`plural-verb` never applies"]);
    sandbox.edit("g/irregulars.tab", "geese", "Swimmen plural-verb swim\ngeese");
    assert_eq!(counts(&sandbox, &["the ducks swimmen", "the ducks fly"]), [1, 0]);
    sandbox.edit("g/irregulars.tab", "Swimmen plural-verb swim", "");
    sandbox.append("g/user-fns.lsp", "(defun spelling-change-rule-p (rule) (in-morph-rule-set-p rule))");
    assert_eq!(counts(&sandbox, &sentences), [1, 1]);
    let test = "(eql (get-value-at-end-of (tdfs-indef (rule-full-fs r)) '(agr)) 'one)";
    sandbox.append("g/user-fns.lsp", &format!("(defun redundancy-rule-p (r) {test})"));
    assert_eq!(counts(&sandbox, &sentences), [0, 1]);
}

#[test]
fn conditions_and_computed_names_are_followed() {
    let sandbox = course();
    sandbox.write("g/more/swan.tdl", "swan := noun-lexeme & [ FORM \"swan\" ].");
    sandbox.write("g/more/load.lsp", "(read-tdl-lex-file-aux (lkb-pathname (parent-directory \"more\") *file*))");
    let forms = "#| (oops |# #+allegro (oops) #-(or :lkb x) (oops) (pushnew :birds *features*) (defvar *on* t)
        (let ((name \"swan\")) (setf *file* (concatenate 'string name \".tdl\")))
        #+birds (when *on* (lkb-load-lisp (this-directory) \"more/load.lsp\")) (unless *on* (oops))";
    sandbox.append("g/script", forms);
    assert_eq!(counts(&sandbox, &["the swan swims"]), [1]);
    assert_eq!(said(&sandbox, "warnings"), [""; 0]);
}

#[test]
fn what_is_skipped_and_could_matter_gets_a_warning() {
    let reversed = "(defun establish-linear-precedence (r) (list nil '(dtrs rest first) '(dtrs first)))";
    for (form, named) in [
        ("(install-my-parser)", "`(install-my-parser …)`"),
        ("(when (probe-file \"x\") (read-tdl-lex-file-aux \"x\"))", "`(when …)`"),
        ("(read-tdl-lex-file-aux (newest-lexicon))", "`(read-tdl-lex-file-aux …)`"),
        ("(setf *most-specific-only-p* (coin))", "`*most-specific-only-p*`"),
        ("(setf *most-specific-onlyp* t)", "did you mean `*most-specific-only-p*`"),
        ("(defparameter *unknown-word-types* '(noun-lexeme))", "`*unknown-word-types*`"),
        ("(defun preprocess-sentence-string (text) (reverse text))", "`preprocess-sentence-string`"),
        ("(defun spelling-change-rule-p (rule) (evenp (rule-id rule)))", "`spelling-change-rule-p`"),
        ("(defvar *done* (load \"more.lsp\"))", "`(defvar …)`"),
        ("(defun yadu (a b) a)", "`yadu`"),
        (reversed, "`establish-linear-precedence`"),
    ] {
        let sandbox = course();
        sandbox.write("g/user-prefs.lsp", format!("(setf *args-path* '(dtrs) *dialog-font-size* (big))\n{form}"));
        only(said(&sandbox, "warnings"), &["user-prefs.lsp:2:", named]);
    }
}

#[test]
fn a_lexical_rule_that_fits_a_phrase_gets_a_warning() {
    let sandbox = course();
    sandbox.append("g/inflection.tdl", "quote := lexeme & [ CAT article, DTRS < expression & [ CAT verb ] > ].");
    only(said(&sandbox, "warnings"), &["`quote`", "only to words"]);
}

#[test]
fn a_grammar_with_defaults_gets_one_message() {
    for default in ["AGR /l one", "AGR number /l one", "AGR number/l one", "NEEDS < /l #x >"] {
        let sandbox = course();
        sandbox.edit("g/types.tdl", "lexeme := sign & [", &format!("oops := .\nlexeme := sign & [ {default},"));
        sandbox.edit("g/lexicon.tdl", "AGR one", "AGR /l one");
        only(said(&sandbox, "errors"), &["types.tdl:", "default values (`/l`)"]);
    }
}

#[test]
fn faulty_lisp_gets_an_error_with_its_line() {
    let doubling = "(setf *a* \"aaaaaaaa\")".to_owned() + &"(setf *a* (list *a* *a*))".repeat(13);
    for (text, cause) in [
        ("(setf *a* 1", "no closing `)`"),
        ("(setf *a* 1))", "closes nothing"),
        ("(setf *a* \"1)", "no closing `\"`"),
        ("#| (setf", "no closing `|#`"),
        ("'", "expected a form"),
        (&"(".repeat(100_000), "nested more than"),
        ("(lkb-load-lisp (this-directory) \"script\")", "loads itself"),
        ("(lkb-load-lisp (this-directory) \"gone.lsp\")", "no such file"),
        ("(read-tdl-lex-file-aux \"gone.tdl\")", "no such file"),
        ("(read-type-files-aux '(\"a.types\"))", "older path notation"),
        (&(doubling + &"(setf *b* *a*)".repeat(1000)), "MB of Lisp"),
    ] {
        let sandbox = course();
        sandbox.write("g/user-prefs.lsp", format!("\n{text}"));
        only(said(&sandbox, "errors"), &["user-prefs.lsp:2:", cause]);
    }
}

#[test]
fn a_faulty_entry_or_label_costs_only_itself() {
    let sandbox = course();
    sandbox.append("g/lexicon.tdl", "swan := noun-lexeme & [ FORM \"swan\", CAT verb ].");
    sandbox.edit("g/labels.tdl", "s := [ CAT verb", "s := [ CAT preposition");
    assert_eq!(said(&sandbox, "warnings").len(), 2);
    assert_eq!([sandbox.status("g", "a duck swims"), sandbox.status("g", "a swan swims")], ["parsed", "unknown-words"]);
}

#[test]
fn types_alone_load() {
    let sandbox = course();
    for file in ["lexicon.tdl", "rules.tdl", "inflection.tdl", "start.tdl", "labels.tdl", "user-fns.lsp"] {
        std::fs::remove_file(sandbox.path(&format!("g/{file}"))).unwrap();
    }
    assert!(sandbox.sortal(&["unify", "g", "[ AGR one ]", "word"]).succeeded().out.starts_with("word"));
}

#[test]
fn an_image_needs_no_sources() {
    let sandbox = course();
    sandbox.sortal(&["compile", "g", "-o", "g.image"]).succeeded();
    sandbox.sortal(&["compile", "g", "-o", "g/script"]).failed(1, "a grammar's source");
    let before = sandbox.parse(&["g", "The geese fly."], "");
    std::fs::remove_dir_all(sandbox.path("g")).unwrap();
    // Another build compiles the sources in it. The header holds the build, and ends in a checksum.
    let mut other = sandbox.read("g.image");
    other[8] ^= 1;
    let checksum = xxhash_rust::xxh3::xxh3_64(&other[..48]);
    other[48..56].copy_from_slice(&checksum.to_le_bytes());
    sandbox.write("other.image", other);
    for image in ["g.image", "other.image"] {
        assert_eq!(sandbox.parse(&[image, "The geese fly."], ""), before);
    }
}

#[test]
fn a_folder_s_configuration_wins_over_its_script() {
    let sandbox = course();
    let script = String::from_utf8(sandbox.read("g/script")).unwrap();
    let script = script.replace("(this-directory)", "(parent-directory \"../g\")");
    for folder in ["english", "alone"] {
        sandbox.write(&format!("{folder}/lkb/script"), &script);
        sandbox.write(&format!("{folder}/script"), "#!/bin/sh\n");
    }
    let statuses = ["english", "alone", "english/lkb"].map(|folder| sandbox.status(folder, "the geese fly"));
    assert_eq!(statuses, ["unknown-words", "parsed", "parsed"]);
}
