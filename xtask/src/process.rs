//! Runs other programs.

use std::process::Command;

use crate::workspace::{Result, root};

pub(crate) fn cargo() -> Command {
    Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()))
}

/// The interpreter for the benchmarks' peers.
pub(crate) fn python() -> Command {
    Command::new(std::env::var_os("PYTHON").unwrap_or_else(|| "python3".into()))
}

/// What a command prints, when it is run at the top of the workspace and succeeds.
pub(crate) fn output(command: &mut Command) -> Result<Vec<u8>> {
    let output = command.current_dir(root()).stderr(std::process::Stdio::inherit()).output()?;
    if output.status.success() { Ok(output.stdout) } else { Err(format!("{command:?} failed").into()) }
}

/// This program, which runs any `qra` command through the same library as `qra` does.
pub(crate) fn qra() -> Result<Command> {
    let mut command = Command::new(std::env::current_exe()?);
    command.arg("qra");
    Ok(command)
}
