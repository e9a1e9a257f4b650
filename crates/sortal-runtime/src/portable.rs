//! An image names its sources from the grammar's own folder, so it says nothing of its author's machine.

use std::path::{MAIN_SEPARATOR, Path};

use sortal_grammar::{Diagnostic, SourceFile};

/// The files and the warnings, without the grammar's folder in their paths.
pub fn relative(files: &[SourceFile], warnings: &[Diagnostic]) -> (Vec<SourceFile>, Vec<Diagnostic>) {
    let Some(folder) = folder(files) else { return (files.to_vec(), warnings.to_vec()) };
    let file = |file: &SourceFile| SourceFile {
        path: file.path.strip_prefix(folder).unwrap_or(&file.path).to_owned(),
        ..file.clone()
    };
    let prefix = format!("{}{MAIN_SEPARATOR}", folder.display());
    let warning = |warning: &Diagnostic| Diagnostic {
        message: warning.message.replace(&prefix, ""),
        help: warning.help.as_ref().map(|help| help.replace(&prefix, "")),
        ..warning.clone()
    };
    (files.iter().map(file).collect(), warnings.iter().map(warning).collect())
}

/// The deepest folder that holds all the files, and that none of them enters from outside. A later release compiles the
/// files again, and must then find one that is named as `../english/rules.tdl` or by its absolute path.
fn folder(files: &[SourceFile]) -> Option<&Path> {
    let main = files.first().map(|file| &file.path).filter(|path| path.is_absolute())?;
    let is_entered = |folder: &Path| {
        let [name, above] =
            [Some(folder), folder.parent()].map(|path| path.and_then(Path::file_name).unwrap_or_default().display());
        let ways = [format!("../{name}/"), format!("{above}/{name}/")];
        files.iter().any(|file| ways.iter().any(|way| sortal_text::mentions(&file.text, way)))
    };
    let mut folders = main.ancestors().skip(1).filter(|folder| folder.parent().is_some());
    folders.find(|folder| files.iter().all(|file| file.path.starts_with(folder)) && !is_entered(folder))
}
