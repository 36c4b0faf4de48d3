//! How much freed memory the C library's allocator keeps.

/// Once glibc has seen a big block freed, it keeps up to 64 MiB for each thread. After this call it
/// keeps about 4 MiB, in the whole process.
pub fn give_back_big_blocks() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: it takes the allocator's lock, and changes only thresholds.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 2 << 20);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 4 << 20);
    }
}
