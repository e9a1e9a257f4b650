//! What a ranking model knows a node by, as a number: its rule, its entry's lexical type, or its spelling.

use sortal_grammar::{Grammar, Origin, compose};
use sortal_image::Names;

/// The label of a missing daughter.
pub const ABSENT: u32 = 0;
/// What stands above the top of a tree.
pub const ROOT: u32 = 1;
/// The first daughters of a rule that has three or more. As in the engine, such a rule has no features of its own.
pub const PARTIAL: u32 = 2;
/// A label that no model can name.
pub const NAMELESS: u32 = 3;
const FIRST_RULE: u32 = 4;

/// ACE reads lines of up to 1,023 bytes, and a feature has up to six labels.
const MAX_NAME_BYTES: usize = 150;

pub fn label(grammar: &Grammar, origin: Origin) -> u32 {
    let (number, name) = match origin {
        Origin::Rule(rule) => (rule, &*grammar.rules[rule].name),
        Origin::Entry(entry) => {
            let lexical_type = grammar.lexicon.lexical_type(entry);
            (grammar.rules.len() + lexical_type.0 as usize, grammar.signature.name(lexical_type))
        }
    };
    if is_writable(name) && !name.contains(' ') && name != "^" { FIRST_RULE + number as u32 } else { NAMELESS }
}

/// A `.mem` file has no way to escape a character that both ACE and the engine undo.
fn is_writable(name: &str) -> bool {
    (1..=MAX_NAME_BYTES).contains(&name.len()) && !name.contains(|it: char| matches!(it, '"' | '\\') || it.is_control())
}

pub struct Labels<'a> {
    grammar: &'a Grammar,
    first_spelling: u32,
    spellings: Names,
}

impl<'a> Labels<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        let first_spelling = FIRST_RULE + (grammar.rules.len() + grammar.signature.types().count()) as u32;
        Self { grammar, first_spelling, spellings: Names::default() }
    }

    pub fn spelling(&mut self, text: &str) -> u32 {
        if is_writable(text) { self.first_spelling + self.spellings.intern(text) } else { NAMELESS }
    }

    /// As a model writes it.
    pub fn name(&self, label: u32) -> String {
        let Some(number) = label.checked_sub(FIRST_RULE) else { return "^".to_owned() };
        if let Some(spelling) = label.checked_sub(self.first_spelling) {
            return format!("\"{}\"", self.spellings.get(spelling));
        }
        let Grammar { rules, signature, .. } = self.grammar;
        let lexical_type = || signature.name(sortal_structures::Type(number - rules.len() as u32));
        compose(rules.get(number as usize).map_or_else(lexical_type, |rule| &*rule.name)).into_owned()
    }
}
