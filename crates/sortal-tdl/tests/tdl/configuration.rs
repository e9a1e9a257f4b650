//! ACE's configuration, and the unified one.

use expect_test::expect;

use crate::{clean, same, snapshot};

#[test]
fn values_are_words_or_strings() {
    let settings = "preprocessor-modules := ../a.rpp \"b c.rpp\" ; why\n  d.e.rpp.\npreprocessor-modules :+ f.rpp .
        preprocessor := main.rpp. ORTHO-MAX-RULES := 4.";
    let grammar = clean(&[("settings", settings)]);
    assert_eq!(grammar.settings.values("preprocessor-modules"), ["../a.rpp", "b c.rpp", "d.e.rpp", "f.rpp"]);
    assert_eq!(grammar.max_spelling_rules, 4);
}

#[test]
fn the_unified_configuration_includes_its_grammar_and_has_sections_for_processors() {
    let config = r#":begin :config.
        :include "top.tdl".
        orth-path := ORTH.
        empty-list-type := nil.
        :if LKB. start-symbol := other. :include "lkb-only".
        :elif PET | ACE. start-symbol := root.
          :if agree. ortho-max-rules := 1. :else. ortho-max-rules := 2. :endif.
        :else. start-symbol := other.
        :endif.
        :begin :config LKB. only-for-lisp := 1. ortho-max-rules := 3. :end :config.
        :begin :config Sortal. deleted-daughters := ARGS. :end :config.
        :end :config."#;
    let grammar = clean(&[("config", config), ("types", "nil := list.")]);
    assert_eq!(grammar.instances[grammar.roots[0]].name, "root");
    assert_eq!(grammar.max_spelling_rules, 2);
    assert_eq!(grammar.deleted_daughters, [grammar.daughters_feature.unwrap()]);
    same(&grammar, "< >", "nil");
}

#[test]
fn the_names_behind_the_list_notation_can_be_set() {
    let types = "pair := list & [ CAR *top*, CDR list ].";
    let grammar = clean(&[("settings", "cons-type := pair. list-head := CAR. list-tail := CDR."), ("types", types)]);
    same(&grammar, "< nom >", "pair & [ CAR nom, CDR null ]");
}

snapshot! { unknown_key,
    "settings": "parsing-rots := root.\ngeneration-roots := root.\nübertag-emission-path := \"x\".",
    => expect![[r#"
        Warning settings.tdl:1:1: the setting `parsing-rots` is unknown, and is ignored
          help: did you mean `parsing-roots`?
    "#]]
}

snapshot! { missing_period,
    "settings": "ortho-max-rules := 3\ndeleted-daughters := ARGS.",
    => expect![[r#"
        Warning settings.tdl:1:21: expected `.` to end the setting `ortho-max-rules`
    "#]]
}

snapshot! { no_grammar,
    "config": "orth-path := ORTH.",
    => expect![[r#"
        Error config.tdl:1:1: the configuration does not name the grammar's files
          help: a grammar is given by its `config.tdl`, which has a line like `grammar-top := "grammar.tdl".`
    "#]]
}

snapshot! { missing_files,
    "settings": r#"parse-node-labels := "labels.tdl"."#,
    "types": ":include \"lost\".\na := lost-type.",
    => expect![[r#"
        Warning settings.tdl:1:1: cannot read labels.tdl: no such file; its labels are not used
        Error types.tdl:1:1: cannot read lost.tdl: no such file
          types.tdl:2:6: the rest does not load: the type `lost-type` is not defined
    "#]]
}

snapshot! { missing_settings,
    "config": "grammar-top := top.tdl.\ntoken-mapping := enabled.",
    "words": r#"w := sign & [ ORTH < "w" > ]."#,
    => expect![[r#"
        Error config.tdl:1:1: the configuration must set `orth-path`
        Error config.tdl:1:1: the configuration must set `lexicon-tokens-path`
        Error config.tdl:1:1: the configuration must set `lexicon-last-token-path`
        Warning config.tdl:1:1: `parsing-roots` is not set, so whatever spans a sentence is a reading
    "#]]
}

snapshot! { faulty_values,
    "settings": "orth-path := ORHT.\northo-max-rules := many.\nchart-dependencies := \"HEAD\".\nparsing-roots := rot.\ncharacter-encoding := runic.",
    => expect![[r#"
        Error settings.tdl:1:1: `orth-path` names the feature `ORHT`, which is not defined
          help: did you mean `ORTH`?
        Error settings.tdl:2:1: `ortho-max-rules` takes a number from 0 to 65535, not `many`
        Error settings.tdl:3:1: `chart-dependencies` takes pairs of paths, each in quotation marks
        Error settings.tdl:4:1: `parsing-roots` names the instance `rot`, which is not defined
          help: did you mean `root`?
        Error settings.tdl:5:1: the encoding `runic` is unknown
    "#]]
}

snapshot! { names_of_nothing,
    "settings": "parsing-roots := root fragment.\nspanning-only-rules := whole.\nchart-dependencies := \"HEAD\" \"HEAD KEY\".",
    => expect![[r#"
        Warning settings.tdl:1:1: `parsing-roots` names the instance `fragment`, which is not defined
        Warning settings.tdl:2:1: `spanning-only-rules` names the rule `whole`, which is not defined
        Warning settings.tdl:3:1: `chart-dependencies` names the feature `KEY`, which is not defined
    "#]]
}
