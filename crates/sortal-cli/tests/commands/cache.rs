use std::fs;

use crate::support::{SORTAL, Sandbox, finish, run};

/// Each image in the cache, with the time at which it was written.
fn images(sandbox: &Sandbox) -> Vec<(String, std::time::SystemTime)> {
    let names = sandbox.list("cache").into_iter().filter(|name| name.ends_with(".sortal-image"));
    names
        .map(|name| format!("cache/{name}"))
        .map(|name| (name.clone(), fs::metadata(sandbox.path(&name)).unwrap().modified().unwrap()))
        .collect()
}

#[test]
fn a_grammar_is_compiled_once() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.status("english", "Dogs bark"), "parsed");
    // A time that no new image would get.
    let image = fs::File::options().write(true).open(sandbox.path(&images(&sandbox)[0].0)).unwrap();
    image.set_modified(std::time::UNIX_EPOCH + std::time::Duration::from_secs(1 << 30)).unwrap();
    let before = images(&sandbox);
    sandbox.write("english/lexicon.tdl", sandbox.read("english/lexicon.tdl"));
    assert_eq!(sandbox.status("english/config.tdl", "Dogs bark"), "parsed");
    assert_eq!(images(&sandbox), before);
}

#[test]
fn an_edit_is_noticed_even_if_it_keeps_the_size_and_the_time() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.status("english", "the hog barks"), "unknown-words");
    let lexicon = sandbox.path("english/lexicon.tdl");
    let time = fs::metadata(&lexicon).unwrap().modified().unwrap();
    sandbox.edit("english/lexicon.tdl", "\"dog\"", "\"hog\"");
    fs::File::options().write(true).open(&lexicon).unwrap().set_modified(time).unwrap();
    assert_eq!(sandbox.status("english", "the hog barks"), "parsed");

    sandbox.edit("english/tokenizer.rpp", "![.,", "![#.,");
    assert_eq!(sandbox.status("english", "the hog barks#"), "parsed");
    fs::remove_file(lexicon).unwrap();
    sandbox.sortal(&["parse", "english", "the hog barks"]).failed(1, "lexicon");
}

#[test]
fn a_damaged_entry_is_rebuilt() {
    let sandbox = Sandbox::new();
    sandbox.status("english", "Dogs bark");
    let image = images(&sandbox).remove(0).0;
    let whole = sandbox.read(&image);
    for name in sandbox.list("cache").into_iter().map(|name| format!("cache/{name}")) {
        let bytes = sandbox.read(&name);
        let flipped = |place: usize| [&bytes[..place], &[bytes[place] ^ 1], &bytes[place + 1..]].concat();
        let middle = bytes.len() / 2;
        // Nothing but a checksum can notice the change at an image's end.
        for damaged in [&flipped(middle)[..], &flipped(bytes.len() - 1), &bytes[..middle], &[]] {
            sandbox.write(&name, damaged);
            assert_eq!(sandbox.status("english", "Dogs bark"), "parsed");
            assert!(sandbox.read(&name) != damaged && sandbox.read(&image) == whole, "{name}");
        }
    }
}

#[test]
fn parsing_needs_no_cache() {
    let sandbox = Sandbox::new();
    for setting in ["off", "english/config.tdl/not-a-folder"] {
        let parsed = run(sandbox.command(SORTAL, &["parse", "english", "Dogs bark"]).env("SORTAL_CACHE", setting), "");
        assert!(parsed.out.contains("1 reading") && parsed.err.is_empty(), "{parsed:?}");
    }
    assert_eq!(sandbox.list("."), ["english"]);
}

#[test]
fn processes_can_compile_one_grammar_at_once() {
    let sandbox = Sandbox::new();
    let commands: [&[&str]; 2] = [&["parse", "english", "Dogs bark"], &["compile", "english", "-o", "english.dat"]];
    let children: Vec<_> =
        commands.repeat(4).iter().map(|arguments| sandbox.command(SORTAL, arguments).spawn().unwrap()).collect();
    for child in children {
        assert_eq!(finish(child).succeeded().err, "");
    }
    assert_eq!(sandbox.status("english.dat", "Dogs bark"), "parsed");
    assert_eq!(sandbox.list("."), ["cache", "english", "english.dat"]);
    assert_eq!(sandbox.list("cache").len(), 2);
}
