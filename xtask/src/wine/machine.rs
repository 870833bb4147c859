//! A new Wine installation in a temporary folder, with the Windows archive unpacked in it.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::process::output;
use crate::workspace::Result;

/// Wine 8 lacks this library of Windows, from which Rust takes random numbers. It is never shipped.
const RANDOM_NUMBERS: &str = "LIBRARY bcryptprimitives\nEXPORTS\nProcessPrng = advapi32.SystemFunction036\n";

pub(super) struct Machine {
    folder: tempfile::TempDir,
    /// Where the archive is unpacked.
    pub unpacked: PathBuf,
}

/// What a command did.
pub(super) struct Ran {
    pub code: Option<i32>,
    pub printed: String,
}

impl Machine {
    pub(super) fn new(archive: &Path) -> Result<Self> {
        let folder = tempfile::tempdir()?;
        zip::ZipArchive::new(fs::File::open(archive)?)?.extract(folder.path())?;
        let machine = Self { unpacked: folder.path().join(archive.file_stem().unwrap_or_default()), folder };
        output(machine.wine("wineboot").arg("--init")).map_err(|why| format!("this needs Wine: {why}"))?;
        let library = machine.path("prefix/drive_c/windows/system32/bcryptprimitives.dll");
        if !library.exists() {
            let exports = machine.path("random.def");
            fs::write(&exports, RANDOM_NUMBERS)?;
            let flags = ["-shared", "-nostdlib", "-Wl,--entry=0", "-o"];
            output(Command::new("x86_64-w64-mingw32-gcc").arg(exports).args(flags).arg(library))?;
        }
        Ok(machine)
    }

    pub(super) fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.folder.path().join(name)
    }

    /// A command of this system that works on the installation, in its folder.
    pub(super) fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.folder.path()).env("WINEPREFIX", self.path("prefix"));
        command.envs([("WINEDEBUG", "-all"), ("WINEDLLOVERRIDES", "mscoree,mshtml,winemenubuilder.exe=")]);
        command.env("LC_ALL", "C.UTF-8").stdin(Stdio::null());
        command
    }

    pub(super) fn wine(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = self.command("wine");
        command.arg(program);
        command
    }

    pub(super) fn program(&self) -> PathBuf {
        self.unpacked.join("qra.exe")
    }

    pub(super) fn qra(&self, words: &[&str]) -> Result<Ran> {
        let ran = self.wine(self.program()).args(words).output()?;
        Ok(Ran {
            code: ran.status.code(),
            printed: String::from_utf8_lossy(&[ran.stdout, ran.stderr].concat()).into(),
        })
    }

    /// What a command prints, which must succeed.
    pub(super) fn ok(&self, words: &[&str]) -> Result<String> {
        match self.qra(words)? {
            Ran { code: Some(0), printed } => Ok(printed),
            Ran { code, printed } => Err(format!("qra {words:?} ended with {code:?}:\n{printed}").into()),
        }
    }

    /// Ends every program that still runs.
    pub(super) fn stop(&self) {
        for signal in ["--kill", "--wait"] {
            let _ = self.command("wineserver").arg(signal).status();
        }
    }
}

impl Drop for Machine {
    fn drop(&mut self) {
        self.stop();
    }
}
