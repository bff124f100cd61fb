//! What compiled Mool code and the runtime agree on.
