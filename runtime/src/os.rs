//! Every call to the C library and the kernel.

use core::ffi::{CStr, c_int, c_void};
use core::mem::zeroed;
use core::ptr::{null, null_mut};
use core::sync::atomic::AtomicU32;
use core::{fmt, slice};

use crate::arch::Registers;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Errno(c_int);

impl Errno {
    pub const CLOSED_PIPE: Errno = Errno(libc::EPIPE);

    fn last() -> Errno {
        // SAFETY: the C library gives each thread a valid `errno`.
        Errno(unsafe { *libc::__errno_location() })
    }
}

impl fmt::Display for Errno {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let mut text = [0u8; 128];
        // SAFETY: the length is the buffer's.
        unsafe { libc::strerror_r(self.0, text.as_mut_ptr().cast(), text.len()) };
        let text = CStr::from_bytes_until_nul(&text).ok().and_then(|text| text.to_str().ok());
        out.write_str(text.unwrap_or("unknown error"))
    }
}

/// Repeats `call` while a signal interrupts it.
fn retrying(mut call: impl FnMut() -> isize) -> Result<usize, Errno> {
    loop {
        match usize::try_from(call()).map_err(|_| Errno::last()) {
            Err(Errno(libc::EINTR)) => {}
            result => return result,
        }
    }
}

// Files

#[derive(Clone, Copy)]
pub struct Fd(c_int);

impl Fd {
    pub const INPUT: Fd = Fd(0);
    pub const OUTPUT: Fd = Fd(1);
    pub const ERROR: Fd = Fd(2);

    pub fn open(path: &CStr) -> Result<Fd, Errno> {
        let file = Fd::open_with(path, libc::O_RDONLY)?;
        // SAFETY: zeros are a valid `stat`, which `fstat` fills.
        let mode = unsafe {
            let mut status: libc::stat = zeroed();
            libc::fstat(file.0, &mut status);
            status.st_mode
        };
        if mode & libc::S_IFMT == libc::S_IFDIR {
            file.close()?;
            return Err(Errno(libc::EISDIR));
        }
        Ok(file)
    }

    pub fn create(path: &CStr) -> Result<Fd, Errno> {
        Fd::open_with(path, libc::O_WRONLY | libc::O_CREAT | libc::O_TRUNC)
    }

    fn open_with(path: &CStr, flags: c_int) -> Result<Fd, Errno> {
        // SAFETY: the path ends in a zero.
        let open = || unsafe { libc::open(path.as_ptr(), flags | libc::O_CLOEXEC, 0o666) as isize };
        let file = Fd(retrying(open)? as c_int);
        if file.0 > Fd::ERROR.0 {
            return Ok(file);
        }
        // A standard stream was closed. In its place, the file would receive what is printed.
        // SAFETY: no memory is involved.
        let moved = retrying(|| unsafe { libc::fcntl(file.0, libc::F_DUPFD_CLOEXEC, 3) as isize });
        file.close()?;
        Ok(Fd(moved? as c_int))
    }

    pub fn read(self, into: &mut [u8]) -> Result<usize, Errno> {
        // SAFETY: the length is the buffer's.
        let read = || unsafe { libc::read(self.0, into.as_mut_ptr().cast(), into.len()) };
        self.when_ready(libc::POLLIN, read)
    }

    pub fn write_all(self, mut bytes: &[u8]) -> Result<(), Errno> {
        while !bytes.is_empty() {
            // SAFETY: the length is the buffer's.
            let write = || unsafe { libc::write(self.0, bytes.as_ptr().cast(), bytes.len()) };
            bytes = &bytes[self.when_ready(libc::POLLOUT, write)?..];
        }
        Ok(())
    }

    /// An inherited stream may be non-blocking.
    fn when_ready(self, events: i16, mut call: impl FnMut() -> isize) -> Result<usize, Errno> {
        loop {
            match retrying(&mut call) {
                Err(Errno(libc::EAGAIN)) => {}
                result => return result,
            }
            // SAFETY: there is one entry.
            unsafe { libc::poll(&mut libc::pollfd { fd: self.0, events, revents: 0 }, 1, -1) };
        }
    }

    pub fn close(self) -> Result<(), Errno> {
        // SAFETY: no memory is involved.
        let failed = unsafe { libc::close(self.0) } != 0;
        if failed && Errno::last().0 != libc::EINTR { Err(Errno::last()) } else { Ok(()) }
    }

    pub fn is_terminal(self) -> bool {
        // SAFETY: no memory is involved.
        unsafe { libc::isatty(self.0) == 1 }
    }
}

// Memory

pub fn malloc(bytes: usize) -> *mut u8 {
    // SAFETY: any size may be asked for.
    unsafe { libc::malloc(bytes).cast() }
}

