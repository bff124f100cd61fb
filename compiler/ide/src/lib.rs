//! The formatter, diagrams and language server for Mool.
