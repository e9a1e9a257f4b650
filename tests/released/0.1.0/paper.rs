//! A program written against release 0.1.0 of `sortal::paper`. Never edit it: see the README above this folder.

use std::ops::Range;

use sortal::paper::{
    Abstract, Clash, Computation, Concrete, Failure, Filter, Form, Input, Item, NewItem, Path, PreAbstract, Restrictor,
    Rule, Search, Set, Termination, Theory, Verdict,
};
use sortal::{Error, Grammar, Node};

use super::{compared, copied, hashed, shared, shown, stored, thrown};

fn ordered<T: Ord>() {}
fn debugged<T: std::fmt::Debug>() {}

#[allow(dead_code, reason = "compiling it is the test")]
const TRAITS: &[fn()] = &[
    shared::<(Theory, Abstract, Concrete, PreAbstract, Path, Restrictor, Rule, Clash, Failure)>,
    shared::<(Input, Item, NewItem, Set, Form, Filter, Search, Termination, Verdict)>,
    shown::<Abstract>,
    shown::<Concrete>,
    shown::<Path>,
    shown::<Verdict>,
    compared::<(Item, Filter, Search, Termination, Verdict, Clash, Failure)>,
    hashed::<(Abstract, Path)>,
    ordered::<Path>,
    copied::<(Filter, Search, Verdict)>,
    debugged::<Computation<'static>>,
    thrown::<Failure>,
];

fn theory() -> Theory {
    Theory::new(&Grammar::load(stored("paper.dat")).unwrap())
}

#[test]
fn concrete_structures() -> Result<(), Error> {
    let theory = theory();
    assert!(theory.type_subsumes("sign", "word")?);
    assert_eq!(theory.unify_types("sign", "word")?, Some(String::from("word")));
    let (general, specific): (Concrete, Vec<Concrete>) = (theory.structure("agr")?, theory.structures("sg ; pl")?);
    assert!(specific.len() == 2 && !specific[0].is_variant_of(&specific[1]));
    let singular = theory.structure("num:sg")?;
    let (morphism, rank): (Option<Vec<usize>>, Option<u128>) = (general.subsumption(&singular), general.rank());
    assert!(morphism.unwrap().len() == 3 && rank < singular.rank());
    assert_eq!(Vec::from_iter(general.paths().map(|path| path.to_string())), ["ε", "num", "pers"]);

    let pair = theory.graph(&[0, 1], &[("head", &[("agr", 2)]), ("head", &[("agr", 2)]), ("agr", &[])])?;
    assert!(pair.length() == 2 && pair.is_reentrant() && !pair.is_cyclic());
    let path = Path::new(1, ["agr"]);
    assert_eq!((path.index(), path.features()), (1, &[String::from("agr")][..]));
    assert_eq!(pair.node_at(&path).unwrap(), pair.node_at(&Path::from("agr")).unwrap());
    let (nodes, roots): (Vec<Node>, Vec<usize>) = pair.nodes();
    assert!(nodes.len() == 3 && nodes[roots[1]].type_name() == "head" && pair.to_latex().contains("agr"));
    Ok(())
}

#[test]
fn abstract_structures() -> Result<(), Box<dyn std::error::Error>> {
    let theory = theory();
    let described = |description| theory.structure(description).unwrap().abs();
    let (agreeing, singular) = (described("phrase, subj:agr:X, head:agr:X"), described("head:agr:num:sg"));
    let (subject, head) = (Path::from("subj agr num"), Path::from("head agr num"));
    let both: Abstract = agreeing.unify(&singular)?;
    assert!(both.type_at(&subject).as_deref() == Some("sg") && both.relates(&subject, &head));
    assert!(agreeing.subsumes(&both) && both.conc().abs() == both && theory.empty().length() == 0);

    let union: PreAbstract = agreeing.union(&singular).unwrap().cl().eq();
    assert!(union.has_path(&head) && union.relates(&subject, &head) && union.ty()? == both);
    let pair = singular.concatenate(&agreeing);
    assert_eq!(pair.unify_in_context(&[1], &singular)?.sub_structure(1..2), both);
    assert_eq!(pair.unify(&singular), Err(Failure::Undefined));

    let clash: Clash = match singular.unify(&described("head:agr:num:pl")).unwrap_err() {
        Failure::Clash(clash) => clash,
        Failure::Cycle | Failure::Endless => panic!("the types should clash"),
        other => panic!("{other}"),
    };
    assert_eq!((clash.path(), clash.types()), (&head, ["sg", "pl"]));
    let restrictor: Restrictor = theory.restrictor(1, &["pers"])?;
    assert_eq!(restrictor.apply(&described("num:sg")).conc().paths().count(), 2);
    Ok(())
}

#[test]
fn rules_and_derivations() -> Result<(), Error> {
    let theory = Theory::of_parser(&Grammar::load(stored("paper.dat"))?.parser());
    let rules: Vec<Rule> = theory.rules()?;
    assert_eq!((rules.len(), rules[0].name(), rules[0].structure().length()), (3, "rule1", 3));
    let input: Input = theory.input("John loves fish")?;
    let (start, words): (Vec<Abstract>, Abstract) =
        (theory.start_symbols()?, input.pre_terminals(0..3).next().unwrap());
    assert_eq!((input.length(), theory.derives(&start[0], &words, 4)?), (3, Search::Found));
    assert_eq!(input.is_in_language(1)?, Search::CutOff);
    assert_eq!(theory.input("fish John")?.is_in_language(10)?, Search::Exhausted);
    let termination: Termination = theory.termination();
    let cycles: &[Vec<String>] = termination.cycles();
    assert!(termination.verdict() == Verdict::Strong && cycles.is_empty());
    let verdicts = [Verdict::Strong, Verdict::Weak, Verdict::Unknown];
    assert_eq!(verdicts.map(|verdict| verdict.to_string()), ["strong", "weak", "unknown"]);
    Ok(())
}

#[test]
fn computations() -> Result<(), Error> {
    let theory = theory();
    let input = theory.input("John loves fish")?;
    for filter in [Filter::Off, Filter::Subsumption] {
        let mut computation: Computation<'_> = input.computation(filter);
        let sets: Vec<Set> = computation.by_ref().collect::<Result<_, Error>>()?;
        let (items, loops): (Vec<Item>, Vec<String>) = (computation.items(), computation.looping_rules());
        let dropped: &[(usize, usize)] = sets[0].dropped();
        assert!(sets.len() == 7 && loops.is_empty() && dropped.is_empty());
        assert_eq!(input.step(&items)?.len(), items.len());
        let restrictor = theory.restrictor(4, &[])?;
        assert!(restrictor.separates_strongly(&items) && restrictor.separates_weakly(&items));

        let success: usize = computation.successes()[0];
        let new: &NewItem = sets.iter().flat_map(Set::new_items).find(|new| new.number() == success).unwrap();
        let made: (u8, &'static str, Option<&str>, Vec<usize>) =
            (new.case(), new.operation(), new.name(), new.premises());
        assert_eq!((made.0, made.1, made.2, made.3.len()), (2, "completion", Some("rule1"), 1));
        let item: &Item = new.item();
        let (span, sign): (Range<usize>, Abstract) = (item.span(), item.structure());
        assert!(span == (0..3) && sign.length() == 1 && item.is_complete() && item.subsumes(item));

        let forms: Vec<Form> = computation.leftmost_derivation(success).unwrap();
        assert_eq!((forms[0].step(), forms[1].step()), (None, Some(("rule1", 0))));
        assert!(theory.strongly_derives(forms[0].structure(), forms[1].structure())?);
    }
    Ok(())
}
