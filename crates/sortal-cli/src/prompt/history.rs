//! The lines of earlier sessions. They are kept beside the cache, and nothing is lost if that fails.

use std::fs::{self, OpenOptions};
use std::io::Write;
use std::path::PathBuf;

use rustyline::DefaultEditor;
use rustyline::config::Configurer;

const MAX_LINES: usize = 1000;

pub struct History(Option<PathBuf>);

impl History {
    pub fn open(editor: &mut DefaultEditor) -> Self {
        let folder = sortal_runtime::cache_folder().filter(|folder| fs::create_dir_all(folder).is_ok());
        let path = folder.map(|folder| folder.join("history.txt"));
        let text = path.as_ref().and_then(|path| fs::read_to_string(path).ok()).unwrap_or_default();
        let lines: Vec<&str> = text.lines().collect();
        let kept = &lines[lines.len().saturating_sub(MAX_LINES)..];
        editor.set_max_history_size(MAX_LINES).ok();
        kept.iter().for_each(|line| drop(editor.add_history_entry(*line)));
        if let Some(path) = path.as_ref().filter(|_| lines.len() > 2 * MAX_LINES) {
            fs::write(path, kept.join("\n") + "\n").ok();
        }
        Self(path)
    }

    /// Each line is written at once, so several sessions can share the file.
    pub fn add(&self, editor: &mut DefaultEditor, line: &str) {
        let is_new = editor.add_history_entry(line).unwrap_or(false);
        if let Some(path) = self.0.as_ref().filter(|_| is_new) {
            let mut options = OpenOptions::new();
            #[cfg(unix)]
            std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
            let file = options.create(true).append(true).open(path);
            file.and_then(|mut file| file.write_all(format!("{line}\n").as_bytes())).ok();
        }
    }
}
