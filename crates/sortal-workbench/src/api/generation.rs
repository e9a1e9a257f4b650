//! The sentences that express a reading's meaning.

use serde::Deserialize;
use serde_json::{Value, json};
use sortal_explain::generate_explained;
use sortal_runtime::{Options, Realisation};

use super::{Answer, RequestError};
use crate::session::Session;

const MAX_RESULTS: usize = 200;

#[derive(Deserialize)]
pub struct Request {
    reading: usize,
}

pub fn generate(session: &Session, Request { reading }: Request) -> Answer {
    let mut generator = session.parser.grammar().generator()?;
    generator.options = Options { best: MAX_RESULTS + 1, ..session.parser.options.clone() };
    let parse = session.parse(reading)?;
    let reading = parse.readings().get(reading).ok_or_else(|| RequestError::gone("reading"))?;
    let generation = generate_explained(&generator, &reading.meaning(&generator.options.budget())?);
    let mut sentences: Vec<(&Realisation, usize)> = Vec::new();
    for result in generation.results.iter().take(MAX_RESULTS) {
        match sentences.iter_mut().find(|(earlier, _)| earlier.sentence == result.sentence) {
            Some((_, count)) => *count += 1,
            None => sentences.push((result, 1)),
        }
    }
    let sentence = |(best, count): (&Realisation, usize)| json!({"text": best.sentence, "score": best.score(), "derivations": count});
    Ok(json!({
        "status": generation.status.to_string(),
        "message": generation.message,
        "sentences": sentences.into_iter().map(sentence).collect::<Value>(),
        "more": generation.results.len() > MAX_RESULTS,
    }))
}
