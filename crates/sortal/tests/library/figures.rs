//! Drawings.

use sortal_draw::{Diagram, Toggle, View, escape_latex};
use sortal_runtime::Grammar;

/// The texts of a drawing, in order.
fn texts(svg: &str) -> Vec<&str> {
    svg.split("</text>")
        .filter_map(|piece| piece.rsplit_once('>'))
        .map(|(_, text)| text)
        .filter(|text| !text.is_empty())
        .collect()
}

fn reading(grammar: &Grammar, sentence: &str) -> sortal::Reading {
    sortal::Parser::from(grammar.parser()).parse(sentence).readings()[0].clone()
}

fn ale(text: &str) -> Grammar {
    Grammar::from_files(vec![("grammar.pl", text)]).unwrap()
}

#[test]
fn a_tree_has_its_labels_rules_and_words() {
    let svg = reading(&Grammar::load("example:english").unwrap(), "Kim slept.").tree().to_svg();
    assert!(
        ["S", "subject-head", "NP", "Kim", "past-verb", "slept"].iter().all(|text| texts(&svg).contains(text)),
        "{svg}"
    );
}

#[test]
fn markup_stays_text() {
    let reading = reading(&ale("bot sub ['<b>&']. '<i>\"' ---> '<b>&'."), "<i>\"");
    assert_eq!(texts(&reading.structure().to_svg()), ["&#60;b&#62;&#38;"]);
    assert!(texts(&reading.tree().to_svg()).iter().all(|&text| text == "&#60;i&#62;&#34;"));
}

#[test]
fn a_shared_node_is_drawn_once_and_a_cycle_ends() {
    let grammar = ale("bot sub [pair, box, cat]. pair intro [left:bot, right:bot]. box intro [in:bot].
        word ---> Whole, left:(Box, in:Whole), right:Box.");
    let svg = reading(&grammar, "word").structure().to_svg();
    assert_eq!(texts(&svg), ["1", "pair", "left", "2", "box", "−", "in", "1", "right", "2"]);
}

#[test]
fn a_deep_structure_is_folded() {
    let grammar = ale("bot sub [box, cat]. box intro [in:bot].
        twice(X) macro in:in:X. eight(X) macro @twice(@twice(@twice(@twice(X)))).
        many(X) macro @eight(@eight(@eight(@eight(X)))). word ---> @many(@many(@many(@many(cat)))).");
    let svg = reading(&grammar, "word").structure().to_svg();
    assert!(texts(&svg).contains(&"⋯") && !texts(&svg).contains(&"cat"));
}

#[test]
fn a_search_unfolds_its_matches_and_a_toggle_folds_them() {
    let grammar = Grammar::load("example:english").unwrap();
    let verb = reading(&grammar, "Kim saw her.").tree().daughters()[1].daughters()[0].structure().nodes();
    let diagram = Diagram::new(grammar.list_names(), verb, &[0], &[]);
    let marks = diagram.find("comps.first.cat.head.ca", 10);
    assert_eq!(marks, [["SYNSEM", "CAT", "COMPS", "FIRST", "CAT", "HEAD", "CASE"]]);
    assert_eq!(diagram.find("Accusative", 10), marks);

    let shows_case = |view: &View| texts(&diagram.draw(view)).contains(&"accusative");
    let mut view = View::default();
    assert!(!shows_case(&view));
    view.marks = marks;
    assert!(shows_case(&view));
    view.toggles.push(Toggle { steps: ["SYNSEM", "CAT", "COMPS", "FIRST"].map(String::from).into(), open: false });
    assert!(!shows_case(&view));
}

#[test]
fn latex_is_escaped_and_has_its_tags() {
    let grammar = ale("bot sub [pair, 'a_b%']. pair intro [left:bot, right:bot]. '$1' ---> left:(X, 'a_b%'), right:X.");
    let reading = reading(&grammar, "$1");
    let tree = "% \\usepackage{forest}\n\\begin{forest}\n[{\\$1} [{\\textit{\\$1}}, tier=word]]\n\\end{forest}\n";
    assert_eq!(reading.tree().to_latex(), tree);
    let rows = [
        r"\left[\begin{array}{@{}ll@{}} \multicolumn{2}{@{}l@{}}{\textit{pair}} \\",
        r"  \textsc{left} & \fbox{\scriptsize 1}\,\textit{a\_b\%} \\",
        r"  \textsc{right} & \fbox{\scriptsize 1}\, \end{array}\right]",
    ];
    assert_eq!(
        Diagram::new(grammar.list_names(), reading.structure().nodes(), &[0], &[]).latex(&View::whole()),
        [rows.join("\n")]
    );
}

fn latex(grammar: &Grammar) -> String {
    Diagram::new(grammar.list_names(), reading(grammar, "word").structure().nodes(), &[0], &[])
        .latex(&View::whole())
        .concat()
}

#[test]
fn latex_gets_no_ligature_and_no_combining_accent() {
    assert_eq!(escape_latex("a--b ?` !` '' ,, ``"), r"a-\/-b ?\/` !\/` '\/' ,\/, `\/`");
    assert_eq!(escape_latex("\"Zoe\u{308}\""), "\\texttt{\\char34}Zo\u{eb}\\texttt{\\char34}");
}

const BOXES: &str = "bot sub [box, cat, list]. box intro [in:bot].
    list sub [e_list, ne_list]. ne_list intro [hd:bot, tl:list].";

#[test]
fn latex_sets_atoms_in_a_row_and_matrices_in_a_column() {
    let set = |list: &str| latex(&ale(&format!("{BOXES} word ---> {list}.")));
    assert_eq!(set("[cat, cat | _]"), r"\left\langle \textit{cat}, \textit{cat} \mid \textit{list} \right\rangle");
    assert!(set("[cat, box]").starts_with("\\left\\langle \\begin{array}{@{}l@{}} \\textit{cat}, \\\\\n  \\left["));
}

#[test]
fn latex_folds_what_tex_could_not_set() {
    let deep = latex(&ale(&format!("{BOXES} word ---> {}cat.", "in:".repeat(50))));
    assert_eq!((deep.matches(r"\left[").count(), deep.matches(r"\ldots").count()), (32, 1));
    let tall = latex(&ale(&format!("{BOXES} word ---> [{}].", ["box"; 700].join(", "))));
    assert_eq!((tall.lines().count(), tall.matches(r"\ldots").count()), (1000, 400));
}
