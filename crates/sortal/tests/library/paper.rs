//! The public face of the paper's definitions.

use sortal::Grammar;
use sortal::paper::{Failure, Filter, Path, Search, Theory, Verdict};

fn theory() -> Theory {
    Theory::new(&Grammar::load("example:paper").unwrap())
}

#[test]
fn types_and_structures() {
    let theory = theory();
    assert!(theory.type_subsumes("sign", "word").unwrap());
    assert_eq!(theory.unify_types("word", "phrase").unwrap(), None);
    assert!(theory.unify_types("word", "verb").is_err() && theory.structure("nom ; acc").is_err());

    let [general, specific] = ["agr", "num:sg"].map(|text| theory.structure(text).unwrap());
    assert_eq!(general.subsumption(&specific), Some(vec![0, 1, 2]));
    assert!(general.rank() < specific.rank() && !general.is_variant_of(&specific));
    assert_eq!(Vec::from_iter(general.paths().map(|path| path.to_string())), ["ε", "num", "pers"]);
    assert_eq!(theory.restrictor(1, &["pers"]).unwrap().apply(&specific.abs()).conc().paths().count(), 2);
}

#[test]
fn unification_in_context_reaches_the_other_elements() {
    let theory = theory();
    let rule = theory.rules().unwrap()[0].structure().clone();
    let plural = theory.structure("head:agr:num:pl").unwrap().abs();
    let result = rule.unify_in_context(&[0], &plural).unwrap();
    assert_eq!(result.type_at(&Path::new(1, ["head", "agr", "num"])).as_deref(), Some("pl"));
    assert_eq!(rule.unify(&plural), Err(Failure::Undefined));
    assert_eq!(rule.concatenate(&plural).sub_structure(3..4), plural);
}

#[test]
fn the_language_and_the_computation_agree() {
    let theory = theory();
    let input = theory.input("John loves fish").unwrap();
    assert_eq!(input.is_in_language(10).unwrap(), Search::Found);
    assert_eq!(theory.input("fish John").unwrap().is_in_language(10).unwrap(), Search::Exhausted);

    let mut computation = input.computation(Filter::Off);
    assert_eq!(computation.by_ref().count(), 7);
    let items = computation.items();
    assert_eq!(input.step(&items).unwrap().len(), items.len());
    assert!(theory.restrictor(4, &[]).unwrap().separates_strongly(&items));

    let forms = computation.leftmost_derivation(computation.successes()[0]).unwrap();
    assert!(theory.strongly_derives(forms[0].structure(), forms[1].structure()).unwrap());
    let words = input.pre_terminals(0..3).next().unwrap();
    assert_eq!(theory.derives(&theory.start_symbols().unwrap()[0], &words, 4).unwrap(), Search::Found);
    assert_eq!(theory.termination().verdict(), Verdict::Strong);
}

#[test]
fn a_success_stands_when_the_filter_drops_it_later() {
    let text = "bot sub [t]. t intro [f:bot]. g rule (t, f:X) ===> cat> (X, t). w ---> (X, t, f:X).";
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("g.pl");
    std::fs::write(&path, text).unwrap();
    let input = Theory::new(&Grammar::compile(path).unwrap()).input("w").unwrap();
    let mut computation = input.computation(Filter::Subsumption);
    assert_eq!(computation.by_ref().take(5).count(), 5);
    let [first, last] = [computation.successes_in(1), computation.successes()];
    assert!(first.len() == 1 && last.len() == 1 && first != last, "{first:?} {last:?}");
    assert!(computation.leftmost_derivation(first[0]).is_some());
}
