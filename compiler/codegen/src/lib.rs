//! Turns the IR of moolc into object files.