/// # Safety
/// `block` is from [`malloc`], and is not used again unless this gives null.
pub unsafe fn realloc(block: *mut u8, bytes: usize) -> *mut u8 {
    // SAFETY: as the caller promises.
    unsafe { libc::realloc(block.cast(), bytes).cast() }
}

/// # Safety
/// `block` is from [`malloc`], and is not used again.
pub unsafe fn free(block: *mut u8) {
    // SAFETY: as the caller promises.
    unsafe { libc::free(block.cast()) }
}

/// Fresh pages, or null.
pub fn map_pages(bytes: usize) -> *mut u8 {
    let (access, kind) = (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_PRIVATE | libc::MAP_ANON);
    // SAFETY: the kernel picks an unused address.
    let pages = unsafe { libc::mmap(null_mut(), bytes, access, kind, -1, 0) };
    if pages == libc::MAP_FAILED { null_mut() } else { pages.cast() }
}

pub fn prefer_huge_pages(pages: *mut u8, bytes: usize) {
    // SAFETY: this advice changes no contents.
    unsafe { libc::madvise(pages.cast(), bytes, libc::MADV_HUGEPAGE) };
}

/// The lower of `ulimit -v` and `ulimit -d`, if either is set. Stacks count towards both.
pub fn memory_limit() -> Option<usize> {
    let limits = [libc::RLIMIT_AS, libc::RLIMIT_DATA].map(|resource| {
        let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: 0 };
        // SAFETY: `limit` is valid to write.
        unsafe { libc::getrlimit(resource, &mut limit) };
        limit.rlim_cur
    });
    let lower = limits[0].min(limits[1]);
    (lower != libc::RLIM_INFINITY).then_some(lower as usize)
}

/// Stops `malloc` from reserving 64 MB of addresses for each thread.
pub fn use_one_malloc_arena() {
    // SAFETY: no memory is involved.
    unsafe { libc::mallopt(libc::M_ARENA_MAX, 1) };
}

pub fn find_byte(bytes: &[u8], byte: u8) -> Option<usize> {
    // SAFETY: the length is the slice's.
    let found = unsafe { libc::memchr(bytes.as_ptr().cast(), byte.into(), bytes.len()) };
    (!found.is_null()).then(|| found as usize - bytes.as_ptr() as usize)
}

pub fn find_bytes(bytes: &[u8], pattern: &[u8]) -> Option<usize> {
    if let [byte] = pattern {
        return find_byte(bytes, *byte);
    }
    // SAFETY: the lengths are the slices'.
    let found = unsafe {
        libc::memmem(bytes.as_ptr().cast(), bytes.len(), pattern.as_ptr().cast(), pattern.len())
    };
    (!found.is_null()).then(|| found as usize - bytes.as_ptr() as usize)
}

// Threads

pub type ThreadHandle = libc::pthread_t;
pub type ThreadEntry = extern "C" fn(*mut c_void) -> *mut c_void;

/// Below each stack. It is wider than any frame of the C library, which has no stack probes.
pub const GUARD_BYTES: usize = 64 << 10;

pub fn start_thread(entry: ThreadEntry, argument: usize, stack: usize) -> bool {
    // SAFETY: the attributes are initialised before use, and destroyed after.
    unsafe {
        let (mut handle, mut attributes) = (zeroed(), zeroed());
        libc::pthread_attr_init(&mut attributes);
        libc::pthread_attr_setstacksize(&mut attributes, stack);
        libc::pthread_attr_setguardsize(&mut attributes, GUARD_BYTES);
        let status = libc::pthread_create(&mut handle, &attributes, entry, argument as *mut _);
        libc::pthread_attr_destroy(&mut attributes);
        status == 0
    }
}

pub fn this_thread() -> ThreadHandle {
    // SAFETY: no memory is involved.
    unsafe { libc::pthread_self() }
}

/// # Safety
/// `handle` is that of a thread from [`start_thread`], which has not been joined.
pub unsafe fn join_thread(handle: ThreadHandle) {
    // SAFETY: as the caller promises.
    unsafe { libc::pthread_join(handle, null_mut()) };
}

pub fn yield_processor() {
    // SAFETY: no memory is involved.
    unsafe { libc::sched_yield() };
}

/// Sleeps if `word` holds `expected`. It may return early.
pub fn futex_wait(word: &AtomicU32, expected: u32, nanos: Option<u64>) {
    let timeout = nanos.map(|nanos| timespec(nanos / 1_000_000_000, nanos % 1_000_000_000));
    let timeout = timeout.as_ref().map_or(null(), |timeout| timeout as *const libc::timespec);
    let operation = libc::FUTEX_WAIT | libc::FUTEX_PRIVATE_FLAG;
    // SAFETY: both pointers are valid for the call.
    unsafe { libc::syscall(libc::SYS_futex, word.as_ptr(), operation, expected, timeout) };
}

