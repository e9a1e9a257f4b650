//! A maximum-entropy ranking model, as an automaton over the labels on the way down from the root.
//!
//! A feature is a chain of ancestors, a mother and two daughters. A [`Context`] is the longest end of the way down that
//! begins some feature's chain, as in Aho and Corasick's string search. Ways that the model cannot tell apart have one
//! context, so unpacking ranks a subtree once for all of them.

use std::sync::{Mutex, PoisonError};

use bytemuck::{Pod, Zeroable};
use rustc_hash::FxHashMap;
use sortal_grammar::{Grammar, Origin, compose, fold_case};
use sortal_image::{Names, Table, stored};
use sortal_order::Order;

/// ACE looks no further up, so features that do are left out.
const MAX_GRANDPARENTS: usize = 3;
const RECENT_SCORES: usize = 1 << 12;
const ROOT: &str = "^";

/// A rule, a lexical type or a word, as the model knows it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Label(u32);

impl Label {
    pub const ABSENT: Self = Self(u32::MAX);
    pub const UNKNOWN: Self = Self(u32::MAX - 1);
    /// A partial match, which has no features and leaves the context as it is.
    pub const PARTIAL: Self = Self(u32::MAX - 3);
    /// Marks the key of a transition.
    const TRANSITION: Self = Self(u32::MAX - 2);
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Context(u32);

const START: Context = Context(0);

/// A weight's bits or a context, under a context and two labels. A key of zeros marks a free place.
#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Bucket {
    key: [u32; 3],
    value: u32,
}

#[derive(Debug, Clone, Default)]
pub struct RankingModel {
    labels: Names,
    rule_labels: Table<u32>,
    /// For each context, its longest proper end that is a context.
    shorter: Table<u32>,
    /// An open hash table, two thirds full.
    entries: Table<Bucket>,
}
stored!(RankingModel { labels, rule_labels, shorter, entries });

fn key(context: Context, first: Label, second: Label) -> [u32; 3] {
    [context.0 + 1, first.0, second.0]
}

/// Where a key belongs in a table of this length.
#[inline(always)]
fn home(key: [u32; 3], length: usize) -> usize {
    let mixed = (u64::from(key[0]) << 32 | u64::from(key[1])).wrapping_mul(0x9E37_79B9_7F4A_7C15) ^ u64::from(key[2]);
    (((mixed.wrapping_mul(0xD6E8_FEB8_6659_FD93) >> 32) * length as u64) >> 32) as usize
}

/// The next word of a feature, in which spaces may be quoted.
fn next_word<'a>(text: &mut &'a str) -> Option<&'a str> {
    let rest = text.trim_ascii_start();
    let (mut quoted, mut escaped) = (false, false);
    let end = rest.bytes().position(|byte| {
        let plain = !std::mem::take(&mut escaped);
        escaped = plain && byte == b'\\';
        quoted ^= plain && byte == b'"';
        plain && !quoted && byte == b' '
    });
    let word;
    (word, *text) = rest.split_at(end.unwrap_or(rest.len()));
    (!word.is_empty()).then_some(word)
}

