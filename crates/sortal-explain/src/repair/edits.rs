//! The small changes that might mend a sentence, each made to the text as it was typed.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use sortal_engine::Stop;
use sortal_grammar::{EntryId, Formalism, Token, Tree};

use super::familiarity::Familiarity;
use crate::Inquiry;
use crate::chart::{Items, is_punctuation};

/// The words that are tried in each gap, without a ranking model to choose them and with one.
const ADDED_WORDS: [usize; 2] = [24, 5];
const ADDED_FORMS: usize = 40;
/// The best constituents over some words, among which an argument is looked for.
const ANALYSES: usize = 6;
const MAX_DROPPED: usize = 3;
/// The lengths of two stretches that may change places.
const SWAPS: [(usize, usize); 6] = [(1, 1), (1, 2), (2, 1), (2, 2), (1, 3), (3, 1)];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Change {
    /// An irregular form for a regular one.
    Irregular,
    Inflect,
    /// Another entry.
    Replace,
    Add,
    Drop,
    /// The parts meet at this vertex.
    Swap(usize),
}

pub struct Edit {
    pub change: Change,
    /// The vertices of what is changed.
    pub span: Range<usize>,
    /// What stands there afterwards.
    pub words: String,
    pub sentence: String,
    /// How far the change goes beyond the slightest of its kind.
    pub size: f32,
    /// The best constituent over the words that are dropped.
    pub dropped: Option<Arc<Tree>>,
    /// Whether those could be an argument, or say their neighbour again.
    pub is_spare: bool,
}

/// A token, and the bytes of the input that it came from.
struct Piece<'t> {
    token: &'t Token,
    bytes: Range<usize>,
}

struct Editor<'e> {
    input: &'e str,
    /// The tokens that are words, and not punctuation.
    pieces: Vec<Piece<'e>>,
    /// How the first word is written elsewhere, if its capital only marks the start.
    lowered: Option<String>,
    is_capitalised: bool,
    edits: Vec<Edit>,
}

fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

fn pieces<'t>(input: &str, tokens: impl Iterator<Item = &'t Token>) -> Vec<Piece<'t>> {
    let offsets: Vec<usize> = input.char_indices().map(|(at, _)| at).chain([input.len()]).collect();
    let mut reached = 0;
    let piece = |token: &'t Token| {
        let spanned = token.span.and_then(|(from, to)| Some(*offsets.get(from)?..*offsets.get(to)?));
        let mut bytes = spanned
            .or_else(|| input[reached..].find(&token.form).map(|at| reached + at..reached + at + token.form.len()))?;
        // A span takes in the punctuation that the tokenizer has dropped.
        let (text, is_mark) =
            (input.get(bytes.clone())?, |letter: char| letter.is_ascii_punctuation() && !token.form.contains(letter));
        bytes = bytes.end - text.trim_start_matches(is_mark).len()..bytes.start + text.trim_end_matches(is_mark).len();
        (reached <= bytes.start && !bytes.is_empty()).then_some(())?;
        reached = bytes.end;
        Some(Piece { token, bytes })
    };
    tokens.filter(|token| !is_punctuation(token)).filter_map(piece).collect()
}

