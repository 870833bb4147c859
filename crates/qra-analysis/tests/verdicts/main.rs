//! No verdict is kinder than the truth.

#![cfg(test)]

mod bases;
mod examples;
mod harness;
mod load_ranges;
mod properties;
