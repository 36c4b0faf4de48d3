//! Which modules have a say in a look-up.

use std::ffi::{CStr, c_void};
use std::ptr;

use super::guard::guard;
use super::sys;
use crate::system::loaded_objects;

/// The groups of `c_shim/hooks.h`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Phase {
    FileLookup,
    UrlMapping,
    Access,
}

/// With the address of its function.
type Hook = (Phase, usize);

/// Each phase with the modules that have a hook in it. `None` is code that belongs to no module.
///
/// httpd records a name with each hook, but only that of the module that it last set up. So a hook
/// is laid to every module of the object that holds its function. A name lives until a restart,
/// which no request outlives.
pub fn hook_owners() -> Vec<(Phase, Option<&'static str>)> {
    let objects = loaded_objects();
    let object_of = |address: usize| objects.iter().position(|object| object.contains(&address));
    let modules: Vec<_> = modules().map(|(address, name)| (object_of(address), name)).collect();
    let mut owners = Vec::with_capacity(64);
    let mut seen = Vec::with_capacity(64);
    for (phase, function) in hooks() {
        let object = object_of(function);
        if seen.contains(&(phase, object)) {
            continue;
        }
        seen.push((phase, object));
        let count_before = owners.len();
        let within = modules.iter().filter(|(home, _)| object.is_some() && *home == object);
        owners.extend(within.map(|(_, name)| (phase, Some(*name))));
        if owners.len() == count_before {
            owners.push((phase, None));
        }
    }
    owners
}

/// The address and name of each.
fn modules() -> impl Iterator<Item = (usize, &'static str)> {
    // SAFETY: the list does not change while requests are served, and every module has a name.
    unsafe {
        std::iter::successors(sys::ap_top_module.as_ref(), |module| module.next.as_ref()).map(|module| {
            (ptr::from_ref(module).addr(), CStr::from_ptr(module.name).to_str().unwrap_or("a module"))
        })
    }
}

fn hooks() -> Vec<Hook> {
    /// # Safety
    /// `hooks` is the vector below.
    unsafe extern "C" fn visit(hooks: *mut c_void, phase: sys::aix_phase, function: usize) {
        let phase = match phase {
            sys::AIX_URL_MAPPING => Phase::UrlMapping,
            sys::AIX_ACCESS => Phase::Access,
            _ => Phase::FileLookup,
        };
        // SAFETY: the caller's promise.
        unsafe { guard(ptr::null(), || (*hooks.cast::<Vec<Hook>>()).push((phase, function))) };
    }
    let mut hooks: Vec<Hook> = Vec::with_capacity(64);
    // SAFETY: the shim calls `visit` only before it returns.
    unsafe { sys::aix_visit_hooks(Some(visit), (&raw mut hooks).cast()) };
    hooks
}
