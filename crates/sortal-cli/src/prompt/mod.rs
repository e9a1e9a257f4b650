//! The prompt that `sortal parse` gives on a terminal.

mod history;
mod watch;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use clap::ValueEnum;
use console::style;
use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;
use sortal_grammar::Line;
use sortal_runtime::{Grammar, Parser, Status, WithOptions};

use self::history::History;
use self::watch::Watch;
use crate::generate::{self, Meaning};
use crate::parse::{Arguments, Part};
use crate::{CommandError, input, output};

const PROMPT: &str = "sortal> ";
const HELP: &str = "\
Type a sentence to parse it, or one of these commands. Their first letters are enough.

  :why [SENTENCE]  Say why a sentence has no parse; by default the last one
  :generate [N]    Generate from reading N of the last sentence; by default the first
  :all             Parse the last sentence again, and show all its readings
  :show [PARTS]    Choose what is shown of a reading, as with --show
  :help            Show this
  :quit            Leave; so does Ctrl-D

The arrow keys bring back earlier lines, and Ctrl-C stops the work in hand.
The grammar is read again whenever one of its files has changed.

";
const COMMANDS: [&str; 6] = ["why", "generate", "all", "show", "help", "quit"];

struct Session {
    arguments: Arguments,
    grammar: Grammar,
    watch: Watch,
    /// Whether the last attempt to read the grammar failed.
    is_faulty: bool,
    /// The sentence is kept and its readings are not, so that every command works with the grammar as it is now.
    last: Option<String>,
    cancel: Arc<AtomicBool>,
}

pub fn run(arguments: Arguments) -> Result<(), CommandError> {
    let mut watch = Watch::begin();
    let grammar = arguments.grammar.load()?;
    watch.follow(&arguments.grammar.path, &grammar);
    let grammar = arguments.models.grammar(&grammar)?;
    let cancel = output::cancel_on_interrupt();
    let mut session = Session { arguments, grammar, watch, is_faulty: false, last: None, cancel };
    session.arguments.parser(&session.grammar)?;

    let failure = |error: ReadlineError| CommandError::Message(format!("cannot read from the terminal: {error}"));
    let mut editor = DefaultEditor::new().map_err(failure)?;
    let history = History::open(&mut editor);
    output::print("Type a sentence, or :help for the commands. Ctrl-D leaves.\n")?;
    loop {
        let text = match editor.readline(PROMPT) {
            Ok(text) => text,
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Eof) => return Ok(()),
            Err(ReadlineError::Io(error)) if error.kind() == std::io::ErrorKind::InvalidData => {
                output::note("error: that line is not UTF-8");
                continue;
            }
            Err(error) => return Err(failure(error)),
        };
        session.cancel.store(false, Relaxed);
        // Pasted text arrives whole, and may have several lines, or none.
        for line in text.lines().chain(text.is_empty().then_some("")) {
            history.add(&mut editor, line);
            match session.answer(line) {
                Ok(true) if session.cancel.load(Relaxed) => break,
                Ok(true) => {}
                Ok(false) | Err(CommandError::PipeClosed) => return Ok(()),
                Err(error) => drop(error.report()),
            }
        }
    }
}

impl Session {
    /// False if the user wants to leave.
    fn answer(&mut self, line: &str) -> Result<bool, CommandError> {
        let Some(command) = line.strip_prefix(':') else {
            self.last = Some(line.trim().to_owned()).filter(|line| !line.is_empty()).or(self.last.take());
            self.refresh()?;
            return if line.trim().is_empty() { Ok(true) } else { self.parse(false).map(|()| true) };
        };
        let (name, rest) =
            command.split_once(char::is_whitespace).map_or((command, ""), |(name, rest)| (name, rest.trim()));
        match COMMANDS.into_iter().find(|known| !name.is_empty() && known.starts_with(name)) {
            Some("quit") => return Ok(false),
            Some("help") => output::print(HELP)?,
            Some("show") => self.show(rest)?,
            Some("all") => self.refresh().and_then(|()| self.parse(true))?,
            Some("why") => self.refresh().and_then(|()| self.why(rest))?,
            Some(_) => self.refresh().and_then(|()| self.generate(rest))?,
            None => {
                let help = "try :help, or put a space before a sentence that starts with a colon";
                return Err(CommandError::Message(format!("there is no command `:{name}`; {help}")));
            }
        }
        Ok(true)
    }

