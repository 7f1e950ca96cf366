//! The X windows behind GLX drawables.

use std::collections::BTreeMap;
use std::ffi::{CStr, c_char, c_int, c_ulong};
use std::sync::{LazyLock, Mutex};

use stereon_platform::{Desktop, Library};

use crate::interpose::Address;
use crate::settings::lock;

static DESKTOP: LazyLock<Mutex<Desktop>> = LazyLock::new(Mutex::default);
/// The X window of each drawable that `glXCreateWindow` has made.
static MADE_FOR: Mutex<BTreeMap<c_ulong, c_ulong>> = Mutex::new(BTreeMap::new());

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Window {
    display: usize,
    id: u32,
}

pub fn remember(drawable: c_ulong, window: Option<c_ulong>) {
    match window {
        Some(window) => lock(&MADE_FOR).insert(drawable, window),
        None => lock(&MADE_FOR).remove(&drawable),
    };
}

impl Window {
    /// What a drawable of this open display would be, if it is a window at all.
    pub fn named(display: Address, drawable: c_ulong) -> Self {
        let id = lock(&MADE_FOR).get(&drawable).copied().unwrap_or(drawable);
        Self { display: display.expose_provenance(), id: id as u32 }
    }

    /// `None` for a pixmap, a pixel buffer, or a window that has gone. The display must be open.
    pub fn size(self) -> Option<[i32; 2]> {
        let (x11, display) = (
            Library::loaded(&[c"libX11.so.6"])?,
            std::ptr::with_exposed_provenance_mut(self.display),
        );
        // SAFETY: the types are those of Xlib.h, and the name lives as long as the display.
        let name = unsafe {
            // Stereon asks on a connection of its own, so the program's requests must have arrived.
            x11.function::<unsafe extern "C" fn(Address, c_int) -> c_int>(c"XSync")?(display, 0);
            CStr::from_ptr(x11
                .function::<unsafe extern "C" fn(Address) -> *const c_char>(c"XDisplayString")?(
                display,
            ))
        };
        lock(&DESKTOP).window(Some(name), self.id).map(|placement| placement.size)
    }

    pub fn exists(self) -> bool {
        lock(&DESKTOP).window(None, self.id).is_some()
    }
}
