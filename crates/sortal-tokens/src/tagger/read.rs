//! Reads a tagger's model from its text dump.

use std::str::{FromStr, SplitAsciiWhitespace};

use sortal_grammar::{Location, StageCompiler};
use sortal_order::Order;

use super::{Chance, Tagger, key};

/// The table of transitions grows with the cube of this.
const MAX_TAGS: usize = 200;

impl Tagger {
    pub fn compile(compiler: &mut StageCompiler<'_>) -> Option<Self> {
        let settings = &compiler.grammar.settings;
        let switch =
            settings.get("english-pos-tagger").filter(|_| settings.flag("english-pos-tagger") == Some(true))?;
        let Some((location, name)) =
            settings.get("post-model-path").and_then(|set| Some((set.location, set.values.first()?)))
        else {
            compiler.warn(switch.location, "the tagger is off, because `post-model-path` names no model");
            return None;
        };
        // ACE too carries on without a model that it cannot find.
        if let Err(error) = compiler.sources.read(&compiler.sources.beside(location.file, name)) {
            compiler.warn(location, format!("the tagger is off: {error}"));
            return None;
        }
        let text = compiler.read(location, name, None)?;
        let mut fields = Fields { all: text.text.split_ascii_whitespace(), last: &text.text[..0] };
        let tagger = read(&mut fields);
        if let Err(expected) = tagger {
            let offset = fields.last.as_ptr() as usize - text.text.as_ptr() as usize;
            let line = text.text[..offset].matches('\n').count() as u32 + 1;
            let message = format!("the tagger's model is ill-formed: expected {expected}");
            compiler.error(Location { file: text.file, line, column: 1 }, message);
        }
        tagger.ok()
    }
}

/// Its methods fail with a description of what they expected.
struct Fields<'a> {
    all: SplitAsciiWhitespace<'a>,
    last: &'a str,
}

impl<'a> Fields<'a> {
    fn next(&mut self, expected: &'static str) -> Result<&'a str, &'static str> {
        self.last = self.all.next().ok_or(expected)?;
        Ok(self.last)
    }

    fn keyword(&mut self, quoted: &'static str) -> Result<(), &'static str> {
        (self.next(quoted)? == &quoted[1..quoted.len() - 1]).then_some(()).ok_or(quoted)
    }

    fn number<T: FromStr>(&mut self) -> Result<T, &'static str> {
        self.next("a number")?.parse().or(Err("a number"))
    }

    fn probability(&mut self) -> Result<f64, &'static str> {
        Some(self.number()?).filter(|&number| number < f64::INFINITY).ok_or("the logarithm of a probability")
    }

    fn tag(&mut self, count: usize) -> Result<usize, &'static str> {
        Some(self.number()?).filter(|&tag| tag < count).ok_or("the number of a tag")
    }
}

fn read(fields: &mut Fields<'_>) -> Result<Tagger, &'static str> {
    let mut tagger = Tagger::default();
    fields.keyword("`tags`")?;
    let count = Some(fields.number()?).filter(|count| (1..=MAX_TAGS).contains(count)).ok_or("1 to 200 tags")?;
    for number in 0..count {
        fields.tag(count)?;
        if tagger.tags.intern(fields.next("a tag")?) as usize != number {
            return Err("a new tag");
        }
        fields.number::<u64>()?;
        tagger.priors.push(fields.probability()?);
    }

    fields.keyword("`words`")?;
    let (mut word_key, mut chances) = (String::new(), Vec::new());
    for _ in 0..fields.number::<usize>()? {
        fields.number::<u64>()?;
        let word = fields.next("a word")?.strip_prefix('"').and_then(|word| word.strip_suffix('"'));
        key(word.ok_or("a word in quotation marks")?, &mut word_key);
        fields.number::<u64>()?;
        chances.clear();
        for _ in 0..fields.number::<usize>()? {
            fields.keyword("`>`")?;
            let tag = fields.tag(count)? as u8;
            fields.next("a tag")?;
            chances.push(Chance { tag, probability: fields.probability()? });
        }
        chances.order_by_key(|chance| chance.tag);
        chances.dedup_by_key(|chance| chance.tag);
        if tagger.words.intern(&word_key) as usize == tagger.chances.len() {
            tagger.chances.push(&chances);
        }
    }

    fields.keyword("`hmm`")?;
    fields.keyword("`states`")?;
    let mut transitions = vec![f64::NEG_INFINITY; count.pow(3)];
    for _ in 0..fields.number::<usize>()? {
        fields.keyword("`state`")?;
        let (tag, previous) = (fields.tag(count)?, fields.tag(count)?);
        for _ in 0..fields.number::<usize>()? {
            fields.keyword("`>`")?;
            let earlier = fields.tag(count)?;
            transitions[(previous * count + tag) * count + earlier] = fields.probability()?;
        }
    }
    tagger.transitions = transitions.into();
    Ok(tagger)
}
