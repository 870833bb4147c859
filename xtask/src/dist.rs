//! The release archive: the command for this system, with its licences, manual, examples and completions.

use std::io::Write;
use std::process::Command;

use zip::write::SimpleFileOptions;

use crate::process::{cargo, output};
use crate::workspace::{Result, root};

const CARRIED: [&str; 7] = [
    "README.md",
    "LICENSE-MIT",
    "LICENSE-APACHE",
    "NOTICE.md",
    "templates/fonts/OFL.txt",
    "docs",
    "projects",
];
const COMPLETIONS: [(&str, &str); 4] =
    [("bash", "qra.bash"), ("zsh", "_qra"), ("fish", "qra.fish"), ("powershell", "_qra.ps1")];

pub(crate) fn archive() -> Result<()> {
    let messages = output(cargo().args([
        "build",
        "--release",
        "--locked",
        "--package",
        "qra-cli",
        "--message-format",
        "json-render-diagnostics",
    ]))?;
    let built = serde_json::Deserializer::from_slice(&messages).into_iter::<serde_json::Value>().flatten();
    let program = built
        .filter_map(|message| message["executable"].as_str().map(std::path::PathBuf::from))
        .last()
        .ok_or("cargo built no program")?;

    let name = format!(
        "slope-qra-{}-{}-{}",
        env!("CARGO_PKG_VERSION"),
        std::env::consts::ARCH,
        std::env::consts::OS
    );
    let folder = program.ancestors().nth(2).unwrap_or(root()).join("dist");
    std::fs::create_dir_all(&folder)?;
    let path = folder.join(format!("{name}.zip"));
    let mut zip = zip::ZipWriter::new(std::fs::File::create(&path)?);
    let mut add = |file: &str, contents: &[u8], mode| -> Result<()> {
        zip.start_file(format!("{name}/{file}"), SimpleFileOptions::default().unix_permissions(mode))?;
        Ok(zip.write_all(contents)?)
    };
    add(&format!("qra{}", std::env::consts::EXE_SUFFIX), &std::fs::read(&program)?, 0o755)?;
    for (shell, file) in COMPLETIONS {
        add(
            &format!("completions/{file}"),
            &output(Command::new(&program).args(["completions", shell]))?,
            0o644,
        )?;
    }
    add("NOTICE-typst-assets.txt", include_bytes!("../NOTICE-typst-assets.txt"), 0o644)?;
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
    println!("{}", path.display());
    Ok(())
}
