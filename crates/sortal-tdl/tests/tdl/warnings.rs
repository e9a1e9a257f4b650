//! Warnings: the grammar still loads.

use expect_test::expect;

use crate::snapshot;

snapshot! { redefinition,
    "types": "verb := noun.",
    "affixes": "%(letter-set (!v aeiou))\n%(letter-set (!v ae))",
    => expect![[r#"
        Warning types.tdl:1:1: `verb` is defined again, and this replaces it
          base.tdl:9:1: the earlier definition
        Warning affixes.tdl:2:1: `!v` is defined again, and this replaces it
    "#]]
}

snapshot! { redundant_parent,
    "types": "a := sign & subject.",
    => expect![[r#"
        Warning types.tdl:1:6: the parent `sign` of `a` is redundant, for `subject` is a subtype of it
    "#]]
}

snapshot! { no_supertype,
    "types": "a := [ NEW case ].",
    => expect![[r#"
        Warning types.tdl:1:1: `a` has no supertype, so it goes under `*top*`
    "#]]
}

snapshot! { coreference_used_once,
    "types": "a := sign & [ ANY #head, MORE #haed ].",
    => expect![[r#"
        Warning types.tdl:1:19: the coreference `#head` is used only once
        Warning types.tdl:1:31: the coreference `#haed` is used only once
    "#]]
}

snapshot! { rule_without_a_possible_daughter,
    "words": r#"she := subject & [ ORTH < "she" > ]."#,
    "rules": "fed := sign & [ HEAD noun, ARGS < subject > ].\nstarved := sign & [ HEAD verb, ARGS < subject, [ HEAD verb ] > ].\nfed-by-fed := object & [ ARGS < object > ].",
    "affixes": "on-phrases := object & [ ARGS < object > ].",
    => expect![[r#"
        Warning rules.tdl:2:1: the rule `starved` can never apply: no word or phrase unifies with its daughter 2
        Warning affixes.tdl:1:1: the rule `on-phrases` can never apply: no word or phrase unifies with its daughter
    "#]]
}

snapshot! { rule_with_the_wrong_number_of_daughters,
    "rules": "none := sign.",
    "affixes": "two := sign & [ ARGS < sign, sign > ].",
    => expect![[r#"
        Warning rules.tdl:1:1: the rule `none` can never apply: it has no daughters in ARGS
        Warning affixes.tdl:1:1: the rule `two` can never apply: a lexical rule has one daughter, and it has 2
    "#]]
}

snapshot! { entry_spelled_by_a_type,
    "words": "she := sign & [ ORTH < nom > ].",
    => expect![[r#"
        Warning words.tdl:1:1: the entry `she` matches no word: ORTH holds a type where a string belongs
    "#]]
}

snapshot! { deprecated_notation,
    "types": "a :< sign.\nb := sign & [ ANY 'word ].",
    => expect![[r#"
        Warning types.tdl:1:3: `:<` is deprecated; write `:=`
        Warning types.tdl:2:19: a quoted symbol is deprecated; write the string "WORD"
    "#]]
}

snapshot! { last_comma_in_a_list,
    "types": "a := sign & [ ANY < nom, > ].",
    => expect![[r#"
        Warning types.tdl:1:26: after a last comma the list goes on; remove it, or write `...`
    "#]]
}

snapshot! { unclosed_comment_and_blocks,
    "types": ":end :type.\n:declare x.\n:begin :type.\n#| #| nested |#\na := sign.",
    => expect![[r#"
        Warning types.tdl:1:1: this `:end` has no `:begin`
        Warning types.tdl:2:1: the directive `:declare` is unknown, and is ignored
        Warning types.tdl:3:1: this block has no `:end`, so it ends with the file
        Warning types.tdl:4:1: this comment has no closing `|#`, so it hides the rest of the file
    "#]]
}

snapshot! { definition_outside_a_block,
    "top": format!("{}stray := sign.", crate::TOP),
    => expect![[r#"
        Warning top.tdl:6:1: `stray` is outside any `:begin` block, and is ignored
    "#]]
}

snapshot! { unknown_status,
    "instances": ":begin :instance :status lex-entri.\nw := sign.\n:end :instance.",
    => expect![[r#"
        Warning instances.tdl:2:1: the status `lex-entri` is unknown, so `w` and its like take no part in parsing
          help: did you mean `lex-entry`?
    "#]]
}

snapshot! { misplaced_affix,
    "instances": "x := %suffix (* s) sign.",
    => expect![[r#"
        Warning instances.tdl:1:6: only a lexical rule can have an affix; this one is ignored
    "#]]
}

snapshot! { ill_typed_label,
    "settings": r#"parse-node-labels := "labels.tdl"."#,
    "labels": "v := sign & [ HEAD verb & [ CASE nom ], TENSE nom ].\nn := subject & [ HEAD verb ].",
    => expect![[r#"
        Warning labels.tdl:1:41: the feature `TENSE` is not defined; this constraint is ignored
          help: a type introduces a feature by having it at its top level
        Warning labels.tdl:2:23: in `n`, `verb` clashes with `noun` at HEAD; this constraint is ignored
          base.tdl:12:10: `noun` comes from `subject`
    "#]]
}

snapshot! { irregular_forms,
    "settings": "irregular-forms := forms.tab lost.tab.",
    "words": r#"go := sign & [ ORTH < "go" > ]."#,
    "affixes": "past := sign & [ ARGS < sign > ].",
    "forms.tab": "went pats go\ngone\n\"went past go\"\n",
    => expect![[r#"
        Warning settings.tdl:1:1: cannot read lost.tab: no such file; its irregular forms are not used
        Warning forms.tab:1:1: there is no lexical rule `pats`; this irregular form is ignored
          help: did you mean `past`?
        Warning forms.tab:2:1: expected a form, a rule and a stem; this line is ignored
        Warning forms.tab:3:1: expected a form, a rule and a stem; this line is ignored
    "#]]
}

snapshot! { many_of_one_kind,
    "types": (0..8).map(|number| format!("t{number} :< sign.\n")).collect::<String>(),
    => expect![[r#"
        Warning types.tdl:1:4: `:<` is deprecated; write `:=`
        Warning types.tdl:2:4: `:<` is deprecated; write `:=`
        Warning types.tdl:3:4: `:<` is deprecated; write `:=`
        Warning types.tdl:4:4: `:<` is deprecated; write `:=`
        Warning types.tdl:5:4: `:<` is deprecated; write `:=` (and 3 more like it in this file)
    "#]]
}

snapshot! { stray_period,
    "types": "a := sign.\n; b := sign\n.",
    => expect![[r#"
        Warning types.tdl:3:1: this `.` ends nothing, and is ignored
    "#]]
}

snapshot! { feature_that_the_root_of_an_entry_lacks,
    "words": r#"she := subject & [ CASE nom, ORTH < "she" > ]."#,
    => expect![[r#"
        Warning words.tdl:1:20: in `she`, the feature `CASE` belongs to `noun`, which clashes with `subject`; this constraint is ignored
          words.tdl:1:8: `subject` comes from `she`
          base.tdl:8:1: `CASE` is introduced here
    "#]]
}

snapshot! { two_values_for_one_path_of_a_mapping_rule,
    "instances": ":begin :instance :status token-mapping-rule.\nm := sign & [ ANY < nom >, ANY < > ].\n:end :instance.",
    => expect![[r#"
        Warning instances.tdl:2:1: `token-mapping` is off, so `m` and its like take no part in parsing
          help: write `token-mapping := enabled.` in the configuration
        Warning instances.tdl:2:32: in `m`, `null` clashes with `cons` at ANY; this constraint is ignored
          instances.tdl:2:19: `cons` comes from `m`
    "#]]
}

snapshot! { quick_check_paths_as_instances,
    "settings": "quickcheck-instance := chosen.",
    "instances": ["chosen", "spare"].map(|name| format!("{name} := sign & [ {} ].\n", "ARGS.HEAD \"0\", ".repeat(60))).concat(),
    => expect![[r#"
        Warning instances.tdl:2:24: in `spare`, the feature `HEAD` belongs to `sign`, which clashes with `list` at ARGS; this constraint is ignored
          base.tdl:10:46: `list` comes from `sign`
          base.tdl:10:1: `HEAD` is introduced here
        Warning instances.tdl:2:774: in `spare`, the feature `HEAD` belongs to `sign`, which clashes with `list` at ARGS, and 50 terms have been left out already; this instance is ignored
          base.tdl:10:46: `list` comes from `sign`
          base.tdl:10:1: `HEAD` is introduced here
    "#]]
}

#[test]
fn an_unused_type_loses_a_feature_that_another_introduces() {
    // It has more subtypes than `noun` has, and keeps its other feature.
    let types = "pronoun := head & [ CASE case, OWN case ].\nhe := pronoun & [ case nom, OWN nom ]. him := pronoun.";
    let (grammar, found) = crate::load(&[("types", types)]);
    expect![[r#"
        Warning types.tdl:1:21: the feature `CASE` is introduced twice, by `noun` and by `pronoun`; nothing uses `pronoun`, so it goes without
          base.tdl:8:18: `noun` introduces it
          help: introduce it on one type that is a supertype of both, or rename one of them
    "#]]
    .assert_eq(&found);
    let grammar = grammar.unwrap();
    crate::same(&grammar, "[ CASE nom ]", "noun & [ CASE nom ]");
    crate::same(&grammar, "he", "he & [ OWN nom ]");
}
