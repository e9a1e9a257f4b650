//! `sortal serve`.

use std::time::SystemTime;

use clap::Args;
use sortal_workbench::{Project, Server};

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
    #[command(flatten)]
    options: ParserOptions,
}

pub fn run(Arguments { grammar, port, options }: Arguments) -> Result<(), CommandError> {
    let server = match port {
        Some(port) => Server::bind(port),
        None => Server::bind(USUAL_PORT).or_else(|_| Server::bind(0)),
    };
    let failed =
        |error| CommandError::Message(format!("cannot listen on port {}: {error}", port.unwrap_or(USUAL_PORT)));
    let (server, began) = (server.map_err(failed)?, SystemTime::now());
    let parser = options.parser(&grammar.load()?)?;
    let leniency = grammar.leniency();
    let project =
        Project::new(grammar.path, leniency, parser, began, Box::new(move |grammar| options.configure(grammar)));
    output::print(&format!("The workbench is at http://{}/\n", server.address().map_err(failed)?))?;
    server.run(project).map_err(failed)
}
