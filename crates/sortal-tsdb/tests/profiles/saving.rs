use std::fs;
use std::path::Path;

use sortal_tsdb::{Error, Profile, Reading, Row, Suite, Writer};

use crate::{RELATIONS, profile, write};

fn save(path: &Path, suite: &Suite, mrs: &str) -> Result<Writer, Error> {
    let mut writer = Writer::new(path, suite)?;
    let flags = Reading { structure: Some("beef".into()), ..Reading::default() }.flags(0.5, 1.0);
    writer.append("parse", &Row::default().with("parse-id", 7).with("i-id", suite.items[0].id).with("readings", 1))?;
    writer.append("result", &Row::default().with("parse-id", 7).with("mrs", mrs).with("flags", flags))?;
    Ok(writer)
}

fn saved(path: &Path, suite: &Suite) -> Reading {
    crate::run(&[Profile::open(path).unwrap()]).unwrap().take(&suite.items[0]).unwrap().readings.remove(0)
}

fn names(folder: &Path) -> Vec<String> {
    let mut names: Vec<_> =
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn text_comes_back_as_it_was_saved() {
    let folder = tempfile::tempdir().unwrap();
    write(folder.path(), &[("suite", "a@b \\s \"c\" \\\n*d")]);
    let suite = crate::read(&folder.path().join("suite")).unwrap();
    let path = folder.path().join("runs/first");
    for (gzip, file) in [(true, "result.gz"), (false, "result")] {
        save(&path, &suite, "@\\n\n").unwrap().finish(gzip).unwrap();
        assert_eq!(crate::read(&path).unwrap().items, suite.items);
        assert_eq!(
            saved(&path, &suite),
            Reading { derivation: None, mrs: Some("@\\n\n".into()), structure: Some("beef".into()) }
        );
        assert_eq!(names(&path).into_iter().filter(|name| name.starts_with("result")).collect::<Vec<_>>(), [file]);
    }
}

#[test]
fn the_old_profile_stays_until_the_new_one_is_whole() {
    let (source, folder) = (profile(&[("item", "1@1@a")]), tempfile::tempdir().unwrap());
    let (suite, path) = (crate::read(source.path()).unwrap(), folder.path().join("run"));
    save(&path, &suite, "old").unwrap().finish(false).unwrap();
    drop(save(&path, &suite, "abandoned").unwrap());
    let failing = save(&path, &suite, "failed").unwrap();
    fs::write(source.path().join("phenomenon.gz"), b"\x1f\x8b damaged").unwrap();
    assert!(failing.finish(false).is_err());
    assert_eq!(saved(&path, &suite).mrs.unwrap(), "old");
    assert_eq!(names(folder.path()), ["run"]);
}

#[test]
fn a_skeleton_can_be_filled_in_place_and_keeps_its_own_tables() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("suite");
    write(&path, &[("relations", RELATIONS), ("item.gz", "5@1@a\n"), ("phenomenon", "1@case\n")]);
    let suite = crate::read(&path).unwrap();
    save(&path, &suite, "new").unwrap().finish(false).unwrap();
    assert_eq!(saved(&path, &suite).mrs.unwrap(), "new");
    assert_eq!(fs::read_to_string(path.join("phenomenon")).unwrap(), "1@case\n");
    assert_eq!(names(folder.path()), ["suite"]);
}

#[test]
fn nothing_is_replaced_that_a_run_cannot_make_again() {
    let source = profile(&[("item", "1@1@a")]);
    let suite = crate::read(source.path()).unwrap();
    let cases: [(&[_], _); 5] = [
        (&[("notes.txt", "mine")], "neither empty nor a profile"),
        (&[("relations", RELATIONS), ("notes.txt", "mine")], "`notes.txt` is no part of the profile"),
        (&[("relations", RELATIONS), ("preference.gz", "1@1@0")], "is a treebank"),
        (&[("relations", RELATIONS), ("item", "1@1@b")], "the skeleton of another suite"),
        (&[("relations", RELATIONS), ("item", "1@1@b"), ("parse", "\u{feff}\r\n")], "the skeleton of another suite"),
    ];
    for (files, expected) in cases {
        let folder = tempfile::tempdir().unwrap();
        let early = Writer::new(folder.path(), &suite).unwrap();
        write(folder.path(), files);
        for error in [Writer::new(folder.path(), &suite).unwrap_err(), early.finish(false).unwrap_err()] {
            assert!(error.to_string().contains(expected), "{error}");
        }
        assert_eq!(names(folder.path()).len(), files.len());
    }
}
