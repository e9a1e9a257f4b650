//! A virtual profile is a folder whose file `virtual` names other profiles, one a line.

use std::path::{Path, PathBuf};

use sortal_grammar::MAX_INCLUDE_DEPTH;

use crate::source::read_whole;
use crate::{Error, Profile, Warnings};

impl Profile {
    /// The profile in a folder or, if that is a virtual one, those that it names.
    pub fn open_all(folder: &Path, warnings: &mut Warnings) -> Result<Vec<Self>, Error> {
        let mut profiles = Vec::new();
        gather(folder, 0, &mut Vec::new(), &mut profiles, warnings)?;
        Ok(profiles)
    }
}

fn gather(
    folder: &Path,
    depth: usize,
    seen: &mut Vec<PathBuf>,
    found: &mut Vec<Profile>,
    warnings: &mut Warnings,
) -> Result<(), Error> {
    let place = dunce::canonicalize(folder).map_err(|cause| Error::reading(folder, cause))?;
    let list = folder.join("virtual");
    seen.push(place.clone());
    if !list.is_file() {
        return Profile::open(folder).map(|profile| found.push(profile));
    } else if depth == MAX_INCLUDE_DEPTH {
        return Err(Error::reading(&list, format!("virtual profiles name each other more than {depth} deep")));
    }
    let (text, mut absent) = (read_whole(&list)?, Vec::new());
    for (line, number) in text.lines().zip(1..) {
        for name in names(line) {
            // A name starts from the home of all profiles, which is some folder above this one.
            let mut places = place.ancestors().skip(1).chain([&*place]).map(|home| home.join(name));
            let member = places.find(|member| member.join("relations").is_file() || member.join("virtual").is_file());
            let Some(member) = member else {
                absent.push(name);
                continue;
            };
            if dunce::canonicalize(&member).is_ok_and(|member| seen.contains(&member)) {
                warnings.at(&list, number, "this profile was named before, and is read only once");
            } else {
                gather(&member, depth + 1, seen, found, warnings)?;
            }
        }
    }
    // Published grammars name profiles that they may not distribute.
    if !absent.is_empty() {
        warnings.about(&list, format!("these profiles are not there, and are left out: {}", absent.join(", ")));
    }
    if found.is_empty() { Err(Error::reading(&list, "it names no profile that is there")) } else { Ok(()) }
}

/// Names usually stand between quotation marks, and `;` starts a comment.
fn names(line: &str) -> impl Iterator<Item = &str> {
    let names = line.split(';').next().unwrap_or_default().split('"');
    names.map(str::trim).filter(|name| !name.is_empty())
}
