//! Runs the command lines of `commands.jsonl`, in order. Never edit either: see the README above this folder.
//!
//! Each line has what to `run`, any `input`, and what release 0.1.0 answered: the exit `status`, the `json` lines of
//! standard output, the `notes` on standard error, and text that standard output `has`. An object may gain keys.
//! `"<string>"` and `"<number>"` stand for any such value. A list that starts with `"<includes>"` may have other items.

use std::fs;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};

use serde_json::Value;

fn fits(pinned: &Value, found: &Value) -> bool {
    match (pinned, found) {
        (Value::Object(pinned), Value::Object(found)) => {
            pinned.iter().all(|(key, pinned)| found.get(key).is_some_and(|found| fits(pinned, found)))
        }
        (Value::Array(pinned), Value::Array(found)) if pinned.first().is_some_and(|first| first == "<includes>") => {
            pinned[1..].iter().all(|pinned| found.iter().any(|found| fits(pinned, found)))
        }
        (Value::Array(pinned), Value::Array(found)) => {
            pinned.len() == found.len() && pinned.iter().zip(found).all(|(pinned, found)| fits(pinned, found))
        }
        (_, Value::String(_)) if pinned == "<string>" => true,
        (_, Value::Number(_)) if pinned == "<number>" => true,
        _ => pinned == found,
    }
}

fn copy(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        if entry.path().is_dir() {
            copy(&entry.path(), &to.join(entry.file_name()));
        } else {
            fs::copy(entry.path(), to.join(entry.file_name())).unwrap();
        }
    }
}

fn strings(list: &Value) -> impl Iterator<Item = &str> {
    list.as_array().into_iter().flatten().map(|item| item.as_str().unwrap())
}

#[test]
fn every_command_line_still_works() {
    let folder = tempfile::tempdir().unwrap();
    copy(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/released/0.1.0/stored"), folder.path());
    for line in include_str!("commands.jsonl").lines() {
        let pinned: Value = serde_json::from_str(line).unwrap();
        let input = folder.path().join("input");
        fs::write(&input, pinned["input"].as_str().unwrap_or_default()).unwrap();
        let is_ace = pinned["run"][0] == "sortal-ace";
        let mut command =
            Command::new(if is_ace { env!("CARGO_BIN_EXE_sortal-ace") } else { env!("CARGO_BIN_EXE_sortal") });
        command.args(strings(&pinned["run"]).skip(1)).current_dir(&folder).stdin(fs::File::open(input).unwrap());
        command.env("SORTAL_CACHE", folder.path().join("cache")).env("SORTAL_JOBS", "2").env("NO_COLOR", "1");
        let output = command.output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        let report = format!("pinned: {line}\nstandard output: {out}\nstandard error: {err}");
        assert_eq!(Value::from(output.status.code()), pinned["status"], "{report}");
        assert!(strings(&pinned["has"]).all(|text| out.contains(text)), "{report}");
        for (key, text) in [("json", &out), ("notes", &err)] {
            let lines = text.lines().map(|line| serde_json::from_str(line).unwrap_or(Value::Null)).collect();
            assert!(pinned.get(key).is_none_or(|pinned| fits(pinned, &lines)), "{report}");
        }
    }
}

#[test]
fn the_workbench_takes_its_options_and_names_its_address() {
    let line = "serve example:paper --port 0 --start phrase --timeout 9 --max-memory 99 --max-words 9 --yy";
    let (reader, writer) = std::io::pipe().unwrap();
    let mut server = Command::new(env!("CARGO_BIN_EXE_sortal"))
        .args(line.split(' '))
        .env("SORTAL_CACHE", "off")
        .stdin(Stdio::null())
        .stdout(writer.try_clone().unwrap())
        .stderr(writer)
        .spawn()
        .unwrap();
    let address = BufReader::new(reader).lines().map(Result::unwrap).find(|line| line.contains("http://"));
    server.kill().unwrap();
    server.wait().unwrap();
    assert!(address.is_some());
}
