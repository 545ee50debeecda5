//! Living under `ulimit -v` or `ulimit -d`. Such a ceiling counts addresses that are only reserved, as those of
//! stacks are, and an allocation past it fails.

use std::alloc::{GlobalAlloc, Layout, System};
use std::ffi::c_void;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, AtomicPtr, Ordering};
use std::time::Duration;

/// Enough to recurse over the deepest terms.
const STACK_BYTES: u64 = 64 << 20;
/// One stack takes at most this part of the ceiling,
const STACK_DIVISOR: u64 = 8;
/// and the stacks of a command and its workers this part.
const ALL_STACKS_DIVISOR: u64 = 4;
/// This part is set aside for writing the result.
const RESERVE_DIVISOR: u64 = 16;
/// A result needs no more than this.
const MAX_RESERVE_BYTES: u64 = 256 << 20;
/// A thread that has no memory gives the others this long to write the result.
const PATIENCE: Duration = Duration::from_secs(5);

static RESERVE: AtomicPtr<c_void> = AtomicPtr::new(std::ptr::null_mut());
static IS_PREPARED: AtomicBool = AtomicBool::new(false);
static IS_EXHAUSTED: AtomicBool = AtomicBool::new(false);

/// In bytes.
pub(super) fn ceiling() -> Option<u64> {
    static CEILING: LazyLock<Option<u64>> = LazyLock::new(|| {
        let soft_limit = |resource| {
            let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
            // SAFETY: getrlimit writes only to the value that it is given.
            unsafe { libc::getrlimit(resource, &mut limit) };
            Some(limit.rlim_cur).filter(|&bytes| bytes != libc::RLIM_INFINITY)
        };
        [libc::RLIMIT_AS, libc::RLIMIT_DATA].into_iter().filter_map(soft_limit).min()
    });
    *CEILING
}

/// For a thread that handles terms.
pub fn stack_bytes() -> usize {
    ceiling().map_or(STACK_BYTES, |bytes| STACK_BYTES.min(bytes / STACK_DIVISOR)) as usize
}

/// How many workers leave room for their work.
pub fn max_threads() -> usize {
    let stacks = ceiling().map_or(usize::MAX, |bytes| (bytes / ALL_STACKS_DIVISOR) as usize / stack_bytes());
    stacks.saturating_sub(1).max(1)
}

/// For a program that watches `is_exhausted`, before it starts a thread.
pub fn prepare() {
    let Some(bytes) = ceiling() else { return };
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: mallopt takes no pointers.
    unsafe {
        /// Each of the allocator's arenas reserves 64 MB, which is then a small part.
        const BYTES_PER_ARENA: u64 = 1 << 30;
        libc::mallopt(libc::M_ARENA_MAX, i32::try_from(bytes / BYTES_PER_ARENA).unwrap_or(i32::MAX).max(1));
    }
    #[cfg(feature = "embedded")]
    {
        unsafe extern "C" {
            /// `std::set_new_handler`, for the embedded solver's allocations.
            #[link_name = "_ZSt15set_new_handlerPFvvE"]
            fn set_new_handler(handler: extern "C" fn() -> !) -> *const c_void;
        }
        // SAFETY: the handler never returns, which C++ allows.
        unsafe { set_new_handler(wait_for_the_end) };
    }
    // SAFETY: malloc takes no pointers.
    RESERVE.store(unsafe { libc::malloc(MAX_RESERVE_BYTES.min(bytes / RESERVE_DIVISOR) as usize) }, Ordering::Release);
    IS_PREPARED.store(true, Ordering::Relaxed);
}

pub fn release_reserve() {
    // SAFETY: the pointer is null or from malloc, and the swap hands it out once.
    unsafe { libc::free(RESERVE.swap(std::ptr::null_mut(), Ordering::Acquire)) }
}

/// Whether an allocation has failed. Its thread never goes on.
pub fn is_exhausted() -> bool {
    IS_EXHAUSTED.load(Ordering::Relaxed)
}

#[cold]
extern "C" fn wait_for_the_end() -> ! {
    const MESSAGE: &str = "stopped: the memory limit was reached\n";
    IS_EXHAUSTED.store(true, Ordering::Relaxed);
    std::thread::sleep(PATIENCE);
    // SAFETY: write reads only the message, and _exit takes no pointers. Neither allocates.
    unsafe {
        libc::write(libc::STDERR_FILENO, MESSAGE.as_ptr().cast(), MESSAGE.len());
        libc::_exit(1)
    }
}

/// The system's allocator. After `prepare`, a failure halts its thread, where it would abort the process.
pub struct Allocator;

#[inline]
fn granted(block: *mut u8) -> *mut u8 {
    if block.is_null() && IS_PREPARED.load(Ordering::Relaxed) { wait_for_the_end() } else { block }
}

// SAFETY: each call goes to the system's allocator unchanged, and none unwinds.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        granted(unsafe { System.realloc(block, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}
