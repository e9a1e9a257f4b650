use sortal_tsdb::{Analyses, Difference, Extent, Reading, compare};

const CHASE: &str = r#"[ LTOP: h0 INDEX: e2 [ e TENSE: past ] RELS: <
    [ "named_rel"<0:3> LBL: h4 CARG: "Kim" ARG0: x3 [ x NUM: sg ] ]
    [ "_chase_v_rel"<4:10> LBL: h1 ARG0: e2 ARG1: x3 ARG2: x5 ]
    [ "_dog_n_rel"<11:15> LBL: h6 ARG0: x5 ] > HCONS: < h0 qeq h1 > ICONS: < > ]"#;

fn outcome(extent: Extent, readings: &[(&str, &str)]) -> Analyses {
    let part = |text: &str| Some(text.to_owned()).filter(|text| !text.is_empty());
    let reading = |&(derivation, mrs)| Reading { derivation: part(derivation), mrs: part(mrs), structure: None };
    Analyses {
        readings: readings.iter().map(reading).collect(),
        extent,
        count: (extent == Extent::All).then_some(readings.len()),
    }
}

fn between(before: &str, after: &str) -> Difference {
    compare(&outcome(Extent::All, &[("tree", before)]), &outcome(Extent::All, &[("tree", after)]))
}

/// Gained, lost, changed and rederived.
fn counts(before: &Analyses, after: &Analyses) -> [usize; 4] {
    let Difference { gained, lost, changed, rederived, .. } = compare(before, after);
    [gained.len(), lost.len(), changed.len(), rederived.len()]
}

#[test]
fn names_order_spans_and_spelling_conventions_make_no_difference() {
    let other = r#"[ <0:15> "Kim chased dogs" TOP: h9 INDEX: e1 RELS: < [ _DOG_n "dogs" LBL: h2 ARG0: x8 ]
        [ _chase_v<@1> LBL: h3 ARG2: x8 ARG1: x7 [ x num: SG ] ARG0: e1 [ e TENSE: past ] ]
        [ named LBL: h5 ARG0: x7 [ x NUM: sg ] CARG: "Kim" ] > HCONS: < h9 QEQ h3 > ]"#;
    assert_eq!(between(CHASE, other), Difference::default());
}

#[test]
fn each_kind_of_change_is_found_and_named() {
    let cases: [(_, _, &[_], &[_]); 7] = [
        ("_dog_n", "_cat_n", &["_dog_n"], &["_cat_n"]),
        ("\"Kim\"", "\"kim\"", &["named CARG: \"Kim\""], &["named CARG: \"kim\""]),
        ("past", "pres", &["_chase_v TENSE: past"], &["_chase_v TENSE: pres"]),
        ("ARG2: x5", "ARG2: i9", &["_chase_v ARG2: _dog_n"], &["ARG2 of _chase_v sort i", "_chase_v ARG2: its own"]),
        ("h0 qeq h1", "h0 qeq h6", &["TOP qeq LBL of _chase_v"], &["TOP qeq LBL of _dog_n"]),
        ("ICONS: <", "ICONS: < e2 topic x5", &[], &["_chase_v topic _dog_n"]),
        ("RELS:", "RELS", &[], &[]),
    ];
    for (old, new, removed, added) in cases {
        let changed = between(CHASE, &CHASE.replace(old, new)).changed;
        assert_eq!(changed[0].removed, removed);
        assert_eq!(changed[0].added, added);
    }
}

/// An MRS whose predications are the arcs of a graph.
fn graph(arcs: &[(usize, usize)]) -> String {
    let arcs: String = arcs.iter().map(|(from, to)| format!("[ arc ARG1: x{from} ARG2: x{to} ] ")).collect();
    format!("[ RELS: < {arcs}> ]")
}

fn rings(lengths: &[usize]) -> Vec<(usize, usize)> {
    let ring =
        |(number, &length)| (0..length).map(move |step| (100 * number + step, 100 * number + (step + 1) % length));
    lengths.iter().enumerate().flat_map(ring).collect()
}

