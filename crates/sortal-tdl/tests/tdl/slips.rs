//! Whatever is read is used or reported, and every name is checked.

use expect_test::expect;

use crate::{TOP, clean, load, snapshot};

const WORD: &str = "be := sign & [ ORTH < \"be\" > ].";

const TOKEN_TYPES: &str = "token := *top* & [ +FORM string ]. tokens := *top* & [ +LIST list, +LAST token ].
sign :+ [ TOKENS tokens ].";
const TOKEN_RULES: &str = ":begin :instance :status token-mapping-rule. rename := sign. :end :instance.";
const TOKEN_PATHS: &str =
    "lexicon-tokens-path := TOKENS +LIST.\nlexicon-last-token-path := TOKENS +LAST.\ntoken-form-path := +FORM.\n";

const SEMANTIC_TYPES: &str = "semarg := *top*. hook := *top*. mrs := *top* & [ HOOK hook, RELS list, HCONS list ].
local := *top* & [ CONT mrs ]. synsem := *top* & [ LOCAL local ]. sign :+ [ SYNSEM synsem ].";

snapshot! { values_of_the_wrong_kind,
    "settings": "token-mapping := enable.\ninvent-ltop := ture.\ntop-hcons-type := qeg.\nstring-type := strign.
skolem-feature := MOER.\nmaxent-model := my model.mem.\ntransfer := .\nenable-icons := OFF.",
    => expect![[r#"
        Warning settings.tdl:1:1: `token-mapping` takes `yes` or `no`, not `enable`, which counts as `no`
          help: did you mean `enabled`?
        Warning settings.tdl:2:1: `invent-ltop` takes `yes` or `no`, not `ture`, which counts as `no`
          help: did you mean `true`?
        Warning settings.tdl:3:1: `top-hcons-type` takes one of `qeq`, `leq`, `none`, not `qeg`, which counts as `none`
          help: did you mean `qeq`?
        Warning settings.tdl:4:1: `string-type` names the type `strign`, which is not defined
          help: did you mean `string`?
        Warning settings.tdl:5:1: `skolem-feature` names the feature `MOER`, which is not defined
          help: did you mean `MORE`?
        Warning settings.tdl:6:1: `maxent-model` takes one value, and has 2
          help: a value with spaces needs quotation marks, and a comment starts with `;`
        Warning settings.tdl:7:1: `transfer` has no value
    "#]]
}

snapshot! { lists_of_names,
    "settings": "parsing-roots := root, root.\ndeleted-daughters := ARGS, HAED INHERITED.\nirregular-forms := a.tab, b.tab.
generation-roots := subject.",
    "b.tab": "",
    => expect![[r#"
        Warning settings.tdl:1:1: `parsing-roots` has a comma in `root,`, which therefore names nothing
          help: put only spaces between the names: did you mean `root`?
        Warning settings.tdl:2:1: `deleted-daughters` has a comma in `ARGS,`, which therefore names nothing
          help: put only spaces between the names: did you mean `ARGS`?
        Warning settings.tdl:2:1: `deleted-daughters` names the feature `HAED`, which is not defined
          help: did you mean `HEAD`?
        Warning settings.tdl:3:1: cannot read a.tab,: no such file; its irregular forms are not used
        Warning settings.tdl:3:1: `irregular-forms` has a comma in `a.tab,`, which therefore names nothing
          help: put only spaces between the names: did you mean `a.tab`?
        Warning settings.tdl:4:1: `generation-roots` names the instance `subject`, which is not defined
          help: `subject` is defined as a `type`
    "#]]
}

snapshot! { paths_that_signs_lack,
    "settings": "semantics-path := SYNSEM CONT.\nlex-rels-path := RELS.\nlex-pred-path := HEAD CASE.\nrule-rels-path := SYNSEM LOCL.",
    "types": SEMANTIC_TYPES,
    "words": WORD,
    => expect![[r#"
        Warning settings.tdl:1:1: `semantics-path` leads nowhere: no sign has `CONT` under `SYNSEM`
          help: did you mean `SYNSEM LOCAL CONT`?
        Warning settings.tdl:2:1: `lex-rels-path` leads nowhere: no sign has `RELS` at its top
          help: did you mean `SYNSEM LOCAL CONT RELS`?
        Warning settings.tdl:4:1: `rule-rels-path` names the feature `LOCL`, which is not defined
          help: did you mean `LOCAL`?
    "#]]
}

snapshot! { a_semantics_path_that_stops_short,
    "settings": "semantics-path := SYNSEM LOCAL.",
    "types": SEMANTIC_TYPES,
    "words": WORD,
    => expect![[r#"
        Warning settings.tdl:1:1: `semantics-path` leads to a node that has no `HOOK`
          help: did you mean `SYNSEM LOCAL CONT`?
    "#]]
}

snapshot! { settings_and_blocks_without_effect,
    "settings": format!("{TOKEN_PATHS}lex-rels-path := ANY.\npost-model-path := tags.hmm.\northo-max-rules := 2.\northo-max-rules := 3."),
    "types": TOKEN_TYPES,
    "instances": TOKEN_RULES,
    "affixes": "%suffix (* s)",
    => expect![[r#"
        Warning settings.tdl:1:1: `lexicon-tokens-path` has no effect, because `token-mapping` is off
          help: write `token-mapping := enabled.` in the configuration
        Warning settings.tdl:5:1: `post-model-path` has no effect, because `english-pos-tagger` is off
          help: write `english-pos-tagger := enabled.` in the configuration
        Warning settings.tdl:7:1: `ortho-max-rules` is set again, and this replaces it
          settings.tdl:6:1: the earlier setting
        Warning affixes.tdl:1:1: no rule follows this affix, so it is ignored
        Warning instances.tdl:1:46: `token-mapping` is off, so `rename` and its like take no part in parsing
          help: write `token-mapping := enabled.` in the configuration
    "#]]
}

#[test]
fn token_mapping_needs_no_switch_in_a_configuration_that_is_not_aces() {
    let unified = format!(":begin :config.\n{TOKEN_PATHS}:end :config.");
    let files = |settings| [("settings", settings), ("types", TOKEN_TYPES), ("instances", TOKEN_RULES)];
    assert!(clean(&files(&unified)).token_paths.is_some());
    let (grammar, messages) = load(&files(TOKEN_PATHS));
    assert!(grammar.unwrap().token_paths.is_some() && messages.contains("it is taken to be on"), "{messages}");
}

#[test]
fn the_unified_configuration_has_the_usual_paths_and_statuses_for_roots_and_labels() {
    let top = TOP.replace(":begin :instance. root", ":begin :instance :status root. root")
        + ":begin :instance :status label. :include \"labels\". :end :instance.";
    let config = "grammar-top := top.tdl. :begin :config ACE. parse-node-labels := labels.tdl. :end :config.";
    let files =
        [("config", config), ("top", &top), ("types", SEMANTIC_TYPES), ("words", WORD), ("labels", "np := subject.")];
    let grammar = clean(&files);
    assert_eq!(grammar.roots.iter().map(|&root| &*grammar.instances[root].name).collect::<Vec<_>>(), ["root"]);
    assert!(grammar.find_instance("tree-node-label", "np").is_some());
    assert_eq!(grammar.settings.values("semantics-path"), ["SYNSEM", "LOCAL", "CONT"]);
}

snapshot! { a_misspelt_feature_at_the_top_of_a_type,
    "types": "a := sign & [ HAED verb ].\nb := sign & [ ARG1 case ]. c := b & [ ARG2 case ].\nd := sign & [ MORE2 case, WORTH case ]. e := d & [ WORTH nom ].",
    => expect![[r#"
        Warning types.tdl:1:15: `a` introduces the feature `HAED`, which is used nowhere else, and is one slip from `HEAD`
          help: did you mean `HEAD`?
    "#]]
}

snapshot! { irregular_forms_of_unknown_stems,
    "settings": "irregular-forms := forms.tab.",
    "words": WORD,
    "affixes": "past := sign & [ ARGS < sign > ].\nagain := %prefix (* re) sign & [ ARGS < sign > ].",
    "forms.tab": "was past be\nis past bee\nrewas past rebe\nwasn't again was\nwere past be plural\nAre past be\n",
    => expect![[r#"
        Warning forms.tab:2:1: no entry is spelled `bee`, so this irregular form is never used
          help: did you mean `be`?
        Warning forms.tab:5:1: what follows the stem `be` on this line is ignored
        Warning forms.tab:6:1: as in ACE, the form `Are` is never matched; write it in lower case
    "#]]
}

snapshot! { parentheses_and_spaces_in_a_pattern,
    "affixes": "a := %suffix (* -(e)s) sign.\nb := %suffix (* s)) sign.\nc := %suffix (* e s) (* \\(s\\)) sign & [ ARGS < sign > ].",
    => expect![[r#"
        Error affixes.tdl:1:18: a parenthesis inside a pattern ends it early; write `\(` and `\)` for these letters
        Error affixes.tdl:2:18: a parenthesis inside a pattern ends it early; write `\(` and `\)` for these letters
        Warning affixes.tdl:3:14: this pattern has more than two parts; write `\ ` if a space is meant
    "#]]
}

snapshot! { notation_that_only_looks_right,
    "types": "a := sign & [ HEAD noun | verb ].\nb := sign & [ ANY “word” ].",
    => expect![[r#"
        Error types.tdl:1:25: expected `,`, `&` or `]`, found `|`; TDL has no disjunction: define a supertype of the alternatives
        Error types.tdl:2:19: the type `“word”` is not defined
          help: write `"` for `“` (U+201C)
    "#]]
}

snapshot! { a_top_file_in_place_of_its_configuration,
    "config": TOP,
    "words": WORD,
    "ace/config.tdl": "",
    => expect![[r#"
        Error config.tdl:1:1: this is a grammar's top TDL file, and not its configuration
          help: give `ace/config.tdl`, from the same folder, in place of this file
    "#]]
}

snapshot! { a_file_of_types_in_place_of_a_configuration,
    "config": crate::BASE,
    => expect![[r#"
        Error config.tdl:1:1: the configuration does not name the grammar's files
          help: a grammar is given by its `config.tdl`, which has a line like `grammar-top := "grammar.tdl".`
    "#]]
}

snapshot! { rules_and_entries_in_a_block_without_a_status,
    "instances": format!("{WORD}\npair := sign & [ ARGS < sign, sign > ].\nspare-root := subject."),
    => expect![[r#"
        Warning instances.tdl:1:1: `be` is spelled like an entry, but its block has no status, so it takes no part in parsing
          help: put it in a block whose `:status` is `lex-entry`
        Warning instances.tdl:2:1: `pair` has daughters like a rule, but its block has no status, so it takes no part in parsing
          help: put it in a block whose `:status` is `rule` or `lex-rule`
    "#]]
}

snapshot! { a_label_that_an_earlier_one_hides,
    "settings": "parse-node-labels := labels.tdl. label-path := ANY.",
    "labels": "s := sign & [ ANY \"S\", HEAD.CASE nom ].\nn := sign & [ ANY \"N\", HEAD noun ].\no := sign & [ ANY \"O\", HEAD.CASE acc ].",
    => expect![[r#"
        Warning labels.tdl:3:1: the label `o` is never used: `n` comes first, and fits wherever it does
          help: put the more specific label first
    "#]]
}
