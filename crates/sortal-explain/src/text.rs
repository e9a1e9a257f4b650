//! A report for a terminal: the first cause in full, and the others in brief.

use anstyle::{AnsiColor, Style};
use unicode_width::UnicodeWidthStr;

use crate::report::{Cause, Conflict, Edited, Fork, Kind, Provenance, Report, Side, Source};
use crate::wording::{abridged, bracketed};

const MAX_SOURCE_CHARACTERS: usize = 100;
const MAX_CLASHES: usize = 3;
const MAX_FORKS: usize = 6;
const MAX_BRANCHES: usize = 4;
const MAX_NUMBERS: usize = 5;

const UNCLEAR: &str = "No one cause stands out, so take these as guesses.";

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
    if !report.edits.is_empty() {
        page.line(&[]);
        page.edits(&report.edits);
    }
    if !report.clear {
        page.line(&[]);
        page.line(&[(PLAIN, UNCLEAR)]);
    }
    for fork in report.forks.iter().take(MAX_FORKS) {
        page.line(&[]);
        page.fork(fork);
    }
    if report.forks.len() > MAX_FORKS {
        page.line(&[]);
        page.line(&[(
            FAINT,
            &format!("They differ in {} more places, which the JSON lists.", report.forks.len() - MAX_FORKS),
        )]);
    }
    for (number, cause) in report.causes.iter().enumerate() {
        page.line(&[]);
        let is_new_place = report.causes[..number]
            .iter()
            .all(|earlier| earlier.stretch.end <= cause.stretch.start || cause.stretch.end <= earlier.stretch.start);
        let is_rival = number > 0 && (report.causes[0].decisive || !report.causes[0].repairs.is_empty());
        page.cause(number + 1, cause, is_new_place && !is_rival);
    }
    for note in &report.notes {
        page.line(&[]);
        page.line(&[(PLAIN, note)]);
    }
    page.lines.join("\n")
}

pub fn brief(report: &Report) -> Vec<String> {
    let mut page = Page { lines: Vec::new(), coloured: false };
    page.edits(&report.edits);
    for cause in report.causes.iter().take(1) {
        let clash = |clash: &Conflict| {
            format!(": it wants {} at {}, and finds {}", clash.wanted.type_name, path(clash), clash.found.type_name)
        };
        page.line(&[(PLAIN, &cause.message), (PLAIN, &cause.clashes.first().map(clash).unwrap_or_default())]);
    }
    page.lines
}

fn shortened(line: &str) -> String {
    let text: String = line.chars().take(MAX_SOURCE_CHARACTERS).collect();
    if text.len() < line.len() { text + "…" } else { text }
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

    fn edits(&mut self, edits: &[Edited]) {
        let heading = match edits {
            [] => return,
            [first, ..] if !first.confirmed => "The edit to blame was not found for certain. These are the likeliest:",
            [_] => "This edit lost the parse. With it undone, the sentence parses.",
            _ => "These edits lost the parse. With all of them undone, the sentence parses.",
        };
        self.line(&[(STRONG, heading)]);
        for edit in edits {
            self.line(&[(PLAIN, &format!("   {}:{}", edit.file, edit.line))]);
            for (style, sign, lines) in [(FOUND, '-', &edit.before), (WANTED, '+', &edit.after)] {
                for line in lines {
                    self.line(&[(PLAIN, "   "), (style, &format!("{sign} {}", line.replace('\t', " ")))]);
                }
            }
        }
    }

    fn fork(&mut self, Fork { stretch, branches }: &Fork) {
        self.line(&[(STRONG, &format!("“{}” is built in {} ways", abridged(&stretch.text), branches.len()))]);
        for branch in branches.iter().take(MAX_BRANCHES) {
            let mut numbers: Vec<_> = branch.readings.iter().take(MAX_NUMBERS).map(usize::to_string).collect();
            numbers
                .extend((branch.readings.len() > MAX_NUMBERS).then(|| format!("… ({} in all)", branch.readings.len())));
            let readings = format!("  in reading{} {}", if numbers.len() > 1 { "s" } else { "" }, numbers.join(", "));
            let how = format!("   `{}` {}", branch.names.join("` over `"), bracketed(&branch.daughters));
            self.line(&[(PLAIN, how.trim_end()), (FAINT, &readings)]);
        }
        if branches.len() > MAX_BRANCHES {
            self.line(&[(FAINT, &format!("   and {} more", branches.len() - MAX_BRANCHES))]);
        }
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
        if !cause.repairs.is_empty() {
            let sentences: Vec<_> = cause.repairs.iter().map(|repair| format!("“{}”", repair.sentence)).collect();
            self.line(&[
                (PLAIN, "   Did you mean "),
                (if in_full { STRONG } else { PLAIN }, &sentences.join(" or ")),
                (PLAIN, "?"),
            ]);
        } else if cause.decisive && in_full {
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
        let text = shortened(&source.text);
        let within =
            if text.starts_with(&source.definition) { String::new() } else { format!(" in {}", source.definition) };
        self.line(&[(FAINT, &format!("{indent}{}{within}: ", place(source))), (PLAIN, &text)]);
    }
}
