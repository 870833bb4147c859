//! What the command asks of the desktop: whether its window is its own, and a viewer for a file.

use std::path::Path;

/// Whether the program was started by a click, in a window that closes when it ends.
#[cfg(windows)]
pub fn has_own_window() -> bool {
    #[link(name = "kernel32")]
    unsafe extern "system" {
        fn GetConsoleProcessList(list: *mut u32, count: u32) -> u32;
    }
    let mut first = 0;
    // SAFETY: the list has room for the one entry that is asked for.
    unsafe { GetConsoleProcessList(&raw mut first, 1) == 1 }
}

/// Only Windows opens a window for a program that is started by a click.
#[cfg(not(windows))]
pub fn has_own_window() -> bool {
    false
}

/// Shows a file or a folder in the user's own program for it, without waiting for that to end.
pub fn open(path: &Path) -> Result<(), String> {
    // A whole path cannot be taken for an option or an address.
    let path = std::path::absolute(path).map_err(|why| why.to_string())?;
    #[cfg(target_os = "linux")]
    if let Some(outcome) = by_xdg_open(&path) {
        return outcome;
    }
    opener::open(path).map_err(|why| match why {
        opener::OpenError::Io(why) => why.to_string(),
        why => why.to_string(),
    })
}

/// `opener` does not say when there is no viewer. `xdg-open` then fails at once, and otherwise may run for as long as the
/// viewer does. None if the system lacks it.
#[cfg(target_os = "linux")]
fn by_xdg_open(path: &Path) -> Option<Result<(), String>> {
    use std::process::{Command, Stdio};
    let mut command = Command::new("xdg-open");
    let mut child =
        command.arg(path).stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null()).spawn().ok()?;
    let ended = (0..40).find_map(|_| {
        std::thread::sleep(std::time::Duration::from_millis(25));
        child.try_wait().ok().flatten()
    });
    Some(
        ended
            .filter(|it| !it.success())
            .map_or(Ok(()), |it| Err(format!("xdg-open found no viewer for it ({it})"))),
    )
}
