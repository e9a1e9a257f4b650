//! The gold trees of treebanked profiles.

use std::path::PathBuf;

use sortal_tsdb::{Extent, Profile, Run, Warnings};

use crate::{CommandError, output};

/// A sentence with the reading that its annotator chose.
pub struct GoldItem {
    /// The profile's name and the item's id.
    pub name: String,
    pub input: String,
    pub skeleton: String,
    pub mrs: Option<String>,
}

/// A profile without any gold tree gets a warning, and it is an error if none has one.
pub fn read(folders: &[PathBuf]) -> Result<Vec<GoldItem>, CommandError> {
    let (mut found, mut warnings) = (Vec::new(), Warnings::default());
    for folder in folders {
        let before = found.len();
        for profile in Profile::open_all(folder, &mut warnings)? {
            let mut run = Run::read(std::slice::from_ref(&profile), &mut warnings)?;
            let name = folder.file_name().unwrap_or_default().to_string_lossy();
            for item in profile.items()? {
                let chosen = run.take(&item).filter(|analyses| analyses.extent == Extent::Preferred);
                let Some(reading) = chosen.and_then(|analyses| analyses.readings.into_iter().next()) else { continue };
                let (name, skeleton) = (format!("{name}/{}", item.id), reading.derivation.unwrap_or_default());
                found.push(GoldItem { name, input: item.input, skeleton, mrs: reading.mrs });
            }
        }
        if found.len() == before {
            output::note(&output::printable(&format!("warning: {} has no gold tree", folder.display())));
        }
    }
    warnings.messages().iter().for_each(|warning| output::note(&format!("warning: {}", output::printable(warning))));
    if found.is_empty() {
        let cause =
            "there are no gold trees: a treebank names the chosen result of each item in its table `preference`";
        return Err(CommandError::Message(cause.to_owned()));
    }
    Ok(found)
}