pub fn futex_wake(word: &AtomicU32) {
    let operation = libc::FUTEX_WAKE | libc::FUTEX_PRIVATE_FLAG;
    // SAFETY: the pointer is only a key.
    unsafe { libc::syscall(libc::SYS_futex, word.as_ptr(), operation, 1) };
}

/// Whether [`membarrier`] is allowed. Once a second thread exists, asking takes milliseconds.
pub fn register_membarrier() -> bool {
    membarrier_command(libc::MEMBARRIER_CMD_REGISTER_PRIVATE_EXPEDITED)
}

/// Makes each running thread of this process execute a full fence.
pub fn membarrier() -> bool {
    membarrier_command(libc::MEMBARRIER_CMD_PRIVATE_EXPEDITED)
}

fn membarrier_command(command: c_int) -> bool {
    // SAFETY: no memory is involved.
    unsafe { libc::syscall(libc::SYS_membarrier, command, 0, 0) == 0 }
}

/// The processors that this process may run on.
pub fn cpu_count() -> usize {
    // SAFETY: zeros are a valid set, and the size is its own.
    let count = unsafe {
        let mut set: libc::cpu_set_t = zeroed();
        match libc::sched_getaffinity(0, size_of_val(&set), &mut set) {
            0 => libc::CPU_COUNT(&set).into(),
            _ => libc::sysconf(libc::_SC_NPROCESSORS_ONLN),
        }
    };
    count.max(1) as usize
}

// Time

/// Nanoseconds on the monotonic clock.
pub fn now() -> u64 {
    let mut time = timespec(0, 0);
    // SAFETY: `time` is valid to write.
    unsafe { libc::clock_gettime(libc::CLOCK_MONOTONIC, &mut time) };
    time.tv_sec as u64 * 1_000_000_000 + time.tv_nsec as u64
}

pub fn sleep(duration: core::time::Duration) {
    let mut left = timespec(duration.as_secs(), duration.subsec_nanos().into());
    let left = &raw mut left;
    // SAFETY: `left` is valid to read and write.
    let _ = retrying(|| unsafe { libc::nanosleep(left, left) as isize });
}

fn timespec(seconds: u64, nanos: u64) -> libc::timespec {
    libc::timespec { tv_sec: seconds as i64, tv_nsec: nanos as i64 }
}

// The process

pub fn exit(status: i64) -> ! {
    // SAFETY: no memory is involved.
    unsafe { libc::_exit(status as u8 as c_int) }
}

pub fn environment(name: &CStr) -> Option<&'static [u8]> {
    // SAFETY: nothing changes the environment, so its strings last.
    unsafe {
        let value = libc::getenv(name.as_ptr());
        (!value.is_null()).then(|| slice::from_raw_parts(value.cast(), libc::strlen(value)))
    }
}

pub fn random_seed() -> u64 {
    let mut seed = 0u64;
    // SAFETY: the length is that of `seed`.
    unsafe { libc::syscall(libc::SYS_getrandom, &raw mut seed, 8, libc::GRND_NONBLOCK) };
    // If the kernel refuses, the clock and the randomised stack still differ between runs.
    seed ^ now() ^ ((&raw const seed) as u64).rotate_left(32)
}

/// Turns fatal signals into failed writes, and sends bad memory accesses to `error::fault`.
pub fn handle_signals() {
    extern "C" fn on_fault(_: c_int, info: &libc::siginfo_t, context: &libc::ucontext_t) {
        // SAFETY: these signals carry an address.
        crate::error::fault(unsafe { info.si_addr() } as usize, Registers::at_signal(context))
    }
    // SAFETY: zeros are a valid action, and the handler has the `SA_SIGINFO` signature.
    unsafe {
        libc::signal(libc::SIGPIPE, libc::SIG_IGN);
        libc::signal(libc::SIGXFSZ, libc::SIG_IGN);
        let mut action: libc::sigaction = zeroed();
        action.sa_sigaction = on_fault as *const () as usize;
        action.sa_flags = libc::SA_SIGINFO | libc::SA_ONSTACK;
        for signal in [libc::SIGSEGV, libc::SIGBUS, libc::SIGILL] {
            libc::sigaction(signal, &action, null_mut());
            libc::sigaddset(&mut action.sa_mask, signal);
        }
        libc::pthread_sigmask(libc::SIG_UNBLOCK, &action.sa_mask, null_mut());
    }
}

/// # Safety
/// The memory is this thread's alone, for as long as it runs.
pub unsafe fn set_signal_stack(start: *mut u8, bytes: usize) {
    let stack = libc::stack_t { ss_sp: start.cast(), ss_flags: 0, ss_size: bytes };
    // SAFETY: as the caller promises.
    unsafe { libc::sigaltstack(&stack, null_mut()) };
}
