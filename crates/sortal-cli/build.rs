//! Windows gives the main thread a stack of 1 MB. Deep trees need the 8 MB that other systems give.

const STACK_BYTES: usize = 8 << 20;

fn main() {
    let target = ["CARGO_CFG_TARGET_OS", "CARGO_CFG_TARGET_ENV"].map(|name| std::env::var(name).unwrap_or_default());
    match target.each_ref().map(String::as_str) {
        ["windows", "msvc"] => println!("cargo::rustc-link-arg-bins=/STACK:{STACK_BYTES}"),
        ["windows", _] => println!("cargo::rustc-link-arg-bins=-Wl,--stack,{STACK_BYTES}"),
        _ => {}
    }
    println!("cargo::rerun-if-changed=build.rs");
}
