//! The command from end to end, and the reports that it sets. They are one binary, because each would link
//! typst.

#![cfg(test)]

mod checking;
mod commands;
mod documents;
mod everyday;
mod format_1;
mod format_1_added;
mod fuzz;
mod large_trees;
mod manual;
mod other_programs;
mod outputs;
mod pictures;
mod portfolios;
mod reports;
mod signing;
mod site;
mod tables;
mod templates;
mod watch;
mod word;
mod workbook;
