use std::sync::Arc;

use sortal_grammar::{EntryId, Origin, Tree};
use sortal_structures::Heap;

use crate::Fixture;

/// What is said of `owl` joined with `fly_off`, given the three signs' `CONT`.
fn remark(contents: [&str; 3]) -> Option<String> {
    let mut fixture = Fixture::new("", "", &[]);
    let join = Origin::Rule(fixture.grammar.find_rule("join").unwrap());
    let mut node = |origin, content: &str, daughters| {
        let structure = Arc::new(fixture.sign(&format!("sign & [ CONT.{content} ]")));
        Arc::new(Tree { id: 0, origin, start: 0, end: 0, score: 0.0, structure, daughters, tokens: vec![] })
    };
    let words = [0, 1].map(|number| node(Origin::Entry(EntryId(number as u32)), contents[number], vec![]));
    let tree = node(join, contents[2], words.into());
    fixture.worker.semantics.broken_list(&fixture.grammar, &mut Heap::default(), &tree)
}

#[test]
fn a_list_that_breaks_off_is_traced_to_its_entry_or_rule() {
    let (closed, open) = ("RELS <! relation !>", "RELS.LIST.FIRST relation");
    let expected = "`RELS` breaks off in the entry `owl`, which leaves the list open, so the MRS lacks what follows";
    assert_eq!(remark([open, closed, open]).unwrap(), expected);
    assert!(remark([closed, closed, open]).unwrap().contains("in the rule `join`"));
    let open_handles = "HCONS.LIST.FIRST qeq";
    assert!(
        remark([open_handles, "HCONS <! qeq !>", open_handles])
            .unwrap()
            .starts_with("`HCONS` breaks off in the entry `owl`")
    );
}

#[test]
fn nothing_is_said_where_nothing_is_lost() {
    assert_eq!(
        remark(["RELS <! relation !>", "RELS.LIST.FIRST relation", "RELS.LIST < relation, relation, ... >"]),
        None
    );
    assert_eq!(remark(["RELS <! relation !>"; 3]), None);
}
