//! What can follow an event, and to whom.

pub(crate) mod branches;
pub(crate) mod flood;
pub(crate) mod group;
pub(crate) mod joint;
pub(crate) mod outcome;
pub(crate) mod tree;