impl Inquiry<'_> {
    /// `argument` is the label of a pronoun.
    pub fn edits(
        &mut self,
        input: &str,
        items: &Items,
        familiarity: &Familiarity<'_>,
        argument: Option<&str>,
    ) -> Result<Vec<Edit>, Stop> {
        let sentence = &self.chart.sentence;
        let tokens = sentence.shortest_tokens(0..items.length).map(|token| &sentence.lattice.tokens[token]);
        let mut editor =
            Editor { input, pieces: pieces(input, tokens), lowered: None, is_capitalised: false, edits: Vec::new() };
        let (count, Some(first)) = (editor.pieces.len(), editor.pieces.first()) else { return Ok(Vec::new()) };
        let typed = &input[first.bytes.clone()];
        editor.is_capitalised = self.grammar.formalism == Formalism::Tdl && typed.starts_with(char::is_uppercase);
        let entries = self.entries_over(&(first.token.start..first.token.end));
        let is_name =
            |entry| self.grammar.lexicon.first_relation(entry).is_some_and(|(_, constant)| constant.is_some());
        let is_common =
            entries.iter().any(|&entry| !is_name(entry) && self.spelling(entry).starts_with(char::is_lowercase));
        editor.lowered = (editor.is_capitalised && is_common).then(|| typed.to_lowercase());

        for at in 0..count {
            let token = editor.pieces[at].token;
            let is_word = !self.entries_over(&(token.start..token.end)).is_empty();
            for cause in self.irregular_forms(token, &self.forms(token)?) {
                // A grammar may list a made-up form, only to keep a real word from being read as stem and affix.
                let is_real = |form: &String| !is_word || !familiarity.has_model() || familiarity.knows(form);
                for form in cause.suggestions.into_iter().filter(is_real) {
                    editor.offer(Change::Irregular, at..at + 1, form, 0.0);
                }
            }
            let has_capital = at > 0 && input[editor.pieces[at].bytes.clone()].starts_with(char::is_uppercase);
            for (form, rarity) in self.inflections(token, familiarity)? {
                editor.offer(Change::Inflect, at..at + 1, if has_capital { capitalised(&form) } else { form }, rarity);
            }
            for (entry, distance) in self.twins(token.start..token.end, familiarity) {
                editor.offer(Change::Replace, at..at + 1, self.spelling(entry), distance);
            }
        }
        let chart = self.chart;
        let phrases = |editor: &Editor<'_>, part: Range<usize>| {
            let (pieces, span) = (&editor.pieces[part.clone()], editor.span(part));
            match items.over(chart.with_marks(span.clone())) {
                _ if pieces.windows(2).any(|pair| pair[0].token.end != pair[1].token.start) => &[],
                [] => items.over(span),
                trees => trees,
            }
        };
        let is_phrase = |editor: &Editor<'_>, part: Range<usize>| !phrases(editor, part).is_empty();
        for at in 0..count {
            for length in (1..=MAX_DROPPED).filter(|length| at + length <= count && *length < count) {
                let trees @ [best, ..] = phrases(&editor, at..at + length) else { continue };
                let lowered = |start: usize| editor.text(start..start + length).to_lowercase();
                let is_repeated = at + 2 * length <= count && lowered(at) == lowered(at + length);
                let is_argument = |tree: &Arc<Tree>| argument == Some(&chart.sentence.label(tree));
                let edit = editor.offer(Change::Drop, at..at + length, String::new(), (length - 1) as f32);
                edit.is_spare = is_repeated || trees.iter().take(ANALYSES).any(is_argument);
                edit.dropped = Some(best.clone());
            }
            for (left, right) in SWAPS.into_iter().filter(|(left, right)| at + left + right <= count) {
                let (first, second) = (at..at + left, at + left..at + left + right);
                let middle = editor.span(first.clone()).end;
                if middle == editor.span(second.clone()).start
                    && is_phrase(&editor, first.clone())
                    && is_phrase(&editor, second.clone())
                {
                    let words = format!("{} {}", editor.text(second.clone()), editor.text(first));
                    editor.offer(Change::Swap(middle), at..second.end, words, (left + right - 2) as f32);
                }
            }
        }
        let mut added = self.words_to_add(editor.pieces[0].token, familiarity)?;
        if !familiarity.has_model() {
            // A small grammar may have no pronoun, and no noun that does without a determiner.
            let pairs = (1..count).map(|at| at - 1..at + 1).filter(|pair| is_phrase(&editor, pair.clone()));
            added.extend(pairs.map(|pair| (editor.text(pair), 0.9)));
        }
        for (word, size) in added {
            for at in 0..=count {
                editor.offer(Change::Add, at..at, word.clone(), size);
            }
        }
        let mut seen = FxHashSet::from_iter([input.to_owned()]);
        editor.edits.retain(|edit| seen.insert(edit.sentence.clone()));
        Ok(editor.edits)
    }

    /// Pronouns and the commonest words, each with the size of the edit. A model tells the commonest so well that one
    /// with each label will do. Without one, they are also tried with an affix, as tokens like `model`.
    fn words_to_add(&mut self, model: &Token, familiarity: &Familiarity<'_>) -> Result<Vec<(String, f32)>, Stop> {
        let (has_model, mut labels, mut words) = (familiarity.has_model(), FxHashSet::default(), Vec::new());
        let usual = if has_model { 1.0 } else { 0.4 };
        for (&entry, size) in familiarity.pronouns.iter().zip([0.0, 0.2, usual]) {
            words.push((self.spelling(entry), size));
        }
        for &entry in familiarity.common.iter().take(ADDED_WORDS[0]) {
            let label = self.entry_tree(entry, 0).map(|tree| self.chart.sentence.label(&tree));
            if !has_model || labels.len() < ADDED_WORDS[1] && labels.insert(label) {
                words.push((self.spelling(entry), usual));
            }
        }
        if !has_model {
            let stems: Vec<_> = words.iter().map(|(word, _)| self.grammar.fold(word)).collect();
            let routes: Vec<_> = stems.iter().map(|stem| (&**stem, Vec::new())).collect();
            let forms = self.affixed(&routes, model, familiarity)?;
            words.extend(forms.into_iter().take(ADDED_FORMS).map(|(form, _)| (form, 0.6)));
        }
        Ok(words)
    }

    /// An entry's word as the grammar writes it.
    fn spelling(&mut self, entry: EntryId) -> String {
        let (grammar, signature) = (self.grammar, self.signature());
        let word = grammar.lexicon.words(entry).next().unwrap_or_default();
        let mut written = || {
            let path = [&grammar.orthography.as_ref()?[..], &[grammar.lists?.first]].concat();
            self.heap.clear();
            let sign = grammar.lexicon.load(signature, self.heap, entry).ok()?;
            let place = self.heap.get_path(signature, sign, &path)?;
            signature.string_text(self.heap.ty(place)).filter(|text| grammar.fold(text) == word)
        };
        written().unwrap_or(word).to_owned()
    }
}

