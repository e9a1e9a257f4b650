//! From files to clauses, sorted by what they define.

mod files;
mod macros;
mod unused;

use std::rc::Rc;

use sortal_grammar::{Diagnostic, Location, Setting};

pub use self::files::read;
pub use self::macros::Macros;
pub use self::unused::warn_of_unused_prolog;
use crate::report::Report;
use crate::syntax::{Clause, Kind, Term};

/// What a clause defines.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Section {
    /// `sub` and `intro`.
    Types,
    Extensional,
    Constraints,
    Macros,
    Functions,
    Relations,
    Entries,
    LexicalRules,
    /// Empty categories too.
    Rules,
    StartSymbols,
    Semantics,
    /// Plain Prolog.
    Prolog,
    /// `sub … :- Goal` and the like: a clause of ALE for each answer to a Prolog goal.
    Generators,
}

#[derive(Default)]
pub struct Source {
    sections: [Vec<Clause>; Section::Generators as usize + 1],
    /// For each generator, the section of its head and the position in it that its answers take.
    destinations: Vec<(Section, usize)>,
    /// The names and arities that `dynamic` declares, which need no clauses.
    pub dynamic: Vec<(Rc<str>, usize)>,
    /// The arguments of each `op/3`.
    pub operators: Vec<Setting>,
    /// Each with the directive that set it.
    pub lexical_rule_depth: Option<(u32, Location)>,
    pub chain_length: Option<(u32, Location)>,
    /// A whole file is missing, so that any name might seem undefined.
    pub is_incomplete: bool,
}

impl Source {
    pub fn section(&self, section: Section) -> &[Clause] {
        &self.sections[section as usize]
    }

    pub fn terms(&self, section: Section) -> impl Iterator<Item = &Term> {
        self.section(section).iter().map(|clause| &clause.term)
    }

    pub fn subterms(&self) -> impl Iterator<Item = &Term> {
        self.sections.iter().flatten().flat_map(|clause| clause.term.subterms())
    }

    /// Whether anything needs Prolog terms on the heap.
    pub fn uses_terms(&self) -> bool {
        !self.section(Section::Generators).is_empty()
            || self.subterms().any(|term| matches!(term.parts(), Some(("a_" | "prolog", [_]) | ("morphs", [_, _]))))
    }

    pub fn add(&mut self, mut clause: Clause, report: &mut Report) {
        // ALE never looks at a rule's name, so `NP rule …` works although that is a variable.
        if let Some((keyword @ ("rule" | "lex_rule"), [Term { kind: Kind::Variable(number), at }, body])) =
            clause.term.parts()
        {
            let name = Term::atom(&clause.variables[*number as usize], *at);
            clause.term = Term::compound(keyword, vec![name, body.clone()], clause.term.at);
        }
        self.is_incomplete |= matches!(clause.term.parts(), Some(("signature", [_])));
        if let Some(section) = classify(&clause.term, report) {
            let head = clause.term.arguments().first().filter(|_| section == Section::Generators);
            self.destinations
                .extend(head.and_then(section_of).map(|target| (target, self.sections[target as usize].len())));
            self.sections[section as usize].push(clause);
        }
    }

    /// Takes out the generators, if there are any, with the Prolog that they may call.
    pub fn split_generators(&mut self) -> Option<Self> {
        self.section(Section::Generators).first()?;
        let mut split = Self { dynamic: self.dynamic.clone(), ..Self::default() };
        split.sections[Section::Prolog as usize] = self.section(Section::Prolog).to_vec();
        split.sections[Section::Generators as usize] = std::mem::take(&mut self.sections[Section::Generators as usize]);
        Some(split)
    }

    /// Puts the answers of each generator where it stood.
    pub fn insert_generated(&mut self, answers: Vec<Vec<Clause>>) {
        for ((section, position), clauses) in self.destinations.drain(..).zip(answers).rev() {
            self.sections[section as usize].splice(position..position, clauses);
        }
    }

    /// Replaces each clause that holds descriptions by what it is with its macros expanded.
    pub fn expand_macros(&mut self, report: &mut Report) {
        use Section::{Constraints, Entries, Functions, LexicalRules, Relations, Rules, StartSymbols};
        let macros = Macros::new(self.section(Section::Macros).to_vec());
        macros.warn_of_redefinitions(report);
        for section in [Constraints, Functions, Relations, Entries, LexicalRules, Rules, StartSymbols] {
            for clause in std::mem::take(&mut self.sections[section as usize]) {
                if !matches!(section, Functions | Relations) {
                    warn_of_lone_variables(&clause, report);
                }
                let expansions = macros.expand(&clause, report).into_iter();
                self.sections[section as usize].extend(expansions.map(|term| Clause { term, variables: Vec::new() }));
            }
        }
    }
}