#[test]
fn variables_that_all_look_alike_are_told_apart_by_search() {
    assert_eq!(between(&graph(&rings(&[6])), &graph(&rings(&[3, 3]))).changed.len(), 1);
    assert_eq!(between(&graph(&rings(&[6, 3, 3])), &graph(&rings(&[3, 3, 6]))), Difference::default());
}

#[test]
fn isomorphism_agrees_with_trying_every_renaming() {
    let mut random = fastrand::Rng::with_seed(1);
    let renamings: Vec<[usize; 4]> = (0..256)
        .map(|code| [0, 2, 4, 6].map(|shift| (code >> shift) & 3))
        .filter(|names| (0..4).all(|name| names.contains(&name)))
        .collect();
    let mut isomorphic = 0;
    for _ in 0..5000 {
        let [one, mut other] = [(); 2].map(|()| [(); 3].map(|()| (random.usize(..4), random.usize(..4))));
        let found = between(&graph(&one), &graph(&other)).changed.is_empty();
        other.sort();
        let expected = renamings.iter().any(|names| {
            let mut renamed = one.map(|(from, to)| (names[from], names[to]));
            renamed.sort();
            renamed == other
        });
        assert_eq!(found, expected, "{one:?} {other:?}");
        isomorphic += usize::from(found);
    }
    assert!(isomorphic > 50);
}

#[test]
fn readings_pair_by_mrs_first_and_count_as_often_as_they_occur() {
    let [a, b, c] = ["a", "b", "c"].map(|name| format!("[ RELS: < [ {name} LBL: h1 ] > ]"));
    let before = outcome(Extent::All, &[("one", &a), ("two", &b)]);
    let cases: [(&[(&str, &str)], _); 6] = [
        (&[("two", &b), ("one", &a)], [0, 0, 0, 0]),
        (&[("one", &a), ("two", &b), ("two", &b)], [1, 0, 0, 0]),
        (&[("two", &b)], [0, 1, 0, 0]),
        (&[("one", &a), ("two", &c)], [0, 0, 1, 0]),
        (&[("one", &a), ("three", &b)], [0, 0, 0, 1]),
        (&[("one", &a), ("three", &c)], [1, 1, 0, 0]),
    ];
    for (after, expected) in cases {
        assert_eq!(counts(&before, &outcome(Extent::All, after)), expected, "{after:?}");
    }
}

#[test]
fn what_a_run_did_not_record_is_no_difference() {
    let full = outcome(Extent::All, &[("one", CHASE)]);
    for partial in [("one", ""), ("", CHASE), ("", "")] {
        assert_eq!(counts(&outcome(Extent::All, &[partial]), &full), [0; 4]);
    }
    assert_eq!(counts(&full, &outcome(Extent::All, &[("one", "")])), [0, 0, 1, 0]);
}

#[test]
fn a_run_with_some_of_the_readings_speaks_only_for_those() {
    let all = outcome(Extent::All, &[("one", ""), ("two", "")]);
    let [best, other_best] = ["one", "three"].map(|name| outcome(Extent::Best, &[(name, "")]));
    let preferred = outcome(Extent::Preferred, &[("two", "")]);
    assert_eq!(counts(&all, &best), [0; 4]);
    assert_eq!(counts(&best, &all), [0; 4]);
    assert_eq!(counts(&all, &other_best), [1, 0, 0, 0]);
    assert_eq!(counts(&best, &other_best), [1, 1, 0, 0]);
    assert_eq!(counts(&preferred, &all), [0; 4]);
    assert_eq!(counts(&preferred, &best), [0, 1, 0, 0]);
    assert_eq!(compare(&Analyses { count: Some(5), ..best }, &all).counts, Some((5, 2)));
}

#[test]
fn readings_without_an_mrs_are_not_tried_pair_by_pair() {
    let many = |prefix: &str| {
        let reading = |number| Reading { derivation: Some(format!("{prefix}{number}")), ..Reading::default() };
        Analyses { readings: (0..100_000).map(reading).collect(), extent: Extent::All, count: None }
    };
    assert_eq!(counts(&many("old"), &many("new")), [100_000, 100_000, 0, 0]);
}
