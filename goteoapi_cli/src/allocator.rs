//! Keeps glibc's allocator from holding on to freed ledgers and selections, which would double the resident size.
#![allow(unsafe_code, reason = "mallopt and malloc_trim have no safe binding")]

use std::time::Duration;

/// Blocks from this size, such as a ledger's arrays, go back to the system when they are freed. Selections are
/// smaller, and stay on the heap: fresh pages for each would slow every request.
const MAPPED_BYTES: i32 = 4 << 20;
/// Free space at the end of a heap that is kept for the next request.
const SPARE_BYTES: i32 = 16 << 20;
/// How often the holes between long-lived blocks, such as cached answers, go back to the system.
const TRIM_EVERY: Duration = Duration::from_millis(500);

/// Call it before any other thread starts.
pub fn tune() {
    // Each heap keeps room for the largest request that it has served.
    let heaps = std::thread::available_parallelism().map_or(1, |cores| (cores.get() / 2).clamp(1, 8) as i32);
    for (option, value) in
        [(libc::M_ARENA_MAX, heaps), (libc::M_MMAP_THRESHOLD, MAPPED_BYTES), (libc::M_TRIM_THRESHOLD, SPARE_BYTES)]
    {
        // SAFETY: it takes two plain numbers, and no other thread runs yet.
        unsafe { libc::mallopt(option, value) };
    }
    std::thread::spawn(|| {
        loop {
            std::thread::sleep(TRIM_EVERY);
            // SAFETY: it takes the heaps' own locks, and touches only free memory.
            unsafe { libc::malloc_trim(0) };
        }
    });
}