fn section_of(term: &Term) -> Option<Section> {
    Some(match term.parts()? {
        ("sub" | "intro", [_, _]) => Section::Types,
        ("ext", [_]) => Section::Extensional,
        ("cons", [_, _]) => Section::Constraints,
        ("macro", [_, _]) => Section::Macros,
        ("+++>", [_, _]) => Section::Functions,
        ("if", [_, _]) => Section::Relations,
        ("--->", [_, _]) => Section::Entries,
        ("lex_rule", [_, _]) => Section::LexicalRules,
        ("rule", [_, _]) | ("empty", [_]) => Section::Rules,
        ("start_symbol", [_]) => Section::StartSymbols,
        ("semantics", [_]) => Section::Semantics,
        _ => return None,
    })
}

fn classify(term: &Term, report: &mut Report) -> Option<Section> {
    if let Some(section) = section_of(term) {
        return Some(section);
    }
    if let Some(construct) = trale_construct(term) {
        report.add(lacks(term.at, construct));
        report.excuse(term.arguments().iter().take(1).filter_map(|head| head.name().map(Rc::from)));
        return None;
    }
    let (message, help) = match term.parts() {
        Some((":-", [head, _])) if section_of(head).is_some() => return Some(Section::Generators),
        Some(("-->", [_, _])) => {
            let ignored = Diagnostic::warning(term.at, "this Prolog grammar rule (`-->`) is ignored");
            report.add(ignored.with_help("a lexical entry is written with `--->`".to_owned()));
            return None;
        }
        Some(("===>", [_, _])) => ("this rule has no name", "write `name rule Mother ===> Daughters`"),
        Some(("**>" | "morphs", [_, _])) => ("this lexical rule has no name", "write `name lex_rule In **> Out`"),
        Some(("," | ";", [first, ..])) if first.name() == Some("cons") => {
            ("this constraint needs brackets", "write `type cons (Description)`")
        }
        Some(("," | ";" | ":" | ">" | "->" | "@" | "becomes", [_, ..])) | None => {
            ("this clause defines nothing", "is there a full stop before it that should be a comma?")
        }
        Some((":-", [head, _])) if head.name().is_none() => ("this clause has no name", "a head is an atom or a term"),
        _ => return Some(Section::Prolog),
    };
    report.error_with_help(term.at, message, help);
    report.excuse(term.subterms().filter_map(|part| part.name().map(Rc::from)));
    None
}

fn trale_construct(term: &Term) -> Option<&'static str> {
    Some(match term.parts()? {
        ("*>", [_, _]) => "an implicational constraint (`*>`)",
        (":=", [_, _]) => "a logical-variable macro (`:=`)",
        ("~~>", [_, _]) => "a lexical entry with `~~>`",
        ("##", [_, _]) => "a rule with `##`",
        ("<=>", [_, _]) => "a definition with `<=>`",
        ("fun", [_]) => "a `fun` declaration",
        ("do", [_, _]) | ("forall", [_]) => "a `forall` rule",
        ("signature", [_]) => "a signature file (`signature/1`)",
        ("type_hierarchy", []) => "a signature file (`type_hierarchy`)",
        _ => return None,
    })
}

pub fn lacks(at: Location, construct: &str) -> Diagnostic {
    Diagnostic::error(at, format!("{construct} belongs to TRALE, which Sortal does not read"))
}

fn warn_of_lone_variables(clause: &Clause, report: &mut Report) {
    let mut uses = vec![(0, clause.term.at); clause.variables.len()];
    // A variable in place of a word or a name has an error of its own.
    for term in clause.term.arguments().last().into_iter().flat_map(Term::subterms) {
        if let Kind::Variable(number) = term.kind {
            uses[number as usize] = (uses[number as usize].0 + 1, term.at);
        }
    }
    let lone = clause.variables.iter().zip(uses).filter(|(name, uses)| uses.0 == 1 && !name.starts_with('_'));
    let (names, places): (Vec<_>, Vec<_>) = lone.map(|(name, uses)| (format!("`{name}`"), uses.1)).unzip();
    let message = match &names[..] {
        [] => return,
        [name] => format!("the variable {name} is used only once, so it shares nothing"),
        _ => format!("the variables {} are used only once, so they share nothing", names.join(", ")),
    };
    let help = "a type begins with a small letter; write `_` for a value that does not matter".to_owned();
    report.add(Diagnostic::warning(places[0], message).with_help(help));
}
