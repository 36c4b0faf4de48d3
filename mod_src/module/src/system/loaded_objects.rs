//! The program and the shared objects that are loaded into it.

use std::ffi::{c_int, c_void};
use std::ops::Range;
use std::sync::Once;

/// The addresses that each takes up.
pub fn loaded_objects() -> Vec<Range<usize>> {
    /// # Safety
    /// For the C library to call, with the vector below.
    unsafe extern "C" fn visit(object: *mut libc::dl_phdr_info, _: usize, objects: *mut c_void) -> c_int {
        // SAFETY: the caller's promise. An object has as many program headers as it says.
        let (object, headers, objects) = unsafe {
            let headers = std::slice::from_raw_parts((*object).dlpi_phdr, (*object).dlpi_phnum.into());
            (&*object, headers, &mut *objects.cast::<Vec<Range<usize>>>())
        };
        let segments = headers.iter().filter(|header| header.p_type == libc::PT_LOAD).map(|header| {
            let start = (object.dlpi_addr as usize).wrapping_add(header.p_vaddr as usize);
            start..start.wrapping_add(header.p_memsz as usize)
        });
        objects.extend(segments.reduce(|all, next| all.start.min(next.start)..all.end.max(next.end)));
        0
    }
    let mut objects = Vec::with_capacity(128);
    // SAFETY: `visit` is called only before this returns.
    unsafe { libc::dl_iterate_phdr(Some(visit), (&raw mut objects).cast()) };
    objects
}

/// From now on, this process cannot unload our code. Only processes that serve requests do this,
/// so a restart still loads a new version.
pub fn pin_own_code() {
    static PIN: Once = Once::new();
    // SAFETY: all zeros is a valid `Dl_info`, and its name lives as long as our object.
    PIN.call_once(|| unsafe {
        let mut own: libc::Dl_info = std::mem::zeroed();
        if libc::dladdr((&raw const PIN).cast(), &mut own) != 0 {
            libc::dlopen(own.dli_fname, libc::RTLD_LAZY | libc::RTLD_NOLOAD | libc::RTLD_NODELETE);
        }
    });
}
