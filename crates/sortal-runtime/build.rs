//! Embeds the example grammars, and derives the number that tells this build's images from those of any other.

use std::path::{Path, PathBuf};
use std::{env, fs};

use walkdir::WalkDir;
use xxhash_rust::xxh3::Xxh3;

/// The other crates that decide what a compiled grammar holds, and how it is laid out.
const COMPILER: &[&str] = &[
    "sortal-ale",
    "sortal-engine",
    "sortal-generate",
    "sortal-grammar",
    "sortal-image",
    "sortal-lkb",
    "sortal-rewrite",
    "sortal-semantics",
    "sortal-structures",
    "sortal-supertagger",
    "sortal-tdl",
    "sortal-text",
    "sortal-tokens",
];

fn main() -> std::io::Result<()> {
    let variable = |name| env::var_os(name).expect("Cargo sets it");
    let own = PathBuf::from(variable("CARGO_MANIFEST_DIR"));
    // What `cargo package` makes has no neighbours. It needs exact versions of them, so its version stands for their code.
    let neighbours = if own.join("Cargo.toml.orig").exists() { &[] } else { COMPILER };

    // A hash of the code, where a number raised by hand could be forgotten and let a stale layout be mapped.
    let mut build = Xxh3::new();
    for name in ["CARGO_PKG_VERSION", "CARGO_CFG_TARGET_ENDIAN", "CARGO_CFG_TARGET_POINTER_WIDTH"] {
        build.update(variable(name).as_encoded_bytes());
    }
    for folder in neighbours.iter().map(|name| own.join("..").join(name)).chain([own.clone()]) {
        for file in watched_files(&folder.join("src"))? {
            build.update(&fs::read(file)?);
        }
    }
    let mut code = format!("pub const BUILD: u64 = {:#x};\n", build.digest());

    // The link brings the examples into a package. On Windows, git may check it out as a plain file.
    let examples = Some(own.join("grammars")).filter(|link| link.is_dir()).unwrap_or(own.join("../../examples"));
    code += "pub const EXAMPLES: &[(&str, &str)] = &[\n";
    for file in watched_files(&examples)? {
        let name = file.strip_prefix(&examples).expect("it was found there").to_string_lossy().replace('\\', "/");
        code += &format!("({name:?}, {:?}),\n", fs::read_to_string(&file)?.replace("\r\n", "\n"));
    }
    fs::write(Path::new(&variable("OUT_DIR")).join("embedded.rs"), code + "];\n")
}

/// The files under a folder, in a fixed order and without hidden ones.
fn watched_files(folder: &Path) -> std::io::Result<Vec<PathBuf>> {
    println!("cargo::rerun-if-changed={}", folder.display());
    let visible = |entry: &walkdir::DirEntry| !entry.file_name().as_encoded_bytes().starts_with(b".");
    let entries: Vec<_> =
        WalkDir::new(folder).sort_by_file_name().into_iter().filter_entry(visible).collect::<Result<_, _>>()?;
    Ok(entries.into_iter().filter(|entry| entry.file_type().is_file()).map(|entry| entry.into_path()).collect())
}
