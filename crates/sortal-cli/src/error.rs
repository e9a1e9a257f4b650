//! Why a command ends early, and the exit status that says so.

use crate::output;

pub enum CommandError {
    /// Status 1.
    Grammar(sortal_runtime::Error),
    /// Status 1.
    Message(String),
    /// Status 1, where the command has said why already.
    Reported,
    /// Status 2, or 0 for a request for help.
    Usage(clap::Error),
    /// Status 0: the reader of our output has seen enough.
    PipeClosed,
}

impl CommandError {
    pub fn usage(message: impl std::fmt::Display) -> Self {
        Self::Usage(clap::Error::raw(clap::error::ErrorKind::InvalidValue, format!("{message}\n")))
    }

    /// Tells the user, and returns the exit status.
    pub fn report(self) -> u8 {
        match self {
            Self::Grammar(error) => {
                let errors = error.diagnostics().iter().filter(|diagnostic| diagnostic.is_error());
                output::note(&output::diagnostics(errors, console::colors_enabled_stderr()));
            }
            Self::Message(message) => output::note(&format!("error: {}", output::printable(&message))),
            Self::Reported => {}
            Self::Usage(error) if error.use_stderr() => {
                // It may quote an argument.
                output::note(output::printable(&error.render().to_string()).trim_end());
                return 2;
            }
            Self::Usage(help) => {
                help.print().ok();
                return 0;
            }
            Self::PipeClosed => return 0,
        }
        1
    }
}

impl From<sortal_runtime::Error> for CommandError {
    fn from(error: sortal_runtime::Error) -> Self {
        Self::Grammar(error)
    }
}

impl From<sortal_tsdb::Error> for CommandError {
    fn from(error: sortal_tsdb::Error) -> Self {
        Self::Message(error.to_string())
    }
}

impl From<clap::Error> for CommandError {
    fn from(error: clap::Error) -> Self {
        Self::Usage(error)
    }
}
