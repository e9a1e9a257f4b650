//! Internal to Sortal: no stable interface.
//!
//! The commands `sortal` and `sortal-ace`, as functions. Each subcommand is a module with an `Arguments` type and a
//! `run` function.

mod ace;
mod check;
mod code;
mod compile;
pub mod earlier;
mod error;
mod evaluate;
pub mod generate;
mod gold;
mod guard;
pub mod input;
pub mod meanings;
mod new;
mod options;
mod output;
mod parse;
mod prompt;
mod serve;
mod test;
mod trace;
mod train;
pub mod transfer;
pub mod tsdb;
mod unify;
mod update;
mod why;

use std::ffi::OsString;

use clap::{CommandFactory, Parser, Subcommand};

pub use crate::error::CommandError;
use crate::options::Limited;
pub use crate::parse::{Part, json};

/// A parser for typed-feature-structure grammars, in TDL or for ALE
#[derive(Parser)]
#[command(name = "sortal", bin_name = "sortal", version)]
#[command(after_help = "Try:  sortal parse example:english 'Kim saw the dog with the telescope.'")]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Start a grammar, with a test suite that passes
    New(new::Arguments),
    /// Parse sentences
    Parse(parse::Arguments),
    /// Find the sentences that express a meaning
    Generate(generate::Arguments),
    /// Rewrite MRSs by a transfer grammar
    Transfer(transfer::Arguments),
    /// Write a grammar's image (optional: every command compiles and caches on its own)
    Compile(Limited<compile::Arguments>),
    /// Report a grammar's errors and warnings, and whether parsing terminates
    Check(Limited<check::Arguments>),
    /// Show the paper's computation for a sentence, set by set
    Trace(trace::Arguments),
    /// Unify two descriptions, and say which subsumes which
    Unify(Limited<unify::Arguments>),
    /// Say why a sentence has no parse
    Why(why::Arguments),
    /// Run a test suite, and compare with an earlier run
    Test(test::Arguments),
    /// Replay a treebank's decisions after the grammar has changed
    Update(update::Arguments),
    /// Train a ranking model and a supertagger on treebanks
    Train(train::Arguments),
    /// Score the best readings against the gold trees of treebanks
    Evaluate(evaluate::Arguments),
    /// Open the workbench, in a browser
    Serve(serve::Arguments),
    /// Print the instructions that rules are compiled to
    Code(Limited<code::Arguments>),
    /// Print a script that lets a shell complete these commands
    Completions { shell: clap_complete::Shell },
}

/// Runs `sortal` and returns its exit status. The first argument is the program's name.
pub fn sortal(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    output::end_quietly_on_interrupt();
    guard::install(1);
    let run = |arguments: Arguments| match arguments.command {
        Command::New(arguments) => new::run(arguments),
        Command::Parse(arguments) => parse::run(arguments),
        Command::Compile(arguments) => arguments.run(compile::run),
        Command::Check(arguments) => arguments.run(check::run),
        Command::Generate(arguments) => generate::run(arguments),
        Command::Transfer(arguments) => transfer::run(arguments),
        Command::Trace(arguments) => trace::run(arguments),
        Command::Unify(arguments) => arguments.run(unify::run),
        Command::Why(arguments) => why::run(arguments),
        Command::Test(arguments) => test::run(arguments),
        Command::Update(arguments) => update::run(arguments),
        Command::Train(arguments) => train::run(arguments),
        Command::Evaluate(arguments) => evaluate::run(arguments),
        Command::Serve(arguments) => serve::run(arguments),
        Command::Code(arguments) => arguments.run(code::run),
        Command::Completions { shell } => completions(shell),
    };
    Arguments::try_parse_from(arguments)
        .map_err(CommandError::from)
        .and_then(run)
        .map_or_else(CommandError::report, |()| 0)
}

/// Runs `sortal-ace` and returns its exit status. The first argument is the program's name.
pub fn sortal_ace(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    output::end_quietly_on_interrupt();
    // ACE has one status for every failure.
    guard::install(255);
    if ace::run(arguments).map_or_else(CommandError::report, |()| 0) == 0 { 0 } else { 255 }
}

fn completions(shell: clap_complete::Shell) -> Result<(), CommandError> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "sortal", &mut script);
    output::print(&String::from_utf8_lossy(&script))
}
