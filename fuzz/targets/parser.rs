//! Any bytes through the decoder, the parser, the renderer and the formatter.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    moolc_ide::invariants::check_formatter(&moolc_syntax::decode("main.mool", bytes).0.text);
});
