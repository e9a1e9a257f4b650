//! Derivations and labelled trees as s-expressions.

use std::borrow::Cow;
use std::sync::OnceLock;

use sortal_grammar::{Grammar, Lattice, Origin, Tree};
use sortal_structures::{Cursor, LocalStrings, Signature, Structure};
use sortal_text::{Digits, Quoted, push_on_one_line, push_six_decimals, put};

/// A token's structure is written without tags, so sharing could make it exponentially long. Past this many bytes
/// its nodes lose their features.
const MAX_TOKEN_BYTES: usize = 1 << 16;

/// Which nodes show their type, as `name@type`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Udx {
    #[default]
    None,
    Entries,
    All,
}

#[derive(Debug, Clone, Copy, Default)]
pub struct DerivationStyle<'a> {
    pub udx: Udx,
    /// A start symbol to put around the tree.
    pub root: Option<&'a str>,
    /// Whether leaves show their tokens' structures, where the grammar has them.
    pub tokens: bool,
    /// Whether to write it all as one string, as [`sortal_text::quote_on_one_line`] would.
    pub is_quoted: bool,
    /// Where to keep each token's text for the sentence's other readings, plain and quoted. It may be empty.
    pub token_texts: &'a [[OnceLock<String>; 2]],
    /// Whether a generic entry shows the constant that it was generated for, as in `generic_name["Kim"]`.
    pub names_constants: bool,
}

/// `(id name score from to daughter…)` in the Unified Derivation Format. Positions count the reading's own tokens.
pub fn derivation(
    grammar: &Grammar,
    tree: &Tree,
    lattice: &Lattice,
    strings: &LocalStrings,
    style: DerivationStyle<'_>,
) -> String {
    let signature = &*grammar.signature;
    let nodes = preorder(tree);
    let token_count = nodes[0].to;
    // Tokens make up most of the text, and are quoted only once. So `out` holds just what has come since the last.
    let mut whole = String::with_capacity(64 * nodes.len() + if style.tokens { 768 * token_count } else { 0 });
    whole.extend(style.is_quoted.then_some('"'));
    let append = |whole: &mut String, text: &str| match style.is_quoted {
        true => push_on_one_line(whole, text),
        false => whole.push_str(text),
    };
    let mut out = String::with_capacity(512);
    if let Some(root) = style.root {
        put!(&mut out, "({} ", root.replace(ends_name, "_"));
    }
    for Node { tree, from, to, closes } in nodes {
        out.push('(');
        Digits::of(tree.id.into()).push_to(&mut out);
        out.push(' ');
        let name_start = out.len();
        out += &name(grammar, strings, tree, style);
        match (tree.origin, style.udx) {
            (Origin::Entry(entry), Udx::Entries | Udx::All) => {
                put!(&mut out, "@{}", signature.name(grammar.lexicon.lexical_type(entry)));
            }
            (Origin::Rule(rule), Udx::All) => {
                put!(&mut out, "@{}", signature.name(grammar.rules[rule].structure.root(0).ty()));
            }
            _ => {}
        }
        // An ALE entry's name is its word, whatever that is.
        let name = &out[name_start..];
        // ACE writes a generated generic entry as `name["Kim"]`, and its readers expect just that.
        let bare = name.strip_suffix("\"]").and_then(|name| name.split_once("[\""));
        let ends_early =
            || bare.map_or(name.contains(ends_name), |it| it.0.contains(ends_name) || it.1.contains(ends_name));
        let is_plain = name.bytes().fold(true, |plain, byte| plain & (b'*'..0x7F).contains(&byte));
        if name.is_empty() || name.starts_with(['@', '^']) || !is_plain && ends_early() {
            let name = out.split_off(name_start);
            put!(&mut out, "{}", Quoted(&name));
        }
        out.push(' ');
        push_six_decimals(&mut out, tree.score);
        for position in [from, to] {
            out.push(' ');
            Digits::of(position as u64).push_to(&mut out);
        }
        // The format has no node without daughters, so an empty category gets an empty word.
        if !tree.tokens.is_empty() || tree.daughters.is_empty() {
            put!(&mut out, " ({}", Quoted(&surface(tree, lattice)));
            for (token, kept) in tree.tokens.iter().map(|&token| (&lattice.tokens[token], style.token_texts.get(token)))
            {
                if let Some(structure) = token.structure.as_ref().filter(|_| style.tokens) {
                    let text = || {
                        let mut text = format!(" {} \"", token.id);
                        write_token(signature, strings, structure, &mut text);
                        let mut finished = String::new();
                        append(&mut finished, &(text + "\""));
                        finished
                    };
                    append(&mut whole, &out);
                    out.clear();
                    whole += kept.unwrap_or(&Default::default())[usize::from(style.is_quoted)].get_or_init(text);
                }
            }
            out.push(')');
        }
        close(&mut out, closes);
    }
    out.pop();
    out.extend(style.root.map(|_| ')'));
    append(&mut whole, &out);
    whole.extend(style.is_quoted.then_some('"'));
    whole
}

