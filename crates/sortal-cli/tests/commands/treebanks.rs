//! `sortal-ace -O`, and `sortal update`.

use crate::support::{SORTAL_ACE, Sandbox, run};

#[test]
fn a_forest_has_a_root_edges_and_tokens_and_each_record_ends() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.command(SORTAL_ACE, &["-g", "english", "-O", "--disable-generalization"]);
    let out = run(&mut command, "Kim saw the dog with the telescope.\nDogs barks.\n\nblorks\n").succeeded().out;
    let records: Vec<&str> = out.split_terminator("\n\n\n").collect();
    let count = |record: usize, start: &str| records[record].lines().filter(|line| line.starts_with(start)).count();
    assert!(records[0].starts_with("root ") && records[0].lines().next().unwrap().ends_with(" sentence"), "{out}");
    assert!(records[0].contains(" 1 7 5 3 [] (") && records[0].contains(r#"+FORM "telescope""#), "{out}");
    assert_eq!([count(0, "token "), count(1, "root "), count(1, "token "), count(2, "SKIP")], [7, 0, 2, 1]);
    assert_eq!(records.len(), 4);
}
