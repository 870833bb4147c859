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
    opener::open(path).map_err(|why| match why {
        opener::OpenError::Io(why) => why.to_string(),
        why => why.to_string(),
    })
}
