//! The release archive: the command, with its licences, manual, examples and completions.

use std::env::consts::{ARCH, OS};
use std::io::Write;
use std::path::PathBuf;

use sha2::{Digest, Sha256};
use zip::write::SimpleFileOptions;

use crate::process::{cargo, output, qra};
use crate::workspace::{Result, root};

const CARRIED: [&str; 8] = [
    "README.md",
    "LICENSE-MIT",
    "LICENSE-APACHE",
    "NOTICE.md",
    "xtask/NOTICE-typst-assets.txt",
    "templates/fonts/OFL.txt",
    "docs",
    "projects",
];
const COMPLETIONS: [(&str, &str); 4] =
    [("bash", "qra.bash"), ("zsh", "_qra"), ("fish", "qra.fish"), ("powershell", "_qra.ps1")];

/// The target whose archive is for Windows, and can be built and tried on Linux.
pub(crate) const WINDOWS: &str = "x86_64-pc-windows-gnu";

/// The program, without its symbols. Only its own crate is built again for that.
fn build(target: Option<&str>) -> Result<PathBuf> {
    let mut command = cargo();
    command.args([
        "build",
        "--release",
        "--locked",
        "--bin",
        "qra",
        "--message-format",
        "json-render-diagnostics",
    ]);
    command.args(["--config", r#"profile.release.package.qra-cli.strip="symbols""#]);
    let messages = output(command.args(target.iter().flat_map(|it| ["--target", it])))?;
    let built = serde_json::Deserializer::from_slice(&messages).into_iter::<serde_json::Value>().flatten();
    let program = built.filter_map(|message| message["executable"].as_str().map(PathBuf::from)).last();
    Ok(program.ok_or("cargo built no program")?)
}

/// Such as `x86_64-windows`.
fn system(target: Option<&str>) -> String {
    let Some(target) = target else { return format!("{ARCH}-{OS}") };
    let known = [("windows", "windows"), ("darwin", "macos"), ("linux-gnu", "linux")];
    let (processor, rest) = target.split_once('-').unwrap_or((target, ""));
    format!(
        "{processor}-{}",
        known.iter().find(|(part, _)| rest.contains(part)).map_or(rest, |(_, name)| name)
    )
}

/// Writes the archive for a target, or for this system, and its checksum beside it. Gives its path.
pub(crate) fn archive(target: Option<&str>) -> Result<PathBuf> {
    let (program, name) =
        (build(target)?, format!("slope-qra-{}-{}", env!("CARGO_PKG_VERSION"), system(target)));
    let folder = root().join("target/dist");
    std::fs::create_dir_all(&folder)?;
    let path = folder.join(format!("{name}.zip"));
    let mut zip = zip::ZipWriter::new(std::fs::File::create(&path)?);
    let mut add = |file: &str, contents: &[u8], mode| -> Result<()> {
        zip.start_file(format!("{name}/{file}"), SimpleFileOptions::default().unix_permissions(mode))?;
        Ok(zip.write_all(contents)?)
    };
    add(&program.file_name().unwrap_or_default().to_string_lossy(), &std::fs::read(&program)?, 0o755)?;
    for (shell, file) in COMPLETIONS {
        add(&format!("completions/{file}"), &output(qra()?.args(["completions", shell]))?, 0o644)?;
    }
    for entry in
        CARRIED.iter().flat_map(|carried| walkdir::WalkDir::new(root().join(carried)).sort_by_file_name())
    {
        let file = entry?.into_path();
        if file.is_file() {
            add(
                &file.strip_prefix(root())?.to_string_lossy().replace('\\', "/"),
                &std::fs::read(&file)?,
                0o644,
            )?;
        }
    }
    zip.finish()?;
    // As `sha256sum --check` reads it.
    let digest: String = Sha256::digest(std::fs::read(&path)?).iter().map(|it| format!("{it:02x}")).collect();
    std::fs::write(folder.join(format!("{name}.zip.sha256")), format!("{digest}  {name}.zip\n"))?;
    println!("{}", path.display());
    Ok(path)
}