impl Editor<'_> {
    /// The vertices of some pieces. A gap lies right after the word before it.
    fn span(&self, part: Range<usize>) -> Range<usize> {
        let end = part.end.checked_sub(1).map_or(self.pieces[0].token.start, |last| self.pieces[last].token.end);
        if part.is_empty() { end..end } else { self.pieces[part.start].token.start..end }
    }

    /// Some pieces, as they would be written inside a sentence.
    fn text(&self, part: Range<usize>) -> String {
        let (first, end) = (&self.pieces[part.start].bytes, self.pieces[part.end - 1].bytes.end);
        let word = self.lowered.as_deref().filter(|_| part.start == 0).unwrap_or(&self.input[first.clone()]);
        format!("{word}{}", &self.input[first.end..end])
    }

    fn offer(&mut self, change: Change, part: Range<usize>, words: String, size: f32) -> &mut Edit {
        let (input, bytes) = (self.input, |at: usize| self.pieces[at].bytes.clone());
        let (before, new, after) = match (change, part.start) {
            (Change::Add, 0) => {
                (&input[..bytes(0).start], format!("{words} {}", self.text(0..1)), &input[bytes(0).end..])
            }
            (Change::Add, at) => (&input[..bytes(at - 1).end], format!(" {words}"), &input[bytes(at - 1).end..]),
            (Change::Drop, 0) => (&input[..bytes(0).start], input[bytes(part.end).start..].to_owned(), ""),
            (Change::Drop, at) => {
                (input[..bytes(at).start].trim_end(), String::new(), &input[bytes(part.end - 1).end..])
            }
            (_, at) => (&input[..bytes(at).start], words.clone(), &input[bytes(part.end - 1).end..]),
        };
        let new = if part.start == 0 && self.is_capitalised { capitalised(&new) } else { new };
        let (span, sentence) = (self.span(part), format!("{before}{new}{after}"));
        self.edits.push(Edit { change, span, words, sentence, size, dropped: None, is_spare: false });
        self.edits.last_mut().expect("it has just been added")
    }
}
