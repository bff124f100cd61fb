//! Accesses to racy fields that take more than one instruction, under locks chosen by address.

use crate::mutex::Mutex;

#[repr(align(64))]
struct Stripe(Mutex<()>);

static STRIPES: [Stripe; 61] = [const { Stripe(Mutex::new(())) }; 61];

fn stripe(field: usize) -> &'static Mutex<()> {
    &STRIPES[field / 8 % STRIPES.len()].0
}

#[unsafe(no_mangle)]
extern "C" fn mool_racy_begin(field: usize) {
    stripe(field).lock();
}

#[unsafe(no_mangle)]
unsafe extern "C" fn mool_racy_end(field: usize) {
    // SAFETY: compiled code pairs this with `mool_racy_begin`.
    unsafe { stripe(field).unlock() }
}
