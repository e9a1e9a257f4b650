//! Finding the grammar that a path names.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use sortal_grammar::{Diagnostic, Formalism, Location, Sources};
use sortal_order::Order;

use crate::embedded::EXAMPLES;
use crate::{Error, image};

const EXAMPLE_PREFIX: &str = "example:";
/// Where a folder may have an LKB script.
const SCRIPTS: [&str; 2] = ["script", "lkb/script"];

pub enum Located {
    /// The absolute path of a configuration, a script or an ALE file.
    Source(PathBuf),
    /// The same, as a path in [`EXAMPLES`].
    Example(PathBuf),
    Image(File),
}

pub fn locate(path: &Path) -> Result<Located, Error> {
    if let Some(name) = path.to_str().and_then(|path| path.strip_prefix(EXAMPLE_PREFIX)) {
        return example(name).map(Located::Example).ok_or_else(|| {
            Error::new(format!("there is no example `{name}`; the examples are {}", example_names().join(", ")))
        });
    }
    let unreadable = |cause| Error::file("read", path, cause);
    if path.is_dir() {
        let mut files = Vec::new();
        for entry in fs::read_dir(path).map_err(unreadable)?.flatten() {
            files.extend([entry.path().join("config.tdl"), entry.path()].into_iter().filter(|file| file.is_file()));
        }
        files.retain(|file| !file.ends_with("script"));
        files.extend(SCRIPTS.map(|name| path.join(name)).into_iter().filter(|file| is_script(file)));
        return match candidates(path, files).as_slice() {
            [file] => locate(file),
            [] => Err(Error::new(format!("{} holds no config.tdl, no LKB script and no .pl file", path.display()))),
            several => {
                let names: Vec<_> = several.iter().map(|file| file.display().to_string()).collect();
                Err(Error::new(format!("name one of the grammars in {}: {}", path.display(), names.join(", "))))
            }
        };
    }

    match fs::metadata(path) {
        Err(cause) => return Err(unreadable(cause).with_help(what_to_name(path))),
        // A grammar is opened more than once, and its other files lie beside it.
        Ok(metadata) if !metadata.is_file() => return Err(Error::file("read", path, "it is not a regular file")),
        Ok(_) => {}
    }
    let file = File::open(path).map_err(unreadable)?;
    let mut start = Vec::new();
    (&file).take(256).read_to_end(&mut start).map_err(unreadable)?;
    if start.starts_with(image::MAGIC) {
        return Ok(Located::Image(file));
    }
    if !has_source_extension(path) && (start.contains(&0) || image::MAGIC.starts_with(&start)) {
        let cause = match start.is_empty() {
            true => "it is empty",
            false => "it is a damaged image, or one of another program, such as ACE; name the grammar's source instead",
        };
        return Err(Error::file("read", path, cause));
    }
    // A grammar's `..` must lead where the file system says, so the folder is named without links.
    let absolute = std::path::absolute(path).map_err(unreadable)?;
    let folder = dunce::canonicalize(absolute.parent().unwrap_or(&absolute)).map_err(unreadable)?;
    Ok(Located::Source(folder.join(absolute.file_name().unwrap_or_default())))
}

/// A file of that name may also be a shell script.
fn is_script(path: &Path) -> bool {
    let mut sources = Sources::on_disk();
    // A file that does not decode still has its text.
    path.is_file().then(|| sources.read(path));
    sources.files().first().is_some_and(|file| sortal_lkb::is_script(&file.text))
}

/// Help with a path that leads nowhere.
fn what_to_name(path: &Path) -> String {
    match path.to_str().filter(|name| example_names().contains(name)) {
        Some(name) => format!("the built-in example is `{EXAMPLE_PREFIX}{name}`"),
        None => {
            "a grammar is wanted here: a config.tdl, an LKB script, an ALE file (.pl), an image, or a folder with one"
                .to_owned()
        }
    }
}

/// The one error for a grammar that did not load because it is written for TRALE, whose types stand in a file of their
/// own. A TRALE construct in a grammar that is otherwise ALE's keeps its own error.
pub fn trale(main: &Path, sources: &mut Sources) -> Option<Diagnostic> {
    let file = sources.read(main).ok()?;
    let beside = sources.read(&sources.beside(file, "signature")).ok().filter(|_| formalism(main) == Formalism::Ale);
    let marks = ["type_hierarchy", ":-tree_extensions.", "signature("];
    let mark = |file| {
        let is_mark = |line: &str| marks.iter().any(|mark| line.replace(' ', "").starts_with(mark));
        let line = sources.file(file).text.lines().position(is_mark)?;
        Some(Location { file, line: line as u32 + 1, column: 1 })
    };
    let error =
        Diagnostic::error(mark(file).or_else(|| mark(beside?))?, "this is a TRALE grammar, which Sortal does not read");
    let help = "run it with TRALE, or write it in ALE: the signature as `sub` and `intro`, `*>` as `cons`, and `~~>` as `--->`";
    Some(error.with_help(help.to_owned()))
}

pub fn formalism(path: &Path) -> Formalism {
    if has_extension(path, "pl") || has_extension(path, "ale") { Formalism::Ale } else { Formalism::Tdl }
}

pub fn has_source_extension(path: &Path) -> bool {
    has_extension(path, "tdl") || formalism(path) == Formalism::Ale
}

fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}

/// The likeliest grammars of a folder, given the files in it and below it.
fn candidates(folder: &Path, mut files: Vec<PathBuf>) -> Vec<PathBuf> {
    files.order();
    let has_script = SCRIPTS.iter().any(|name| files.contains(&folder.join(name)));
    let kinds: [&dyn Fn(&Path) -> bool; 6] = [
        &|file| file == folder.join("ace/config.tdl"),
        &|file| file == folder.join("config.tdl"),
        &|file| file.parent() == Some(folder) && formalism(file) == Formalism::Ale && !has_script,
        &|file| file.ends_with("config.tdl") && file.ancestors().nth(2) == Some(folder),
        &|file| file == folder.join(SCRIPTS[0]),
        &|file| file == folder.join(SCRIPTS[1]),
    ];
    let of_kind = |kind: &dyn Fn(&Path) -> bool| files.iter().filter(|file| kind(file)).cloned().collect::<Vec<_>>();
    kinds.into_iter().map(of_kind).find(|found| !found.is_empty()).unwrap_or_default()
}

fn example(name: &str) -> Option<PathBuf> {
    let files: Vec<PathBuf> = EXAMPLES.iter().map(|(path, _)| path.into()).collect();
    let named = [PathBuf::from(name), format!("{name}.pl").into()].into_iter().find(|path| files.contains(path));
    named.or_else(|| <[PathBuf; 1]>::try_from(candidates(Path::new(name), files)).ok().map(|[only]| only))
}

/// The shortest name of each example.
pub fn example_names() -> Vec<&'static str> {
    let first_parts = EXAMPLES.iter().filter_map(|(path, _)| path.split('/').next());
    let mut names: Vec<_> = first_parts.map(|name| name.strip_suffix(".pl").unwrap_or(name)).collect();
    names.retain(|name| !name.ends_with(".txt") && example(name).is_some());
    names.dedup();
    names
}

/// The name and the text of each file of an example: those in its folder, or those that bear its name.
pub fn example_files(name: &str) -> Vec<(&'static str, &'static str)> {
    let own = |&(path, text): &(&'static str, &'static str)| match path.strip_prefix(name)?.split_at_checked(1)? {
        ("/", file) => Some((file, text)),
        (".", _) => Some((path, text)),
        _ => None,
    };
    EXAMPLES.iter().filter_map(own).collect()
}
