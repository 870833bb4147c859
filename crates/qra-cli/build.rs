//! Links the program at a fixed address on Linux. Otherwise each start relocates 200,000 pointers, most of them in
//! typst's tables, which takes longer than solving a small fault tree.

fn main() {
    let is = |key: &str, value: &str| std::env::var(key).is_ok_and(|it| it == value);
    if is("CARGO_CFG_TARGET_OS", "linux") && is("CARGO_CFG_TARGET_ENV", "gnu") {
        println!("cargo::rustc-link-arg-bins=-no-pie");
    }
    println!("cargo::rerun-if-env-changed=TARGET");
}
