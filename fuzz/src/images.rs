//! Images. The compiled part is trusted once its checksum holds, so only the sources are ever given a fresh one.

use sortal_runtime::Grammar;
use xxhash_rust::xxh3::xxh3_64;

use crate::{Target, folder};

const HEADER: usize = 56;

/// The first byte says how to use the rest: as changes to a sound image, as a whole file, or as the packed sources of an
/// image that another build wrote.
pub fn target() -> Target {
    let scratch = tempfile::tempdir().unwrap();
    let files = folder("fuzz/seeds").into_iter().filter(|file| file.0 == "unified.tdl").collect();
    Grammar::from_files(files).unwrap().save(&scratch.path().join("image")).unwrap();
    let sound = std::fs::read(scratch.path().join("image")).unwrap();
    let sources = &sound[sound.len() - u64::from_le_bytes(sound.as_chunks().0[4]) as usize..];
    let seeds =
        vec![vec![0, 20, 0, 0, 1], [&[1], &from_another_build(&sound, sources)[..]].concat(), [&[2], sources].concat()];

    let run = move |input: &[u8]| {
        let Some((mode, rest)) = input.split_first() else { return };
        let bytes = match mode % 3 {
            0 => changed(&sound, rest),
            1 => rest.to_vec(),
            _ => from_another_build(&sound, rest),
        };
        let path = scratch.path().join("image");
        std::fs::write(&path, &bytes).unwrap();
        let opened = Grammar::compile(&path);
        assert!(mode % 3 != 0 || opened.is_ok() == (bytes == sound), "damage went unnoticed, or was imagined");
        match opened {
            Ok(grammar) => drop(grammar.warnings()),
            Err(error) => assert!(!error.to_string().is_empty()),
        }
    };
    Target { seeds, run: Box::new(run) }
}

/// Each four bytes are a position and the bits to flip there. No bits cuts the image short.
fn changed(image: &[u8], changes: &[u8]) -> Vec<u8> {
    let mut image = image.to_vec();
    for &[a, b, c, bits] in changes.as_chunks().0 {
        let at = u32::from_le_bytes([a, b, c, 0]) as usize % image.len();
        image[at] ^= bits;
        image.truncate(if bits == 0 { at + 1 } else { usize::MAX });
    }
    image
}

fn from_another_build(sound: &[u8], sources: &[u8]) -> Vec<u8> {
    let fields = [0, 0, xxh3_64(&[]), sources.len() as u64, xxh3_64(sources)];
    let header = [&sound[..8], fields.map(u64::to_le_bytes).as_flattened()].concat();
    assert_eq!(header.len() + 8, HEADER);
    [&header, &xxh3_64(&header).to_le_bytes()[..], sources].concat()
}
