//! Curves as other programs write them, and dated records to annual maxima. Nothing here reports to a user.

pub mod annual_maxima;
pub mod dating;
pub mod tidy;
