//! Files in memory, places in them, and what is said about those places.
//!
//! Every stage reports through one [`Diagnostic`] type. Files come from a [`Folder`], so nothing here touches
//! the disk.

mod attachment;
mod decode;
mod diagnostic;
mod folder;
mod source;
mod suggestion;

pub use attachment::Attachment;
pub use diagnostic::{Diagnostic, Diagnostics, Severity};
pub use folder::{Folder, MemoryFolder, SubFolder, beside, confine};
pub use source::{Place, Source};
pub use suggestion::{did_you_mean, nearest};