    /// Reads the grammar again if it has changed. While it has errors nothing is parsed, lest an old answer pass for new.
    fn refresh(&mut self) -> Result<(), CommandError> {
        if !self.is_faulty && !self.watch.has_changed() {
            return Ok(());
        }
        let (named, was_faulty) = (&self.arguments.grammar, std::mem::replace(&mut self.is_faulty, true));
        self.watch = Watch::begin();
        let grammar = Grammar::load_with(&named.path, named.leniency())?;
        self.watch.follow(&named.path, &grammar);
        let grammar = self.arguments.models.grammar(&grammar)?;
        self.is_faulty = false;
        if was_faulty || grammar.compiled().fingerprint != self.grammar.compiled().fingerprint {
            output::note(&style("The grammar has changed, and was read again.").for_stderr().dim().to_string());
            named.remark_on(&grammar);
            self.grammar = grammar;
        }
        Ok(())
    }

    fn parser(&self) -> Result<Parser, CommandError> {
        Ok(self.arguments.parser(&self.grammar)?.cancel_on(self.cancel.clone()))
    }

    fn last(&self) -> Result<Line, CommandError> {
        let text = self.last.clone().ok_or_else(|| CommandError::Message("type a sentence first".to_owned()))?;
        Ok(Line { number: 1, text, fault: None })
    }

    fn parse(&self, shows_all: bool) -> Result<(), CommandError> {
        let (parser, page) = self.arguments.paged(self.parser()?, !shows_all);
        let page = page.at_prompt();
        let threads = parser.options.thread_count();
        let (parse, readings) = input::parse(&parser, &self.last()?, threads, |at, reading| page.reading(at, reading));
        // The record starts with the sentence, which has just been typed.
        let record = page.record(&parse, readings).concat();
        output::print(record.split_once('\n').map_or(&record, |split| split.1))?;
        match parse.status() {
            Status::NoParse => output::print(&format!("{}\n\n", style("Type :why for the reason.").dim())),
            _ => Ok(()),
        }
    }

    fn why(&mut self, sentence: &str) -> Result<(), CommandError> {
        self.last = Some(sentence.to_owned()).filter(|sentence| !sentence.is_empty()).or(self.last.take());
        let explanation = sortal_explain::why(&self.parser()?, &self.last()?.text);
        output::print(&if console::colors_enabled() {
            format!("{explanation:#}\n\n")
        } else {
            format!("{explanation}\n\n")
        })
    }

    fn generate(&self, number: &str) -> Result<(), CommandError> {
        let number = if number.is_empty() { Ok(1) } else { crate::options::positive(number) };
        let number =
            number.map_err(|_| CommandError::Message("give the number of a reading, as in `:generate 2`".into()))?;
        let (mut generator, parser) = (self.grammar.generator()?, self.parser()?);
        let parse = parser.clone().best(number).parse(&self.last()?.text);
        let Some(reading) = parse.readings().get(number - 1) else {
            let cause = parse.message().map(|message| format!(": {message}")).unwrap_or_default();
            let count = output::counted(parse.readings().len(), "reading");
            return Err(CommandError::Message(format!("the last sentence has {count}{cause}")));
        };
        let text = reading.meaning(&parser.options.budget())?;
        generator.options = parser.options;
        let meaning = Meaning::Text(Line { number: 1, text, fault: None });
        let (generation, results) =
            generate::shown(&generator, generate::generate, meaning, &|_, result| generate::text::result(result, None));
        output::print_parts(&generate::text::record(&generation, results))
    }

    fn show(&mut self, parts: &str) -> Result<(), CommandError> {
        let part = |name: &str| {
            Part::from_str(name, true).map_err(|_| {
                let known = Part::value_variants().iter().filter_map(Part::to_possible_value);
                let known: Vec<_> = known.map(|part| part.get_name().to_owned()).collect();
                CommandError::Message(format!("there is no part `{name}`; choose among {}", known.join(", ")))
            })
        };
        self.arguments.show =
            parts.split([',', ' ']).filter(|name| !name.is_empty()).map(part).collect::<Result<_, _>>()?;
        if self.last.is_some() { self.refresh().and_then(|()| self.parse(false)) } else { Ok(()) }
    }
}
