//! `sortal serve`.

use std::path::PathBuf;
use std::time::SystemTime;

use clap::{Args, ValueHint};
use sortal_workbench::{Desk, Project, Server};

use crate::options::{GrammarPath, ParserOptions};
use crate::{CommandError, output};

const USUAL_PORT: u16 = 7678;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    grammar: GrammarPath,
    /// The port on this machine; 0 is any free one [default: 7678, or any free one if that is taken]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
    /// Annotate this [incr tsdb()] profile
    #[arg(long, value_name = "PROFILE", value_hint = ValueHint::DirPath)]
    treebank: Option<PathBuf>,
    /// The annotator's name [default: the user's]
    #[arg(long, value_name = "NAME", requires = "treebank")]
    author: Option<String>,
    #[command(flatten)]
    options: ParserOptions,
}

pub fn run(Arguments { grammar, port, treebank, author, options }: Arguments) -> Result<(), CommandError> {
    let author = author.or_else(|| ["USER", "USERNAME"].into_iter().find_map(|name| std::env::var(name).ok()));
    let desk = treebank.map(|profile| Desk::open(&profile, author.unwrap_or_default())).transpose()?;
    let page = if desk.is_some() { "treebank.html" } else { "" };
    let server = match port {
        Some(port) => Server::bind(port),
        None => Server::bind(USUAL_PORT).or_else(|_| Server::bind(0)),
    };
    let failed =
        |error| CommandError::Message(format!("cannot listen on port {}: {error}", port.unwrap_or(USUAL_PORT)));
    let (server, began) = (server.map_err(failed)?, SystemTime::now());
    let parser = options.parser(&grammar.load()?)?;
    let leniency = grammar.leniency();
    let mut project =
        Project::new(grammar.path, leniency, parser, began, Box::new(move |grammar| options.configure(grammar)));
    project.desk = desk;
    output::print(&format!("The workbench is at http://{}/{page}\n", server.address().map_err(failed)?))?;
    server.run(project).map_err(failed)
}
