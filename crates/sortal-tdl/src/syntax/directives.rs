//! `:begin`, `:if`, `:include` and their like.

use sortal_grammar::{is_space, suggest};

use super::scanner::{DIRECTIVES, Parsed, Slip};
use super::statements::{Environment, FileReader};
use super::{INSTANCES, LABELS, TYPES};

/// The processors whose sections of a configuration we read.
const OUR_NAMES: [&str; 2] = ["sortal", "ace"];

/// An open `:begin` or `:if`.
pub struct Block {
    offset: usize,
    pub environment: Environment,
    pub active: bool,
    /// Whether it is meant for some processors only.
    pub is_conditional: bool,
    /// For an `:if`, whether no later branch can be taken.
    settled: Option<bool>,
}

impl FileReader<'_, '_, '_> {
    pub fn directive(&mut self) -> Parsed<()> {
        let offset = self.scanner.at;
        let keyword = self.word();
        if keyword == ":include" {
            self.scanner.skip();
            return self.include(offset);
        }
        if let Some(meant) = suggest(&keyword, DIRECTIVES).filter(|_| !DIRECTIVES.contains(&keyword.as_str())) {
            self.lose_track();
            return Err(Slip { offset, message: format!("the directive `{keyword}` is unknown; {meant}") });
        }
        let arguments = self.arguments();
        let words: Vec<&str> = arguments.iter().map(String::as_str).collect();
        let (environment, active) = (self.environment(), self.is_active());
        let branch =
            |active, settled| Block { offset, environment, active, is_conditional: true, settled: Some(settled) };
        match (keyword.as_str(), self.blocks.last().map(|block| block.settled)) {
            (":begin", _) => self.begin(offset, &words)?,
            (":if", _) => {
                let wanted = holds(&words.concat());
                self.blocks.push(branch(active && wanted, wanted || !active));
            }
            (":elif" | ":else", Some(Some(settled))) => {
                let active = !settled && (keyword == ":else" || holds(&words.concat()));
                self.blocks.pop();
                self.blocks.push(branch(active, settled || active));
            }
            (":end", Some(None)) | (":endif", Some(Some(_))) => drop(self.blocks.pop()),
            (":end", _) => self.warn("unopened", offset, "this `:end` has no `:begin`"),
            (":elif" | ":else" | ":endif", _) => {
                return Err(Slip { offset, message: format!("this `{keyword}` has no `:if`") });
            }
            _ => self.warn("directive", offset, format!("the directive `{keyword}` is unknown, and is ignored")),
        }
        self.period();
        Ok(())
    }

    pub fn close_blocks(&mut self) {
        for block in std::mem::take(&mut self.blocks) {
            let closing = if block.settled.is_some() { ":endif" } else { ":end" };
            self.warn("unclosed", block.offset, format!("this block has no `{closing}`, so it ends with the file"));
        }
    }

    /// A keyword or an argument, in lower case. A colon starts another, so they need no space between them.
    fn word(&mut self) -> String {
        let start = self.scanner.at;
        self.scanner.next_letter();
        while self.scanner.rest().starts_with(|letter| !is_space(letter) && !".;:\"#".contains(letter)) {
            self.scanner.next_letter();
        }
        self.scanner.since(start).to_ascii_lowercase()
    }

    /// The words before a directive's period, which may run over lines. They end early at the next statement.
    fn arguments(&mut self) -> Vec<String> {
        let mut words: Vec<String> = Vec::new();
        loop {
            let mut ahead = self.scanner.clone();
            ahead.skip();
            // The example in TdlRFC has a period before `:status`.
            if words == [":instance"] && ahead.clone().eat(".") {
                ahead.eat(".");
                if !ahead.sees(":status") {
                    return words;
                }
            }
            if ahead.peek().is_none() || ahead.sees(".") || ahead.sees_statement() && !ahead.sees_last_word() {
                return words;
            }
            self.scanner = ahead;
            words.push(self.word());
        }
    }

    fn begin(&mut self, offset: usize, words: &[&str]) -> Parsed<()> {
        let mut block = Block {
            offset,
            environment: Environment::Config,
            active: self.is_active(),
            is_conditional: false,
            settled: None,
        };
        let mut group = |status| Environment::Group(self.reader.group(status));
        match words {
            [":type"] => block.environment = group(TYPES),
            [":instance"] => block.environment = group(INSTANCES),
            [":instance", ":status", "label"] => block.environment = group(LABELS),
            [":instance", ":status", status] => block.environment = group(status),
            [":config", condition @ ..] => {
                self.reader.syntax.is_unified = true;
                block.is_conditional = !condition.is_empty();
                block.active &= condition.is_empty() || holds(&condition.concat());
            }
            _ => {
                self.lose_track();
                self.blocks.push(Block { environment: self.environment(), active: false, ..block });
                let message = "expected `:type`, `:instance`, `:instance :status NAME` or `:config` after `:begin`";
                return Err(Slip { offset, message: message.to_owned() });
            }
        }
        self.blocks.push(block);
        Ok(())
    }

    fn include(&mut self, offset: usize) -> Parsed<()> {
        let name = match self.scanner.sees("\"") {
            true => self.scanner.string(),
            false => Err(self.scanner.expected("a file name in quotation marks")),
        };
        let name = name.inspect_err(|_| self.lose_track())?;
        if self.is_active() {
            let at = self.reader.report.locate(self.position(offset));
            self.reader.include(&name, at, self.environment());
        }
        self.period();
        Ok(())
    }

    fn period(&mut self) {
        let slip = self.scanner.slip("expected `.` to end the directive");
        self.scanner.skip();
        if !self.scanner.eat(".") {
            self.reader.report.pass_over(self.error(slip), "the directive ends here");
        }
    }

    /// Notes that definitions were missed, so that names which are undefined further on may be no fault.
    fn lose_track(&mut self) {
        self.reader.syntax.incomplete |= !self.reader.report.is_lenient();
    }
}

/// Whether a condition, such as `ace|lkb` or `!lkb`, is true of us.
fn holds(condition: &str) -> bool {
    let is_true = |name: &str| OUR_NAMES.contains(&name.trim_start_matches('!')) != name.starts_with('!');
    condition.split('|').any(|choice| choice.split('&').all(is_true))
}
