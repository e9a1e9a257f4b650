//! Runs the executables in a folder of their own, with a cache of their own.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

pub const SORTAL: &str = env!("CARGO_BIN_EXE_sortal");
pub const SORTAL_ACE: &str = env!("CARGO_BIN_EXE_sortal-ace");

/// Holds a copy of the English example, in the folder `english`.
pub struct Sandbox(TempDir);

#[derive(Debug)]
pub struct Finished {
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Sandbox {
    pub fn new() -> Self {
        let sandbox = Self(tempfile::Builder::new().prefix("sortal tést ").tempdir().unwrap());
        for file in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples/english")).unwrap() {
            let file = file.unwrap();
            sandbox.write(&format!("english/{}", file.file_name().display()), fs::read(file.path()).unwrap());
        }
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn append(&self, name: &str, text: &str) {
        self.write(name, [&self.read(name)[..], text.as_bytes(), b"\n"].concat());
    }

    pub fn edit(&self, name: &str, old: &str, new: &str) {
        let text = String::from_utf8(self.read(name)).unwrap();
        assert!(text.contains(old), "{name} lacks {old}");
        self.write(name, text.replace(old, new));
    }

    /// The files of a folder, in order.
    pub fn list(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).into_iter().flatten();
        let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    pub fn command(&self, program: &str, arguments: &[&str]) -> Command {
        let mut command = Command::new(program);
        command.args(arguments).current_dir(self.0.path()).env("SORTAL_CACHE", self.path("cache"));
        command.env_remove("SORTAL_JOBS").env_remove("CLICOLOR_FORCE");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn sortal(&self, arguments: &[&str]) -> Finished {
        run(&mut self.command(SORTAL, arguments), "")
    }

    /// The records of `sortal parse --format json`, which must succeed.
    pub fn parse(&self, arguments: &[&str], input: impl AsRef<[u8]>) -> Vec<Value> {
        run(self.command(SORTAL, &["parse", "--format", "json"]).args(arguments), input).succeeded().json()
    }

    pub fn status(&self, grammar: &str, sentence: &str) -> Value {
        self.parse(&[grammar, sentence], "")[0]["status"].clone()
    }
}

pub fn run(command: &mut Command, input: impl AsRef<[u8]>) -> Finished {
    let mut child = command.spawn().unwrap();
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref().to_vec());
    // The child may end without reading it.
    std::thread::spawn(move || stdin.write_all(&input));
    finish(child)
}

pub fn finish(child: Child) -> Finished {
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Finished { status: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
}

impl Finished {
    #[track_caller]
    pub fn succeeded(self) -> Self {
        assert_eq!(self.status, Some(0), "{self:?}");
        self
    }

    #[track_caller]
    pub fn failed(self, status: i32, message: &str) {
        assert!(self.status == Some(status) && self.err.contains(message), "{self:?}");
    }

    pub fn json(&self) -> Vec<Value> {
        self.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

/// A running `sortal parse --format json`, asked one sentence at a time.
pub struct Dialogue {
    pub child: Child,
    pub answers: BufReader<ChildStdout>,
}

impl Dialogue {
    pub fn start(sandbox: &Sandbox, arguments: &[&str]) -> Self {
        let mut child = sandbox.command(SORTAL, &["parse", "--format", "json"]).args(arguments).spawn().unwrap();
        Self { answers: BufReader::new(child.stdout.take().unwrap()), child }
    }

    pub fn ask(&mut self, sentence: &str) -> Value {
        writeln!(self.child.stdin.as_ref().unwrap(), "{sentence}").unwrap();
        self.next()
    }

    pub fn next(&mut self) -> Value {
        serde_json::from_str(&(&mut self.answers).lines().next().unwrap().unwrap()).unwrap()
    }
}

/// One key of each record.
pub fn column(records: &[Value], key: &str) -> Vec<Value> {
    records.iter().map(|record| record[key].clone()).collect()
}
