//! Most tests add a few lines to one small grammar.

mod configuration;
mod files;
mod leniency;
mod limits;
mod meaning_faults;
mod model;
mod notation;
mod slips;
mod syntax_faults;
#[path = "../../../../tests/text_forms.rs"]
mod text_forms;
mod warnings;

use std::fmt::Write;
use std::path::Path;

use sortal_grammar::{Diagnostic, Grammar, Location, Sources};
use sortal_structures::{Heap, LocalStrings, Structure};

const CONFIG: &str = "grammar-top := \"top.tdl\".\north-path := ORTH.\nparsing-roots := root.\n";

const TOP: &str = r#":begin :type. :include "base". :include "types". :end :type.
:begin :instance :status lex-entry. :include "words". :end :instance.
:begin :instance :status rule. :include "rules". :end :instance.
:begin :instance :status lex-rule. :include "affixes". :end :instance.
:begin :instance. root := sign. :include "instances". :end :instance.
"#;

const BASE: &str = "string := *top*.
list := *top*.
null := list.
cons := list & [ FIRST *top*, REST list ].
diff-list := *top* & [ LIST list, LAST list ].
case := *top*. nom := case. acc := case.
head := *top*.
noun := head & [ CASE case ].
verb := head.
sign := *top* & [ ORTH list, HEAD head, ARGS list, ANY *top*, MORE *top* ].
subject := sign &
  [ HEAD noun & [ CASE nom ] ].
object := sign &
  [ HEAD.CASE acc ].
";

type Files<'a> = [(&'a str, &'a str)];

/// The small grammar's files, with some replaced or added. `settings` go at the end of its configuration.
fn files(changes: &Files) -> Vec<(String, String)> {
    let empty = ["settings", "types", "words", "rules", "affixes", "instances"].map(|name| (name, ""));
    let config = format!("{CONFIG}:include \"settings\".\n");
    let standard = [("config", &*config), ("top", TOP), ("base", BASE)];
    let unchanged = standard.iter().chain(&empty).filter(|file| changes.iter().all(|change| change.0 != file.0));
    let path = |name: &str| if name.contains('.') { name.to_owned() } else { format!("{name}.tdl") };
    changes.iter().chain(unchanged).map(|(name, text)| (path(name), (*text).to_owned())).collect()
}

/// The grammar, and all that `check` says of it.
fn load(changes: &Files) -> (Option<Grammar>, String) {
    let mut sources = Sources::bundled(files(changes));
    let (grammar, mut diagnostics) = sortal_tdl::load(Path::new("config.tdl"), &mut sources);
    assert_eq!(grammar.is_none(), diagnostics.iter().any(Diagnostic::is_fatal));
    diagnostics.extend(grammar.iter().flat_map(sortal_tdl::lints));

    let place = |at: Location| format!("{}:{}:{}", sources.file(at.file).path.display(), at.line, at.column);
    let mut text = String::new();
    for Diagnostic { severity, location, message, related, help } in diagnostics {
        writeln!(text, "{severity:?} {}: {message}", location.map(place).unwrap_or_default()).unwrap();
        related.into_iter().for_each(|(at, note)| writeln!(text, "  {}: {note}", place(at)).unwrap());
        help.into_iter().for_each(|help| writeln!(text, "  help: {help}").unwrap());
    }
    (grammar, text)
}

fn messages(changes: &Files) -> String {
    load(changes).1
}

/// A grammar about which there is nothing to say.
#[track_caller]
fn clean(changes: &Files) -> Grammar {
    let (grammar, messages) = load(changes);
    assert_eq!(messages, "");
    grammar.unwrap()
}

#[track_caller]
fn describe(grammar: &Grammar, description: &str) -> Structure {
    sortal_tdl::describe(grammar, description, &mut LocalStrings::default()).unwrap()
}

/// Asserts that two descriptions mean the same.
#[track_caller]
fn same(grammar: &Grammar, a: &str, b: &str) {
    let graph = |text| Heap::default().graph_of(&grammar.signature, &describe(grammar, text));
    assert_eq!(graph(a), graph(b), "{a} and {b}");
}

/// A test of everything that is said about the small grammar with some files changed.
macro_rules! snapshot {
    ($name:ident, $($file:literal: $text:expr,)+ => $expected:expr) => {
        #[test]
        fn $name() {
            $expected.assert_eq(&crate::messages(&[$(($file, &$text)),+]));
        }
    };
}
use snapshot;
