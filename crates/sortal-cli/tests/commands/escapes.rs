//! Control characters in grammars, sentences, arguments and the names of files never reach a terminal.

use crate::support::{SORTAL, Sandbox, run};

/// The first would turn text purple and make it blink, which no style of ours does. The second is one character.
const ESCAPES: &str = "\x1b[35;5m\u{9b}2J";

#[test]
fn every_command_shows_them_as_text() {
    let sandbox = Sandbox::new();
    let grammar = "bot sub [s, 't@']. 'r@' rule 't@' ===> cat> s. q rule s ===> cat> 't@'. 'w@' ---> s. a ---> s.";
    sandbox.write("names.pl", grammar.replace('@', ESCAPES));
    sandbox.write("faulty.pl", "bot sub [s]. a ---> 'nowhere@'.".replace('@', ESCAPES));
    sandbox.write("suite.txt", format!("*w{ESCAPES}\n"));
    let commands = [
        "check names.pl",
        "check faulty.pl",
        "check absent@.pl",
        "parse names.pl w@ --stats --show tree,derivation,structure",
        "parse names.pl --input absent@.txt",
        "parse names.pl a --start 'nowhere@'",
        "why names.pl x@",
        "why names.pl a --rule r@",
        "trace names.pl w@",
        "unify names.pl 't@' s",
        "code names.pl",
        "test names.pl suite.txt",
        "compile names.pl -o absent@/image",
    ];
    for (command, colours) in commands.into_iter().flat_map(|command| [(command, "0"), (command, "1")]) {
        let arguments = command.split(' ').map(|argument| argument.replace('@', ESCAPES));
        let finished = run(sandbox.command(SORTAL, &[]).args(arguments).env("CLICOLOR_FORCE", colours), "");
        let all = finished.out + &finished.err;
        assert!(all.contains("2J") && !all.contains("\x1b[35;5m") && !all.contains('\u{9b}'), "{command}: {all:?}");
    }
}

#[test]
fn json_keeps_their_values() {
    let finished = Sandbox::new().sortal(&["parse", "example:english", "--format", "json", ESCAPES]).succeeded();
    assert!(!finished.out.trim_end().contains(char::is_control));
    assert_eq!(finished.json()[0]["input"], ESCAPES);
}
