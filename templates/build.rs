//! `include_dir!` does not notice a new file by itself.

fn main() {
    for folder in ["criteria", "fonts", "lent", "matrices", "report", "starters"] {
        println!("cargo::rerun-if-changed={folder}");
    }
}
