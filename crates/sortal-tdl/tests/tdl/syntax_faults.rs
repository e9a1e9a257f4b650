//! Each slip is reported once, where it is, and hides no later fault.

use expect_test::expect;

use crate::snapshot;

snapshot! { missing_period,
    "types": "a := sign\nb := a & [ HEAD verb ] ; a comment\nc := b",
    => expect![[r#"
        Passable types.tdl:1:10: expected `.` to end the definition of `a`
          help: when this error is passed over, this statement and the rest of the file are left out, as in ACE
        Passable types.tdl:2:23: expected `.` to end the definition of `b`
        Passable types.tdl:3:7: expected `.` to end the definition of `c`
    "#]]
}

snapshot! { missing_ampersand,
    "types": "a := sign [ NEW case ].\nb := a & [ NEW nom ].\nc := sign & [ ANY.NEW nom, HEAD nuon ].",
    => expect![[r#"
        Error types.tdl:1:11: expected `&` or `.`, found `[`
        Error types.tdl:3:33: the type `nuon` is not defined
          help: did you mean `noun`?
    "#]]
}

snapshot! { missing_comma,
    "types": "a := sign & [ HEAD verb\n  ORTH null ].\nb := sign & [ ORTH < nom acc > ].",
    => expect![[r#"
        Error types.tdl:2:3: expected `,`, `&` or `]`, found `ORTH`
        Error types.tdl:3:26: expected `,`, `&` or `>`, found `acc`
    "#]]
}

snapshot! { missing_operator,
    "types": "a = sign.\nb := a & [ HEAD verb ].\n] c := sign.",
    => expect![[r#"
        Error types.tdl:1:3: expected `:=` or `:+` after `a`, found `=`
        Error types.tdl:3:1: expected a definition, found `]`
    "#]]
}

snapshot! { missing_term,
    "types": "a := sign & .\nb := sign & [ HEAD ].\nc := sign & [ HEAD # ].\nd := sign & [ \"x\" ].",
    => expect![[r#"
        Error types.tdl:1:13: expected a type, a string, a tag, `[` or `<`, found `.`
        Error types.tdl:2:15: the feature `HEAD` has no value
        Error types.tdl:3:20: expected the name of a tag right after `#`
        Error types.tdl:4:15: expected a feature, found `"`
    "#]]
}

snapshot! { unclosed_brackets,
    "types": "a := sign & [ HEAD [ CASE nom ].\nb := sign & [ ORTH < nom ].\nc := sign & [ ANY <! nom\nd := sign ].",
    => expect![[r#"
        Error types.tdl:1:13: this `[` has no closing `]`
        Error types.tdl:2:26: expected `,`, `&` or `>`, found `]`
        Error types.tdl:3:19: this `<!` has no closing `!>`
        Error types.tdl:4:11: expected `&` or `.`, found `]`
    "#]]
}

snapshot! { unclosed_string,
    "words": "a := sign & [ ORTH < \"a > ].\nb := sign & [ ORTH < \"b\" > ].\nc := sing & [ ORTH < \"c\" > ].",
    => expect![[r#"
        Passable words.tdl:1:22: this string has no closing `"`
          help: when this error is passed over, this statement and the rest of the file are left out, as in ACE
        Passable words.tdl:3:6: the type `sing` is not defined
          help: did you mean `sign`?
    "#]]
}

snapshot! { unclosed_pattern_and_docstring,
    "types": "a := sign & [ ANY ^a+ ].\nb := sign \"\"\"Never closed.\nc := sing.",
    => expect![[r#"
        Passable types.tdl:1:19: this regular expression has no closing `$`
          help: when this error is passed over, this statement and the rest of the file are left out, as in ACE
        Passable types.tdl:2:11: this docstring has no closing `"""`
        Passable types.tdl:3:6: the type `sing` is not defined
          help: did you mean `sign`?
    "#]]
}

snapshot! { control_character,
    "types": "a := sign \u{7}.",
    => expect![[r#"
        Error types.tdl:1:11: expected `&` or `.`, found U+0007
    "#]]
}

snapshot! { faulty_affix,
    "affixes": "a := %suffix (s) sign.\nb := %suffix (!x !xs) sign & [ ARGS < sign > ].",
    => expect![[r#"
        Error affixes.tdl:1:14: expected a pattern of two parts in parentheses, such as `(y ies)` or `(* s)`
        Error affixes.tdl:2:14: the letter set `!x` is not defined
          help: define it with `%(letter-set (!x …))`, or write `\!` for the letter
    "#]]
}

snapshot! { faulty_letter_set,
    "affixes": "%(letter-set (v aeiou))\n%(letters (!v aeiou))\n%(wild-card (?v aeiou)",
    => expect![[r#"
        Error affixes.tdl:1:14: expected a name and letters, such as `(!v aeiou)`, and then `)`
        Error affixes.tdl:2:3: expected `letter-set` or `wild-card`, found `letters`
        Error affixes.tdl:3:13: expected a name and letters, such as `(?v aeiou)`, and then `)`
    "#]]
}

snapshot! { faulty_directives,
    "types": ":include \"more\"\n:endif.\n:begin :types.\n:end :types.\n:include more.",
    "more": "",
    => expect![[r#"
        Passable types.tdl:1:16: expected `.` to end the directive
          help: when this error is passed over, the directive ends here
        Passable types.tdl:2:1: this `:endif` has no `:if`
          help: when this error is passed over, this directive has no effect
        Passable types.tdl:3:1: expected `:type`, `:instance`, `:instance :status NAME` or `:config` after `:begin`
          help: when this error is passed over, this directive has no effect
        Passable types.tdl:5:10: expected a file name in quotation marks, found `more`
          help: when this error is passed over, this directive has no effect
    "#]]
}

snapshot! { slips_in_several_files,
    "types": "a := sign & [ HEAD verb.",
    "words": r#"w := sign & [ ORTH < "w" >, HEAD verb & noun ]."#,
    "rules": "r := sign & [ ARG < sign > ].",
    => expect![[r#"
        Error types.tdl:1:13: this `[` has no closing `]`
        Error words.tdl:1:41: in `w`, `noun` clashes with `verb` at HEAD
          words.tdl:1:34: `verb` comes from `w`
        Error rules.tdl:1:15: the feature `ARG` is not defined
          help: did you mean `ARGS`?
    "#]]
}

snapshot! { misspelt_directive,
    "types": ":inclde \"more\".\na := defined-in-more.",
    => expect![[r#"
        Error types.tdl:1:1: the directive `:inclde` is unknown; did you mean `:include`?
          types.tdl:2:6: the rest does not load: the type `defined-in-more` is not defined
    "#]]
}

snapshot! { lost_opening_marks,
    "types": "a := sign & [ ORTH < word\" > ].\nb := sign & HEAD.CASE nom ].",
    => expect![[r#"
        Passable types.tdl:1:22: this string has no opening `"`
          help: when this error is passed over, this statement and the rest of the file are left out, as in ACE
        Passable types.tdl:2:23: expected `&` or `.`, found `nom`
    "#]]
}

snapshot! { a_feature_lost_to_a_slip_is_not_introduced_lower_down,
    "types": "a := *top* & [ ONE case TWO case ].\nb := a & [ ONE nom, TWO nom ].\nc := sign & [ ANY [ TWO acc, ONE acc ] ].",
    => expect![[r#"
        Error types.tdl:1:25: expected `,`, `&` or `]`, found `TWO`
    "#]]
}