/// A line such as `(7) [1 (1) parent mother left right] 0.25 {…} […]`.
struct WeightedFeature<'a> {
    /// From the outermost ancestor down to the mother.
    chain: smallvec::SmallVec<[&'a str; 5]>,
    daughters: [&'a str; 2],
    weight: f32,
}

impl<'a> WeightedFeature<'a> {
    /// `None` for a kind of feature that ranking does not use.
    fn read(line: &'a str) -> Result<Option<Self>, &'static str> {
        let inside = line.split_once('[').ok_or("a feature needs `[`")?.1;
        let last = inside.rfind(']').ok_or("a feature needs `]`")?;
        let after = |end: usize| inside[end + 1..].split_ascii_whitespace().next()?.parse::<f32>().ok();
        let (end, weight) = [Some(last), inside[..last].rfind(']')]
            .into_iter()
            .find_map(|end| end.zip(after(end?)))
            .filter(|(_, weight)| weight.is_finite())
            .ok_or("a feature needs a weight after its `]`")?;
        let mut rest = &inside[..end];
        if !matches!(next_word(&mut rest), Some("1" | "2")) {
            return Ok(None);
        }
        let count = next_word(&mut rest).and_then(|word| word.strip_prefix('(')?.strip_suffix(')')?.parse().ok());
        let count: usize = count.ok_or("a feature needs its number of grandparents, such as `(0)`")?;
        let mut word = || next_word(&mut rest).ok_or("a feature has too few labels");
        let chain = (0..=count).map(|_| word()).collect::<Result<_, _>>()?;
        let first = word()?;
        Ok(Some(Self { chain, daughters: [first, rest.trim_ascii()], weight }))
    }
}

/// A model's latest answers. Each takes several probes of a large table, and forests ask the same few again and again.
/// One search at a time has the use of a set of them.
#[derive(Default)]
pub struct RecentScores(Mutex<Vec<Vec<[u32; 5]>>>);

/// Each answer is a key and two words.
pub struct Lent<'a> {
    answers: Vec<[u32; 5]>,
    owner: &'a RecentScores,
}

impl RecentScores {
    pub fn lend(&self, model: &RankingModel) -> Lent<'_> {
        let places = model.entries.len().clamp(8, RECENT_SCORES);
        let answers = self.0.lock().unwrap_or_else(PoisonError::into_inner).pop();
        Lent { answers: answers.unwrap_or_else(|| vec![[0; 5]; places]), owner: self }
    }
}

impl Drop for Lent<'_> {
    fn drop(&mut self) {
        self.owner.0.lock().unwrap_or_else(PoisonError::into_inner).push(std::mem::take(&mut self.answers));
    }
}

impl Lent<'_> {
    #[inline]
    fn answer(&mut self, key: [u32; 3], find: impl FnOnce() -> [u32; 2]) -> [u32; 2] {
        let place = home(key, self.answers.len());
        let known = &mut self.answers[place];
        if known[..3] != key {
            let [first, second] = find();
            *known = [key[0], key[1], key[2], first, second];
        }
        [known[3], known[4]]
    }

    /// [`RankingModel::score`], and its exponential.
    #[inline]
    pub fn score(&mut self, model: &RankingModel, context: Context, first: Label, second: Label) -> (f32, f32) {
        let with_weight = |score: f32| [score, score.exp()].map(f32::to_bits);
        self.answer(key(context, first, second), || with_weight(model.score(context, first, second)))
            .map(f32::from_bits)
            .into()
    }

    /// [`RankingModel::below`].
    #[inline]
    pub fn below(&mut self, model: &RankingModel, context: Context, label: Label) -> Context {
        Context(self.answer(key(context, label, Label::TRANSITION), || [model.below(context, label).0, 0])[0])
    }
}

impl RankingModel {
    /// Whether any feature names a rule of the grammar.
    pub fn knows_a_rule(&self) -> bool {
        let rules = self.rule_labels.len() as u32;
        self.entries.iter().any(|entry| entry.key[0] != 0 && entry.key[1] < rules)
    }

    /// For each rule, lexical type and quoted word, the number of features that have it as a daughter.
    pub(crate) fn mentions(&self) -> FxHashMap<&str, u32> {
        let mut counts = vec![0; self.labels.len()];
        for entry in self.entries.iter().filter(|entry| entry.key[0] != 0 && entry.key[2] != Label::TRANSITION.0) {
            for &label in &entry.key[1..] {
                counts.get_mut(label as usize).into_iter().for_each(|count| *count += 1);
            }
        }
        self.labels.iter().zip(counts).collect()
    }

