//! A progress bar, which appears once a run has taken a while.

use std::io::{IsTerminal, stderr, stdin, stdout};
use std::path::Path;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

use crate::input;

const DELAY: Duration = Duration::from_secs(1);

pub struct Progress {
    /// Absent if nobody is watching, or if somebody is typing the sentences.
    bar: Option<ProgressBar>,
    began: Instant,
    /// What an input is called that had a result.
    success: &'static str,
}

impl Progress {
    /// For `given` sentences if there are any, else for the lines of a file or of standard input.
    pub fn new(file: Option<&Path>, given: usize) -> Self {
        Self::counting("sentences", "parsed", file, given, true)
    }

    /// The same for meanings, whose number the lines of a file do not tell.
    pub fn of_meanings(file: Option<&Path>, given: usize) -> Self {
        Self::counting("meanings", "generated", file, given, false)
    }

    fn counting(
        inputs: &'static str,
        success: &'static str,
        file: Option<&Path>,
        given: usize,
        are_lines: bool,
    ) -> Self {
        let typed = given == 0 && file.is_none_or(|file| file == Path::new("-")) && stdin().is_terminal();
        let bar = (stderr().is_terminal() && !typed && given != 1).then(|| {
            let bar = ProgressBar::hidden().with_finish(ProgressFinish::AndClear);
            bar.set_prefix(inputs);
            bar.set_style(style("{spinner} {human_pos} {prefix}, {msg} ({elapsed})"));
            if given > 0 {
                set_total(&bar, given);
            } else if let Some(file) = file.filter(|file| are_lines && file.is_file()).map(Path::to_owned) {
                let bar = bar.downgrade();
                std::thread::spawn(move || {
                    let total = input::lines(Some(&file), None).ok()?.count();
                    bar.upgrade().map(|bar| set_total(&bar, total))
                });
            }
            bar
        });
        Self { bar, began: Instant::now(), success }
    }

    /// Counts an input, and keeps the bar out of the way of `print`.
    pub fn advance<R>(&self, successes: usize, print: impl FnOnce() -> R) -> R {
        let Some(bar) = &self.bar else { return print() };
        if bar.is_hidden() && self.began.elapsed() > DELAY {
            bar.set_draw_target(ProgressDrawTarget::stderr());
        }
        bar.inc(1);
        bar.set_message(format!("{successes} {}", self.success));
        if stdout().is_terminal() { bar.suspend(print) } else { print() }
    }
}

fn set_total(bar: &ProgressBar, total: usize) {
    bar.set_length(total as u64);
    bar.set_style(style("{wide_bar} {human_pos}/{human_len} {prefix}, {msg} ({eta} left)"));
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).expect("the templates above are well-formed")
}
