//! A report for a terminal: the first cause in full, and the others in brief.

use anstyle::{AnsiColor, Style};
use unicode_width::UnicodeWidthStr;

use crate::report::{Cause, Conflict, Kind, Provenance, Report, Side, Source};
use crate::wording::{abridged, bracketed};

const MAX_SOURCE_CHARACTERS: usize = 100;
const MAX_CLASHES: usize = 3;

const STRONG: Style = Style::new().bold();
const FAINT: Style = Style::new().dimmed();
const WANTED: Style = AnsiColor::Green.on_default().bold();
const FOUND: Style = AnsiColor::Red.on_default().bold();
const PLAIN: Style = Style::new();

struct Page {
    lines: Vec<String>,
    coloured: bool,
}

pub fn write(report: &Report, coloured: bool) -> String {
    let mut page = Page { lines: Vec::new(), coloured };
    page.line(&[(STRONG, &report.summary)]);
    if !report.causes.is_empty() || !report.cover.is_empty() {
        let tokens: String = report.tokens.iter().map(|token| format!("{} {} ", token.start, token.text)).collect();
        let end = report.tokens.last().map_or(0, |token| token.end);
        page.line(&[(FAINT, &format!("tokens: {tokens}{end}"))]);
    }
    if !report.cover.is_empty() {
        page.line(&[(FAINT, "pieces: "), (PLAIN, &bracketed(&report.cover))]);
    }
    for (number, cause) in report.causes.iter().enumerate() {
        page.line(&[]);
        let is_new_place = report.causes[..number]
            .iter()
            .all(|earlier| earlier.stretch.end <= cause.stretch.start || cause.stretch.end <= earlier.stretch.start);
        let is_rival = number > 0 && report.causes[0].decisive;
        page.cause(number + 1, cause, is_new_place && !is_rival);
    }
    for note in &report.notes {
        page.line(&[]);
        page.line(&[(PLAIN, note)]);
    }
    page.lines.join("\n")
}

fn place(source: &Source) -> String {
    format!("{}:{}", source.file, source.line)
}

fn path(conflict: &Conflict) -> String {
    if conflict.path.is_empty() { "the top of the sign".to_owned() } else { conflict.path.join(".") }
}

impl Page {
    fn line(&mut self, parts: &[(Style, &str)]) {
        let styled = |&(style, text): &(Style, &str)| {
            // Text from a sentence or a grammar must not drive the terminal.
            let text = text.replace(char::is_control, "\u{fffd}");
            if self.coloured { format!("{style}{text}{style:#}") } else { text }
        };
        self.lines.push(parts.iter().map(styled).collect());
    }

    fn cause(&mut self, number: usize, cause: &Cause, in_full: bool) {
        self.line(&[(PLAIN, &format!("{number}. ")), (if in_full { STRONG } else { PLAIN }, &cause.message)]);
        let most = if in_full { MAX_CLASHES } else { 1 };
        for conflict in cause.clashes.iter().take(most) {
            let daughter = cause.daughters.get(conflict.daughter - 1).filter(|_| cause.daughters.len() > 1);
            let whose = daughter
                .map(|daughter| format!(" of daughter {}, “{}”", conflict.daughter, abridged(&daughter.stretch.text)));
            self.line(&[(PLAIN, "   at "), (STRONG, &path(conflict)), (PLAIN, &whose.unwrap_or_default())]);
            let width = conflict.wanted.type_name.width().max(conflict.found.type_name.width());
            self.side("wanted", WANTED, &conflict.wanted, width, in_full);
            self.side("found ", FOUND, &conflict.found, width, in_full);
        }
        if cause.clashes.len() > most {
            self.line(&[(PLAIN, "   and at more paths")]);
        }
        if let Some(source) = cause.source.as_ref().filter(|_| cause.clashes.is_empty() && cause.kind != Kind::Applies)
        {
            self.source("   ", source);
        }
        for other in cause.other_roots.iter().filter(|_| in_full) {
            let (wanted, found) = (&other.wanted.type_name, &other.found.type_name);
            self.line(&[(PLAIN, &format!("   `{}` wants {wanted} at {}, and finds {found}", other.rule, path(other)))]);
        }
        if !cause.suggestions.is_empty() && cause.kind == Kind::UnknownWord {
            self.line(&[(PLAIN, &format!("   Did you mean “{}”?", cause.suggestions.join("” or “")))]);
        }
        if cause.decisive && in_full {
            self.line(&[(PLAIN, "   But for this, the sentence would parse.")]);
        }
    }

    fn side(&mut self, title: &str, style: Style, side: &Side, width: usize, in_full: bool) {
        let whence = |origin: &Provenance| {
            let named = match (&origin.words, &origin.through) {
                (Some(words), Some(through)) => format!("from “{}” ({through})", abridged(words)),
                (_, through) => format!("from {}", through.as_ref().unwrap_or(&origin.source.definition)),
            };
            if in_full { named } else { format!("{named}, {}", place(&origin.source)) }
        };
        let mut origins: Vec<String> = side.origins.iter().map(whence).collect();
        origins.dedup();
        let about: Vec<String> = side.gloss.map(str::to_owned).into_iter().chain([origins.join(" and ")]).collect();
        let about = format!("{}  {}", " ".repeat(width - side.type_name.width()), about.join(", "));
        self.line(&[(PLAIN, &format!("     {title}  ")), (style, &side.type_name), (PLAIN, about.trim_end())]);
        side.origins.iter().filter(|_| in_full).for_each(|origin| self.source("             ", &origin.source));
    }

    fn source(&mut self, indent: &str, source: &Source) {
        let mut text: String = source.text.chars().take(MAX_SOURCE_CHARACTERS).collect();
        if text.len() < source.text.len() {
            text.push('…');
        }
        let within =
            if text.starts_with(&source.definition) { String::new() } else { format!(" in {}", source.definition) };
        self.line(&[(FAINT, &format!("{indent}{}{within}: ", place(source))), (PLAIN, &text)]);
    }
}