    /// Reads a `.mem` file. A faulty line is left out, and comes back as its number and a message.
    pub fn read(text: &str, grammar: &Grammar) -> (Self, Vec<(u32, String)>) {
        let mut labels = Names::default();
        let rule_labels: Table<u32> = grammar.rules.iter().map(|rule| labels.intern(&compose(&rule.name))).collect();
        let rule_count = labels.len() as u32;
        let mut first_lines = vec![0; labels.len()];
        let mut table = FxHashMap::<[u32; 3], u32>::default();
        // For each context but the first: its length, the context that it extends, and by what.
        let mut contexts = Vec::new();
        let mut faults = Vec::new();
        for (line, number) in text.lines().zip(1..).filter(|(line, _)| line.starts_with('(')) {
            let feature = WeightedFeature::read(line).unwrap_or_else(|fault| {
                faults.push((number, fault.to_owned()));
                None
            });
            let Some(WeightedFeature { chain, daughters, weight }) = feature else { continue };
            let mut label = |name: &str| {
                let label = match name.as_bytes() {
                    [] => return Label::ABSENT,
                    [b'"', ..] => labels.intern(name),
                    _ => labels.intern(&compose(name)),
                };
                first_lines.resize(labels.len(), number);
                Label(label)
            };
            let [first, second] = daughters.map(&mut label);
            // ACE does not count the root mark, unless the daughters are all rules.
            let has_word = first.0 >= rule_count || second != Label::ABSENT && second.0 >= rule_count;
            if chain.len() > 1 + MAX_GRANDPARENTS + usize::from(has_word && chain[0] == ROOT) {
                continue;
            }
            let context = chain.iter().enumerate().fold(START, |context, (length, name)| {
                let label = label(name);
                Context(*table.entry(key(context, label, Label::TRANSITION)).or_insert_with(|| {
                    contexts.push((length, context, label));
                    contexts.len() as u32
                }))
            });
            table.insert(key(context, first, second), weight.to_bits());
        }
        for rule in &grammar.rules {
            // Models are written in lower case, and ACE compares their labels with rules' names letter for letter.
            if let Some(label) = labels.find(&fold_case(&rule.name)).filter(|&label| label >= rule_count) {
                let (name, wanted) = (&rule.name, labels.get(label));
                let message =
                    format!("as in ACE, `{wanted}` does not match the rule `{name}`, so its features are not used");
                faults.push((first_lines[label as usize], message));
            }
        }

        let mut entries = vec![Bucket::zeroed(); table.len() * 3 / 2 + 1];
        for (key, value) in table {
            let mut places = (home(key, entries.len())..entries.len()).chain(0..);
            let free = places.find(|&at| entries[at].key[0] == 0).expect("the table is never full");
            entries[free] = Bucket { key, value };
        }
        let shorter = vec![START.0; contexts.len() + 1].into();
        let mut model = Self { labels, rule_labels, shorter, entries: entries.into() };
        let mut order: Vec<usize> = (0..contexts.len()).filter(|&at| contexts[at].0 > 0).collect();
        order.order_by_key(|&at| contexts[at].0);
        for at in order {
            let (_, above, label) = contexts[at];
            let shorter = model.below(Context(model.shorter[above.0 as usize]), label);
            model.shorter.edit(|all| all[at + 1] = shorter.0);
        }
        (model, faults)
    }

    #[inline]
    fn find(&self, key: [u32; 3]) -> Option<u32> {
        let mut at = home(key, self.entries.len());
        loop {
            let entry = self.entries.get(at).filter(|entry| entry.key[0] != 0)?;
            if entry.key == key {
                return Some(entry.value);
            }
            at = if at + 1 == self.entries.len() { 0 } else { at + 1 };
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.shorter.len() <= 1
    }

    pub(crate) fn named(&self, name: &str) -> Label {
        self.labels.find(name).map_or(Label::UNKNOWN, Label)
    }

    pub(crate) fn label(&self, grammar: &Grammar, origin: Origin) -> Label {
        match origin {
            _ if self.is_empty() => Label::UNKNOWN,
            Origin::Rule(rule) => Label(self.rule_labels[rule]),
            Origin::Entry(entry) => self.named(&compose(grammar.signature.name(grammar.lexicon.lexical_type(entry)))),
        }
    }

    /// The context above a reading's top node.
    pub(crate) fn top(&self) -> Context {
        self.below(START, self.named(ROOT))
    }

    /// The context of a node with this label, given that of its mother.
    #[inline]
    pub(crate) fn below(&self, mut context: Context, label: Label) -> Context {
        if label == Label::PARTIAL {
            return context;
        }
        loop {
            match self.find(key(context, label, Label::TRANSITION)) {
                Some(next) => return Context(next),
                None if context == START => return START,
                None => context = Context(self.shorter[context.0 as usize]),
            }
        }
    }

    /// The score of a node alone, in its own context, with these first two daughters.
    #[inline]
    pub(crate) fn score(&self, mut context: Context, first: Label, second: Label) -> f32 {
        let mut score = 0.0;
        while context != START {
            score += self.find(key(context, first, second)).map_or(0.0, f32::from_bits);
            context = Context(self.shorter[context.0 as usize]);
        }
        score
    }
}
