//! The earlier grammar that `--since` names: a path, or else a revision of the Git repository that holds the grammar.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Arc;

use sortal_grammar::decode;
use sortal_runtime::{Error, Grammar, Leniency, plain_error};

pub fn load(name: &Path, present: &Grammar) -> Result<Grammar, Error> {
    let text = name.to_string_lossy();
    if name.exists() || text.starts_with("example:") {
        return Grammar::load_with(name, Leniency::Lenient);
    }
    let files = files_at(&text, present).map_err(|cause| {
        plain_error(format!("there is no file or folder `{text}`, and as a Git revision it will not do: {cause}"))
    })?;
    Grammar::from_files_with(files, Leniency::Lenient)
}

fn git(folder: &Path, arguments: &[&str]) -> Result<Vec<u8>, String> {
    let output = Command::new("git")
        .arg("-C")
        .arg(folder)
        .args(arguments)
        .output()
        .map_err(|cause| format!("cannot run git: {cause}"))?;
    let complaint = String::from_utf8_lossy(&output.stderr);
    let complaint = complaint.lines().next().unwrap_or("the grammar's repository has no such commit");
    if output.status.success() { Ok(output.stdout) } else { Err(complaint.trim_start_matches("fatal: ").to_owned()) }
}

/// The grammar's files, with those that have changed since the revision as they were. Nothing is checked out.
fn files_at(revision: &str, present: &Grammar) -> Result<Vec<(PathBuf, Arc<str>)>, String> {
    let mut files: Vec<_> =
        present.compiled().sources().files().iter().map(|file| (file.path.clone(), file.text.clone())).collect();
    let main = files[0].0.clone();
    let folder = main
        .parent()
        .filter(|_| main.is_absolute())
        .ok_or("the grammar is an image or an example, and lies in no repository")?;
    let line =
        |arguments: &[&str]| git(folder, arguments).map(|bytes| String::from_utf8_lossy(&bytes).trim_end().to_owned());
    let commit = line(&["rev-parse", "--verify", "--quiet", "--end-of-options", &format!("{revision}^{{commit}}")])?;
    let top = folder.ancestors().nth(line(&["rev-parse", "--show-cdup"])?.matches("..").count()).unwrap_or(folder);
    let changed = git(top, &["diff", "--name-only", "--no-renames", "--diff-filter=DMT", "-z", &commit, "--"])?;
    for name in String::from_utf8_lossy(&changed).split_terminator('\0') {
        let path = top.join(name);
        // The earlier grammar may have read a file that the present one does not.
        if files
            .iter()
            .any(|(known, _)| *known == path || path.extension().is_some_and(|own| known.extension() == Some(own)))
        {
            let bytes = git(top, &["cat-file", "blob", &format!("{commit}:{name}")])?;
            // The repository has only a pointer to a file that Git LFS keeps, such as a ranking model.
            if bytes.starts_with(b"version https://git-lfs") {
                continue;
            }
            let text: Arc<str> = decode(&bytes).unwrap_or_else(|_| String::from_utf8_lossy(&bytes).into_owned()).into();
            match files.iter_mut().find(|(known, _)| *known == path) {
                Some((_, own)) => *own = text,
                None => files.push((path, text)),
            }
        }
    }
    Ok(files)
}
