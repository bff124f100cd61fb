//! An ahead-of-time compiler for Mool.

fn main() {}
