//! Which modules have a say in a look-up.

use std::ffi::{CStr, c_char, c_void};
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

pub struct Hook {
    pub phase: Phase,
    /// As in `ap_hook_NAME`.
    pub name: &'static str,
    /// Empty for code that belongs to no module.
    pub modules: Vec<&'static str>,
}

/// With its name, and the address of its function.
type Registration = (Phase, &'static str, usize);

/// httpd records a module's name with each hook, but only that of the module that it last set up. So a hook
/// is laid to every module of the object that holds its function. A name lives until a restart,
/// which no request outlives.
pub fn hooks() -> Vec<Hook> {
    let objects = loaded_objects();
    let object_of = |address: usize| objects.iter().position(|object| object.contains(&address));
    let modules: Vec<_> = modules().map(|(address, name)| (object_of(address), name)).collect();
    let hook = |(phase, name, function)| {
        let object = object_of(function);
        let within = modules.iter().filter(|(home, _)| object.is_some() && *home == object);
        Hook { phase, name, modules: within.map(|(_, module)| *module).collect() }
    };
    registrations().into_iter().map(hook).collect()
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

fn registrations() -> Vec<Registration> {
    /// # Safety
    /// `hooks` is the vector below, and `name` is a literal.
    unsafe extern "C" fn visit(
        hooks: *mut c_void,
        phase: sys::aix_phase,
        name: *const c_char,
        function: usize,
    ) {
        let phase = match phase {
            sys::AIX_URL_MAPPING => Phase::UrlMapping,
            sys::AIX_ACCESS => Phase::Access,
            _ => Phase::FileLookup,
        };
        // SAFETY: the caller's promise.
        unsafe {
            let name = CStr::from_ptr(name).to_str().unwrap_or_default();
            guard(ptr::null(), || (*hooks.cast::<Vec<Registration>>()).push((phase, name, function)));
        }
    }
    let mut hooks: Vec<Registration> = Vec::with_capacity(64);
    // SAFETY: the shim calls `visit` only before it returns.
    unsafe { sys::aix_visit_hooks(Some(visit), (&raw mut hooks).cast()) };
    hooks
}
