//! What `std` would supply, for the static library.

use core::alloc::{GlobalAlloc, Layout};

use crate::{error, os};

#[panic_handler]
fn panic(info: &core::panic::PanicInfo) -> ! {
    match info.location() {
        Some(place) => error::bug(format_args!("panic at {}:{}", place.file(), place.line())),
        None => error::bug(format_args!("panic")),
    }
}

/// The precompiled `alloc` names these, though nothing unwinds.
#[unsafe(no_mangle)]
extern "C" fn rust_eh_personality() {}

// Weak, since a static link brings in the C compiler's own.
core::arch::global_asm!(".weak _Unwind_Resume", ".set _Unwind_Resume, {}", sym unwind_resume);

extern "C" fn unwind_resume() -> ! {
    error::bug(format_args!("unwinding"))
}

struct Malloc;

#[global_allocator]
static ALLOCATOR: Malloc = Malloc;

// SAFETY: `malloc` aligns to 16, and the runtime boxes nothing that needs more.
unsafe impl GlobalAlloc for Malloc {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        error::expect_memory(os::malloc(layout.size()))
    }

    unsafe fn dealloc(&self, block: *mut u8, _: Layout) {
        // SAFETY: the caller passes a block from `alloc`.
        unsafe { os::free(block) }
    }

    unsafe fn realloc(&self, block: *mut u8, _: Layout, bytes: usize) -> *mut u8 {
        // SAFETY: the caller passes a block from `alloc`.
        error::expect_memory(unsafe { os::realloc(block, bytes) })
    }
}