#[inline]
fn ends_name(letter: char) -> bool {
    matches!(letter, '(' | ')' | '"') || letter.is_whitespace()
}

/// `("S" ("NP" ("dogs")) ("VP" ("bark")))`, with `?` where no label fits.
pub fn labelled_tree(tree: &Tree, lattice: &Lattice, mut label: impl FnMut(&Structure) -> Option<String>) -> String {
    let mut out = String::new();
    for Node { tree, closes, .. } in preorder(tree) {
        put!(&mut out, "({}", Quoted(label(&tree.structure).as_deref().unwrap_or("?")));
        if !tree.tokens.is_empty() {
            put!(&mut out, " ({})", Quoted(&surface(tree, lattice)));
        }
        close(&mut out, closes);
    }
    out.pop();
    out
}

fn name<'a>(grammar: &'a Grammar, strings: &LocalStrings, tree: &Tree, style: DerivationStyle<'_>) -> Cow<'a, str> {
    let name = tree.origin.name(grammar);
    let constant = || {
        let path = [&grammar.orthography.as_ref()?[..], &[grammar.lists?.first]].concat();
        Some(strings.display(&grammar.signature, tree.structure.type_at(&grammar.signature, &path)?))
    };
    let is_generic =
        style.names_constants && matches!(tree.origin, Origin::Entry(it) if grammar.lexicon.is_generic(it));
    is_generic.then(constant).flatten().map_or(name.into(), |constant| format!("{name}[{constant}]").into())
}

struct Node<'a> {
    tree: &'a Tree,
    from: usize,
    to: usize,
    /// How many subtrees end with this node.
    closes: usize,
}

fn preorder(tree: &Tree) -> Vec<Node<'_>> {
    let (mut nodes, mut open) = (Vec::with_capacity(32), Vec::with_capacity(32));
    nodes.push(Node { tree, from: 0, to: 0, closes: 0 });
    open.push((0, tree.daughters.iter()));
    let mut position = tree.tokens.len();
    while let Some((number, daughters)) = open.last_mut() {
        let last = nodes.len() - 1;
        if let Some(tree) = daughters.next() {
            open.push((last + 1, tree.daughters.iter()));
            nodes.push(Node { tree, from: position, to: 0, closes: 0 });
            position += tree.tokens.len();
        } else {
            nodes[*number].to = position;
            nodes[last].closes += 1;
            open.pop();
        }
    }
    nodes
}

fn close(out: &mut String, count: usize) {
    out.extend(std::iter::repeat_n(')', count).chain([' ']));
}

fn surface<'a>(word: &Tree, lattice: &'a Lattice) -> Cow<'a, str> {
    let form = |&token: &usize| lattice.tokens[token].form.as_str();
    match &word.tokens[..] {
        [only] => form(only).into(),
        tokens => tokens.iter().map(form).collect::<Vec<_>>().join(" ").into(),
    }
}

/// `token [ +FORM "dog" … ]`.
pub fn token_text(signature: &Signature, strings: &LocalStrings, token: &Structure) -> String {
    let (mut text, mut is_escaped) = (String::new(), false);
    write_token(signature, strings, token, &mut text);
    text.retain(|letter| {
        is_escaped = letter == '\\' && !is_escaped;
        !is_escaped
    });
    text
}

/// The same, escaped for the inside of a string.
fn write_token(signature: &Signature, strings: &LocalStrings, token: &Structure, out: &mut String) {
    let end = out.len() + MAX_TOKEN_BYTES;
    let mut open = Vec::new();
    let mut next: Option<Cursor<'_>> = Some(token.root(0));
    loop {
        if let Some(node) = next.take() {
            match strings.text(signature, node.ty()) {
                Some(text) => {
                    out.push_str("\\\"");
                    push_escaped(out, text, r"\\\");
                    out.push_str("\\\"");
                }
                None => push_escaped(out, signature.name(node.ty()), r"\"),
            }
            let features = signature.features(node.ty());
            if !features.is_empty() && out.len() < end {
                out.push_str(" [");
                open.push((node, features.iter()));
            }
        }
        let Some((node, features)) = open.last_mut() else { return };
        if let Some(&feature) = features.next() {
            out.push(' ');
            push_escaped(out, signature.feature_name(feature), r"\");
            out.push(' ');
            next = node.get(signature, feature);
        } else {
            out.push_str(" ]");
            open.pop();
        }
    }
}

#[inline]
fn push_escaped(out: &mut String, text: &str, escape: &str) {
    if !text.bytes().any(|byte| matches!(byte, b'"' | b'\\')) {
        return out.push_str(text);
    }
    for letter in text.chars() {
        out.push_str(if matches!(letter, '"' | '\\') { escape } else { "" });
        out.push(letter);
    }
}
