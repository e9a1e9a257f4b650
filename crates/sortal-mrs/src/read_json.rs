//! Reads MRS JSON. It is put into SimpleMRS and read from that, so that both formats pass the same checks.

use serde_json::{Map, Value};
use sortal_text::{Quoted, after_string, is_space, put};

use crate::read::{read_whole, sort_of};
use crate::scanner::{Scanned, Scanner, word_length};
use crate::{Mrs, needs_quotes};

/// Whether a text begins with a JSON object, or with the line on which one opens.
pub(crate) fn opens_json(text: &str) -> bool {
    let Some(inside) = text.strip_prefix('{').map(|inside| inside.trim_start_matches(is_space)) else { return false };
    let after_key = inside.strip_prefix('"').and_then(after_string);
    inside.is_empty() || after_key.is_some_and(|rest| rest.trim_start_matches(is_space).starts_with(':'))
}

/// Reads the object at which the scanner stands. An object that is not closed ends before the next unindented one.
pub(crate) fn read_json(scanner: &mut Scanner<'_>, needs_labels: bool) -> Scanned<Mrs> {
    let (start, mut open) = (scanner.progress.at, 0);
    while let Some(letter) = scanner.peek().chars().next() {
        if open > 0 && letter == '{' && scanner.progress.text[..scanner.progress.at].ends_with('\n') {
            break;
        }
        let rest = scanner.rest();
        let after = if letter == '"' { after_string(&rest[1..]).unwrap_or("") } else { &rest[letter.len_utf8()..] };
        scanner.progress.at += rest.len() - after.len();
        open += i32::from(letter == '{') - i32::from(letter == '}');
        if open == 0 {
            break;
        }
    }
    if open > 0 && scanner.is_full() {
        return Err(scanner.expected("`}`"));
    }
    let text = scanner.progress.text[start..scanner.progress.at].trim_end();
    let object: Value = serde_json::from_str(text).map_err(|error| {
        let line: usize = text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
        let place = (0..=line + error.column().saturating_sub(1)).rfind(|&at| text.is_char_boundary(at));
        let cause = error.to_string();
        scanner.error_at(start + place.unwrap_or(0), cause.split(" at line ").next().unwrap_or_default())
    })?;
    let read = |text: String| read_whole(&text, needs_labels).map_err(|error| error.cause);
    let mut mrs = simple_mrs(&object).and_then(read).map_err(|cause| scanner.error_at(start, cause))?;
    mrs.predications.iter_mut().for_each(|each| each.is_quoted = needs_quotes(&each.predicate));
    Ok(mrs)
}

fn simple_mrs(object: &Value) -> Result<String, String> {
    if object.get("relations").is_none() {
        let remark = if object.get("nodes").is_some() { "; a DMRS or an EDS cannot stand for an MRS" } else { "" };
        return Err(format!("the JSON object has no `relations`{remark}"));
    }
    let mut writer = Writer { out: "[".to_owned(), variables: members(object, "variables")? };
    for (key, role) in [("top", "TOP"), ("index", "INDEX")] {
        writer.optional_variable(object, key, role)?;
    }
    writer.out += " RELS: <";
    items(object, "relations")?.iter().try_for_each(|relation| writer.relation(relation))?;
    let constraints = items(object, "constraints")?;
    for (name, left, right, of_handles) in [("HCONS", "high", "low", true), ("ICONS", "left", "right", false)] {
        let own: Vec<_> = constraints.iter().filter(|each| each.get("high").is_some() == of_handles).collect();
        if !own.is_empty() {
            put!(&mut writer.out, " > {name}: <");
        }
        for constraint in own {
            writer.variable(text(constraint, left)?)?;
            put!(&mut writer.out, " {}", name_in(text(constraint, "relation")?)?);
            writer.variable(text(constraint, right)?)?;
        }
    }
    Ok(writer.out + " > ]")
}

struct Writer {
    out: String,
    /// Those whose properties are not yet written.
    variables: Map<String, Value>,
}

impl Writer {
    fn relation(&mut self, relation: &Value) -> Result<(), String> {
        put!(&mut self.out, " [ {}", Quoted(text(relation, "predicate")?));
        if let Some((from, to)) = relation["lnk"]["from"].as_i64().zip(relation["lnk"]["to"].as_i64()) {
            put!(&mut self.out, "<{from}:{to}>");
        }
        self.optional_variable(relation, "label", "LBL")?;
        for role in members(relation, "arguments")?.keys() {
            let value = text(&relation["arguments"], role)?;
            put!(&mut self.out, " {}:", name_in(role)?);
            match role.eq_ignore_ascii_case("CARG") || sort_of(value).is_none() {
                true => put!(&mut self.out, " {}", Quoted(value)),
                false => self.variable(value)?,
            }
        }
        self.out += " ]";
        Ok(())
    }

    fn optional_variable(&mut self, object: &Value, key: &str, role: &str) -> Result<(), String> {
        if object[key].is_null() {
            return Ok(());
        }
        put!(&mut self.out, " {role}:");
        self.variable(text(object, key)?)
    }

    fn variable(&mut self, name: &str) -> Result<(), String> {
        put!(&mut self.out, " {}", name_in(name)?);
        let Some(variable) = self.variables.get_mut(name).map(Value::take) else { return Ok(()) };
        self.out += " [";
        for property in members(&variable, "properties")?.keys() {
            put!(&mut self.out, " {}: {}", name_in(property)?, name_in(text(&variable["properties"], property)?)?);
        }
        self.out += " ]";
        Ok(())
    }
}

/// The text, if SimpleMRS takes it as one word.
fn name_in(text: &str) -> Result<&str, String> {
    let is_word = !text.is_empty() && word_length(text) == text.len() && !text.contains([':', '"']);
    if is_word { Ok(text) } else { Err(format!("{} cannot be a name in an MRS", Quoted(text))) }
}

fn text<'a>(object: &'a Value, key: &str) -> Result<&'a str, String> {
    object[key].as_str().ok_or_else(|| format!("expected a string for `{key}`"))
}

fn items<'a>(object: &'a Value, key: &str) -> Result<&'a [Value], String> {
    match &object[key] {
        Value::Null => Ok(&[]),
        Value::Array(items) => Ok(items),
        _ => Err(format!("expected a list for `{key}`")),
    }
}

fn members(object: &Value, key: &str) -> Result<Map<String, Value>, String> {
    match &object[key] {
        Value::Null => Ok(Map::new()),
        Value::Object(members) => Ok(members.clone()),
        _ => Err(format!("expected an object for `{key}`")),
    }
}
