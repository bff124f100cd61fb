//! The reference interpreter and model checker for Mool.
