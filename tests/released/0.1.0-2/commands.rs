//! Runs the command lines of `commands.jsonl`, in order. Never edit either: see the README above this folder.
//!
//! Each line has what to `run`, which must succeed, and the texts that the release's standard output `has`.

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::Value;

#[test]
fn every_command_line_still_works() {
    let (folder, mut waiting) = (tempfile::tempdir().unwrap(), vec![Path::new("").to_owned()]);
    let stored = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/released/0.1.0-2/stored");
    while let Some(name) = waiting.pop() {
        if let Ok(entries) = stored.join(&name).read_dir() {
            fs::create_dir_all(folder.path().join(&name)).unwrap();
            waiting.extend(entries.map(|entry| name.join(entry.unwrap().file_name())));
        } else {
            fs::copy(stored.join(&name), folder.path().join(&name)).unwrap();
        }
    }
    for line in include_str!("commands.jsonl").lines() {
        let pinned: Value = serde_json::from_str(line).unwrap();
        let [run, has] = ["run", "has"].map(|key| pinned[key].as_array().unwrap().iter().flat_map(Value::as_str));
        let mut command = Command::new(env!("CARGO_BIN_EXE_sortal"));
        let output = command.args(run).current_dir(&folder).env("SORTAL_CACHE", "off").output().unwrap();
        let [out, err] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
        let report = format!("pinned: {line}\nstandard output: {out}\nstandard error: {err}");
        assert!(output.status.success() && has.into_iter().all(|text| out.contains(text)), "{report}");
    }
}
