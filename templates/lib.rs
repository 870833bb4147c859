//! The plain files beside this one, built into the program so that it runs anywhere.

use include_dir::{Dir, include_dir};

static CRITERIA: Dir = include_dir!("$CARGO_MANIFEST_DIR/criteria");
static FONTS: Dir = include_dir!("$CARGO_MANIFEST_DIR/fonts");
static LENT: Dir = include_dir!("$CARGO_MANIFEST_DIR/lent");
static MATRICES: Dir = include_dir!("$CARGO_MANIFEST_DIR/matrices");
static REPORT: Dir = include_dir!("$CARGO_MANIFEST_DIR/report");
static STARTERS: Dir = include_dir!("$CARGO_MANIFEST_DIR/starters");

/// A file's name and contents.
pub type File = (&'static str, &'static [u8]);

fn files(dir: &'static Dir) -> impl Iterator<Item = File> {
    dir.files().filter_map(|file| Some((file.path().file_name()?.to_str()?, file.contents())))
}

fn by_id(dir: &'static Dir) -> impl Iterator<Item = (&'static str, &'static str)> {
    files(dir).filter_map(|(name, text)| Some((name.strip_suffix(".toml")?, str::from_utf8(text).ok()?)))
}

/// The id and the TOML text of each published risk criterion.
pub fn criteria() -> impl Iterator<Item = (&'static str, &'static str)> {
    by_id(&CRITERIA)
}

/// The same for each published risk matrix.
pub fn matrices() -> impl Iterator<Item = (&'static str, &'static str)> {
    by_id(&MATRICES)
}

/// The faces of the report's typeface.
pub fn fonts() -> impl Iterator<Item = File> {
    files(&FONTS).filter(|(name, _)| name.ends_with(".ttf"))
}

/// The report's prose and layout.
pub fn report() -> impl Iterator<Item = File> {
    files(&REPORT)
}

/// What the built-in section of this name set in 0.1.0, and a firm's templates may therefore read.
pub fn lent(section: &str) -> Option<&'static str> {
    LENT.get_file(section)?.contents_utf8()
}

/// The kinds of starter project.
pub fn starters() -> impl Iterator<Item = &'static str> {
    STARTERS.dirs().filter_map(|dir| dir.path().to_str())
}

/// The files of one starter project.
pub fn starter(kind: &str) -> impl Iterator<Item = File> + use<> {
    STARTERS.get_dir(kind).into_iter().flat_map(files)
}

/// The markup, the style and the script of a portfolio's page.
pub const PAGE: [&str; 3] = [
    include_str!("page/portfolio.html"),
    include_str!("page/portfolio.css"),
    include_str!("page/portfolio.js"),
];

/// The family of the built-in [`fonts`].
pub const TYPEFACE: &str = "Source Sans 3";
