//! Checks the names, types and protocols of a Mool program.
