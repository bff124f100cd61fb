//! Tests of the whole product, through the `moolc` binary. They share one binary, to link once.

mod cases;
mod command_line;
mod docs;
mod example_results;
mod examples;
mod explore;
mod interpreter;
mod limits;
mod lsp;
mod manual;
mod native_tools;
mod outputs;
mod paths;
mod projects;
mod runtime;
mod support;
mod tools;
