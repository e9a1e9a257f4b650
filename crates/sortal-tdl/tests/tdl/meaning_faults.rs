//! Errors in grammars whose syntax is sound.

use expect_test::expect;

use crate::snapshot;

snapshot! { undefined_type,
    "types": "a := sign & [ HEAD nuon ].\nb := sing & [ HEAD verb ].\nc := b & [ ORTH null ].\nd := zebra.",
    "words": r#"w := c & [ ORTH < "w" > ]."#,
    => expect![[r#"
        Error types.tdl:1:20: the type `nuon` is not defined
          help: did you mean `noun`?
        Error types.tdl:2:6: the type `sing` is not defined
          help: did you mean `sign`?
        Error types.tdl:4:6: the type `zebra` is not defined
    "#]]
}

snapshot! { undefined_feature,
    "types": "a := sign & [ HEAD [ CSAE nomm ], ANY.ZEBRA nom ].",
    => expect![[r#"
        Error types.tdl:1:22: the feature `CSAE` is not defined
          help: did you mean `CASE`?
        Error types.tdl:1:27: the type `nomm` is not defined
          help: did you mean `nom`?
        Error types.tdl:1:39: the feature `ZEBRA` is not defined
          help: a type introduces a feature by having it at its top level
    "#]]
}

snapshot! { undefined_list_type,
    "settings": "null-type := nil.",
    "types": "a := sign & [ ORTH < > ].",
    => expect![[r#"
        Error settings.tdl:1:1: `null-type` names the type `nil`, which is not defined
    "#]]
}

snapshot! { addendum_to_nothing,
    "types": "sing :+ [ HEAD verb ].",
    => expect![[r#"
        Error types.tdl:1:1: `:+` adds to `sing`, which is not defined
          help: did you mean `sign`?
    "#]]
}

snapshot! { defined_top,
    "types": "*top* := sign.",
    => expect![[r#"
        Error types.tdl:1:1: `*top*` is the top type, which is built in and cannot be defined
    "#]]
}

snapshot! { cycle_of_types,
    "types": "a := c.\nb := a.\nc := sign & b & [ HEAD verb ].\nd := d.\ne := c & [ HEAD nuon ].",
    => expect![[r#"
        Error types.tdl:3:13: a cycle of types: `c` is its own supertype, through `b`
          types.tdl:2:6: `b` is a subtype of `a`
          types.tdl:1:6: `a` is a subtype of `c`
        Error types.tdl:4:6: a cycle of types: `d` is its own supertype
        Error types.tdl:5:17: the type `nuon` is not defined
          help: did you mean `noun`?
    "#]]
}

snapshot! { feature_introduced_twice,
    "types": "pronoun := head & [ CASE case ].\nit := sign & [ HEAD pronoun & [ CASE nom ] ].",
    => expect![[r#"
        Error types.tdl:1:21: the feature `CASE` is introduced twice, by `noun` and by `pronoun`
          base.tdl:8:18: `noun` introduces it
          help: introduce it on one type that is a supertype of both, or rename one of them
    "#]]
}

snapshot! { feature_introduced_twice_above_one_type,
    "types": "pronoun := head & [ CASE nom ].\nboth := noun & pronoun.",
    => expect![[r#"
        Passable types.tdl:1:21: the feature `CASE` is introduced twice, by `noun` and by `pronoun`
          base.tdl:8:18: `noun` introduces it
          help: introduce it on one type that is a supertype of both, or rename one of them
        when this error is passed over, `pronoun` goes without the feature
    "#]]
}

snapshot! { clash_with_a_parent,
    "types": "middle := subject.\nodd := middle &\n  [ HEAD.CASE acc ].\nbelow := odd & [ ORTH null ].\nworse := odd & [ HEAD verb ].",
    => expect![[r#"
        Error types.tdl:3:15: in `odd`, `acc` clashes with `nom` at HEAD.CASE
          base.tdl:12:24: `nom` comes from `subject`
        Error types.tdl:5:23: in `worse`, `verb` clashes with `noun` at HEAD
          base.tdl:12:10: `noun` comes from `subject`
    "#]]
}

snapshot! { clash_between_parents,
    "types": "both := subject & object.\nbelow := both.",
    "words": r#"w := below & [ ORTH < "w" > ]."#,
    => expect![[r#"
        Error types.tdl:1:1: the parents of `both` do not unify: `acc` clashes with `nom` at HEAD.CASE
          base.tdl:12:24: `nom` comes from `subject`
          base.tdl:14:15: `acc` comes from `object`
    "#]]
}

snapshot! { clash_in_an_addendum,
    "types": "subject :+ [ HEAD.CASE acc ].",
    => expect![[r#"
        Error types.tdl:1:24: in `subject`, `acc` clashes with `nom` at HEAD.CASE
          base.tdl:12:24: `nom` comes from `subject`
    "#]]
}

snapshot! { clash_inside_a_value,
    "types": "a := sign & [ ANY subject ].\nb := a & [ ANY object & subject ].\nc := a & [ ANY [ HEAD verb ] ].",
    => expect![[r#"
        Error types.tdl:2:16: in `b`, `object` clashes with `subject` at ANY
          types.tdl:1:19: `subject` comes from `a`
        Error types.tdl:3:23: in `c`, `verb` clashes with `noun` at ANY.HEAD
          base.tdl:12:10: `noun` comes from `subject`
    "#]]
}

snapshot! { clash_inside_a_common_subtype,
    "types": "x := sign.\ny := sign.\nxy := x & y & [ HEAD verb ].\na := sign & [ ANY x & [ HEAD noun ] & y ].",
    => expect![[r#"
        Error types.tdl:4:39: in `a`, `verb` clashes with `noun` at ANY.HEAD
          types.tdl:4:30: `noun` comes from `a`
          types.tdl:3:22: `verb` comes from `xy`
    "#]]
}

snapshot! { clash_through_a_coreference,
    "types": "a := sign & [ ANY #x & nom, MORE acc & #x ].\nsame := sign & [ ANY #x, MORE #x ].\nb := same & [ ANY nom, MORE acc ].",
    => expect![[r#"
        Error types.tdl:1:40: in `a`, a coreference makes `nom` clash with `acc` at MORE
          types.tdl:1:34: `acc` comes from `a`
        Error types.tdl:3:29: in `b`, `acc` clashes with `nom` at MORE
          types.tdl:3:19: `nom` comes from `b`
    "#]]
}

snapshot! { inappropriate_feature,
    "types": "a := sign & [ HEAD verb & [ CASE nom ] ].",
    => expect![[r#"
        Error types.tdl:1:29: in `a`, the feature `CASE` belongs to `noun`, which clashes with `verb` at HEAD
          types.tdl:1:20: `verb` comes from `a`
          base.tdl:8:1: `CASE` is introduced here
    "#]]
}

snapshot! { cyclic_structures,
    "types": "a := sign & [ ANY #x & [ MORE #x ] ].",
    "words": r#"w := sign & [ ORTH #x & < "w" . #x > ]."#,
    "rules": "r := sign & [ ARGS #x & < sign . #x > ].",
    => expect![[r#"
        Error types.tdl:1:1: in `a`, a node comes to contain itself
        Error words.tdl:1:1: in `w`, a node comes to contain itself
        Error rules.tdl:1:1: in `r`, a node comes to contain itself
    "#]]
}

snapshot! { infinite_constraint,
    "types": "a := *top* & [ NEXT a ].",
    => expect![[r#"
        Error types.tdl:1:1: the constraint of `a` is infinite, for it contains a node of that same type
          help: give the value a supertype that lacks the feature, as a list's tail is a list but not a cons
    "#]]
}

snapshot! { infinite_constraint_through_others,
    "types": "a := *top* & [ TO-B.TO-A.TO-B *top* ].\nb := *top* & [ TO-A.TO-B *top* ].",
    => expect![[r#"
        Error types.tdl:1:1: the constraint of `a` is infinite, for it contains a node of that same type
          types.tdl:2:1: through `b`
          help: give the value a supertype that lacks the feature, as a list's tail is a list but not a cons
    "#]]
}

snapshot! { faulty_entries,
    "words": "she := subject & [ ORTH < \"she\" >, HEAD.CASE acc ].\nmute := subject.\nher := subject & object & [ ORTH < \"her\" > ].\nit := sign & [ ORTH < \"it\" & \"its\" > ].",
    => expect![[r#"
        Error words.tdl:1:46: in `she`, `acc` clashes with `nom` at HEAD.CASE
          base.tdl:12:24: `nom` comes from `subject`
        Error words.tdl:2:1: the entry `mute` has no spelling: ORTH must be a list of strings
        Error words.tdl:3:18: in `her`, `object` clashes with `subject`
          words.tdl:3:8: `subject` comes from `her`
        Error words.tdl:4:30: in `it`, `"its"` clashes with `"it"` at ORTH.FIRST
          words.tdl:4:23: `"it"` comes from `it`
    "#]]
}

snapshot! { faulty_root,
    "instances": "root :+ subject & [ HEAD verb ].",
    => expect![[r#"
        Error instances.tdl:1:26: in `root`, `verb` clashes with `noun` at HEAD
          base.tdl:12:10: `noun` comes from `subject`
    "#]]
}

snapshot! { a_faulty_type_as_a_value,
    "types": "+ := *top*. sign :+ [ KEY-ARG *top* ].\nboth := subject & object.\na := sign & [ ANY both ].\nb := sign & [ ANY subject, MORE a ] & [ ANY.HEAD verb ].",
    "rules": "r := sign & [ ARGS < both > ].",
    => expect![[r#"
        Error types.tdl:2:1: the parents of `both` do not unify: `acc` clashes with `nom` at HEAD.CASE
          base.tdl:12:24: `nom` comes from `subject`
          base.tdl:14:15: `acc` comes from `object`
        Error types.tdl:4:50: in `b`, `verb` clashes with `noun` at ANY.HEAD
          base.tdl:12:10: `noun` comes from `subject`
    "#]]
}
