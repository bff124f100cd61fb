//! What differs between x86-64 and aarch64: registers, and the one thread-local word.

use core::arch::{asm, global_asm};

// Stable Rust has no thread-locals without `std`.
global_asm!(
    ".pushsection .tbss.mool_current,\"awT\",%nobits",
    ".balign 8",
    ".globl mool_current",
    ".hidden mool_current",
    ".type mool_current, %tls_object",
    "mool_current: .zero 8",
    ".popsection",
);

/// The address of this thread's own word, which starts as 0.
#[inline(always)]
pub fn thread_word() -> *mut usize {
    let address;
    // SAFETY: this is the local-exec sequence, and the runtime is only linked into executables.
    unsafe {
        #[cfg(target_arch = "x86_64")]
        asm!(
            "mov {0}, qword ptr fs:[0]",
            "lea {0}, [{0} + mool_current@tpoff]",
            out(reg) address,
            options(pure, nomem, nostack, preserves_flags),
        );
        #[cfg(target_arch = "aarch64")]
        asm!(
            "mrs {0}, tpidr_el0",
            "add {0}, {0}, #:tprel_hi12:mool_current, lsl #12",
            "add {0}, {0}, #:tprel_lo12_nc:mool_current",
            out(reg) address,
            options(pure, nomem, nostack, preserves_flags),
        );
    }
    address
}

/// The start of the block in which glibc lists this thread's storage. glibc itself keeps only a
/// pointer into it, so if the process ends while the thread runs, valgrind calls it possibly lost.
pub fn storage_table() -> usize {
    let table: usize;
    // SAFETY: the ELF ABI for thread-local storage puts that pointer here.
    unsafe {
        #[cfg(target_arch = "x86_64")]
        asm!("mov {}, qword ptr fs:[8]", out(reg) table, options(readonly, nostack));
        #[cfg(target_arch = "aarch64")]
        asm!("mrs {0}, tpidr_el0", "ldr {0}, [{0}]", out(reg) table, options(readonly, nostack));
    }
    table.wrapping_sub(16)
}

/// Calls Mool code with `context` in the pinned register.
///
/// # Safety
/// `code` is a Mool function that takes `argument` or nothing, and `context` is this thread's.
#[inline(always)]
pub unsafe fn call_mool(code: usize, argument: usize, context: usize) -> usize {
    let result;
    // SAFETY: Mool functions follow the C convention.
    unsafe {
        #[cfg(target_arch = "x86_64")]
        asm!(
            "call {}", in(reg) code,
            in("rdi") argument, in("r15") context, lateout("rax") result,
            clobber_abi("C"),
        );
        #[cfg(target_arch = "aarch64")]
        asm!(
            "blr {}", in(reg) code,
            inlateout("x0") argument => result, in("x21") context,
            clobber_abi("C"),
        );
    }
    result
}

/// Where a thread is, or was when a signal came.
#[derive(Clone, Copy)]
pub struct Registers {
    /// 0 if it is known to be inside the runtime.
    pub code: usize,
    pub frame: usize,
    pub stack: usize,
}

impl Registers {
    #[inline(always)]
    pub fn here() -> Registers {
        let (frame, stack);
        // SAFETY: this only reads two registers.
        unsafe {
            #[cfg(target_arch = "x86_64")]
            asm!("mov {}, rbp", "mov {}, rsp", out(reg) frame, out(reg) stack, options(nomem));
            #[cfg(target_arch = "aarch64")]
            asm!("mov {}, x29", "mov {}, sp", out(reg) frame, out(reg) stack, options(nomem));
        }
        Registers { code: 0, frame, stack }
    }

    pub fn at_signal(context: &libc::ucontext_t) -> Registers {
        let saved = &context.uc_mcontext;
        #[cfg(target_arch = "x86_64")]
        let [code, frame, stack] =
            [libc::REG_RIP, libc::REG_RBP, libc::REG_RSP].map(|name| saved.gregs[name as usize]);
        #[cfg(target_arch = "aarch64")]
        let [code, frame, stack] = [saved.pc, saved.regs[29], saved.sp];
        Registers { code: code as usize, frame: frame as usize, stack: stack as usize }
    }
}
