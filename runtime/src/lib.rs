//! The runtime that every Mool program links.
