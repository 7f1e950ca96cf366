//! The program's GL contexts and windows, and which of them each thread has current.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use stereon_core::{Descriptor, LogLevel, Result};
use stereon_gl::launcher::Handover;

use crate::force::Force;
use crate::interpose::{Address, driver_function, typed_driver_function};
use crate::quad::{Quad, Windows};
use crate::settings::{self, lock};
use crate::visuals::Wish;

const NEVER_ASKED: &str = "The program has not asked for a stereo visual, so it runs unchanged. \
    Switch on its own quad-buffer stereo, or give `stereon run` the flag --force.";

/// Stereon in one of the program's contexts.
pub struct Guest {
    pub stereo: stereon_gl::Context,
    pub role: Role,
    edition: Option<u64>,
    /// The [`Handover`] of the latest frame, if the program draws with stereon.
    host: u32,
    /// Between `glBegin` and `glEnd`, where any query is an error.
    pub in_primitive: bool,
    /// Between `glNewList` and `glEndList`, where stereon's own calls would be recorded.
    pub in_list: bool,
}

pub enum Role {
    Quad(Quad),
    Force(Box<Force>),
}

// SAFETY: GL lets a context be current on one thread at a time, and a guest is only used there.
unsafe impl Send for Guest {}

type Shared = Arc<Mutex<Guest>>;

struct Record {
    wish: Option<Wish>,
    /// The buffers of the windows that this context, and those that share its objects, draw into.
    windows: Windows,
    /// Made when the context is first current.
    guest: Option<Shared>,
}

static CONTEXTS: Mutex<BTreeMap<usize, Record>> = Mutex::new(BTreeMap::new());
/// Whether the program draws with stereon, and so needs neither `--force` nor advice.
static IS_HOST: AtomicBool = AtomicBool::new(false);

thread_local! {
    static CURRENT: RefCell<Option<Shared>> = const { RefCell::new(None) };
}

pub fn created(context: Address, shares_with: Address, wish: Option<Wish>) -> Address {
    if !context.is_null() {
        let mut contexts = lock(&CONTEXTS);
        let windows = contexts.get(&shares_with.addr()).map(|record| record.windows.clone());
        contexts.insert(
            context.addr(),
            Record { wish, windows: windows.unwrap_or_default(), guest: None },
        );
    }
    context
}

/// A context that is current lives on, and so does its guest.
pub fn destroyed(context: Address) {
    let record = lock(&CONTEXTS).remove(&context.addr());
    drop(record);
}

/// Takes the context that the program has just made current, or null for none.
pub fn made_current(context: Address) {
    let guest = lock(&CONTEXTS).get_mut(&context.addr()).and_then(|record| {
        let is_forced = settings::is_forced() && !IS_HOST.load(Relaxed);
        if record.guest.is_none() && (record.wish.is_some() || is_forced) {
            let made = Guest::new(record).inspect_err(|error| {
                settings::explain_once(&format!("{error} The program runs unchanged."));
            });
            record.guest = made.ok().map(|guest| Arc::new(Mutex::new(guest)));
        }
        record.guest.clone()
    });
    let _ = CURRENT.try_with(|current| current.replace(guest));
}

/// Takes a program's new stereon context, in this GLX context or in one of another kind (null).
/// Says whether that now has a quad buffer which it had not.
pub fn host_starts(context: Address, wants_pair: bool) -> bool {
    IS_HOST.store(true, Relaxed);
    if with_guest(|guest| matches!(guest.role, Role::Quad(_))) == Some(true) {
        return false;
    }
    let current = CURRENT.try_with(RefCell::take).ok().flatten();
    let mut contexts = lock(&CONTEXTS);
    for record in contexts.values_mut() {
        record.guest.take_if(|guest| current.as_ref().is_some_and(|it| Arc::ptr_eq(it, guest)));
    }
    let wants_one = wants_pair && !context.is_null() && driver_integer(glow::STEREO) == 0;
    let Some(record) = contexts.get_mut(&context.addr()).filter(|_| wants_one) else {
        let line = "The program draws with stereon, and shows the mode by itself.";
        settings::log(LogLevel::Info, line);
        return false;
    };
    record.wish = Some(Wish::Picked);
    true
}

/// Runs `body` on the current context's guest, if it has one.
pub fn with_guest<T>(body: impl FnOnce(&mut Guest) -> T) -> Option<T> {
    CURRENT
        .try_with(|current| current.borrow().as_ref().map(|guest| body(&mut lock(guest))))
        .ok()
        .flatten()
}

impl Guest {
    fn new(record: &Record) -> Result<Self> {
        let mut descriptor = Descriptor::default();
        descriptor.ignore_user_settings = true;
        let load = |name: &_| driver_function(name).unwrap_or(std::ptr::null_mut()).cast_const();
        // SAFETY: the functions are the current context's, and their library is held open.
        let stereo = unsafe { stereon_gl::Context::with_loader(descriptor, load) }?;
        let (role, line) = match record.wish {
            Some(wish) => (
                Role::Quad(Quad::new(stereo.driver(), wish, record.windows.clone())?),
                "The program has a stereo visual, so its quad buffer is simulated.",
            ),
            None => (
                Role::Force(Box::new(Force::new())),
                "The program is mono and --force is given, so the eyes come from its depth buffer.",
            ),
        };
        settings::log(LogLevel::Info, line);
        let mut guest = Self {
            stereo,
            role,
            edition: None,
            host: Handover::PAIR,
            in_primitive: false,
            in_list: false,
        };
        guest.follow_settings();
        Ok(guest)
    }

    pub fn follow_settings(&mut self) {
        if let Some((mut settings, edition)) = settings::newer_than(self.edition) {
            let done = [(Handover::SWAPPED, "swap-eyes", "false"), (Handover::GHOST, "ghost", "0")];
            for (_, key, neutral) in done.into_iter().filter(|done| self.host & done.0 != 0) {
                drop(settings.set(key, neutral));
            }
            self.stereo.director().replace_settings(settings);
            self.edition = Some(edition);
        }
    }

    /// The program's stereon reads the same settings, and what it has applied is left out here.
    pub fn host_has_drawn(&mut self, bits: u32) {
        if let (Role::Quad(quad), true) = (&mut self.role, bits != self.host) {
            quad.is_finished = bits & Handover::PAIR == 0;
            (self.host, self.edition) = (bits, None);
        }
    }

    /// Whether stereon may call GL now.
    pub fn may_act(&self) -> bool {
        !self.in_primitive && !self.in_list
    }

    /// Puts the frame into the real window, around the program's own swap.
    pub fn swap<T>(&mut self, swap: impl FnOnce() -> T) -> T {
        if !self.may_act() {
            return swap();
        }
        self.follow_settings();
        match &mut self.role {
            Role::Quad(quad) => quad.swap(&mut self.stereo, swap),
            Role::Force(force) => force.swap(&mut self.stereo, swap),
        }
    }
}

/// Runs the program's swap of its current window.
pub fn swap<T>(swap: impl Fn() -> T) -> T {
    with_guest(|guest| guest.swap(&swap)).unwrap_or_else(|| {
        if runs_unchanged() {
            settings::explain_once(NEVER_ASKED);
        }
        swap()
    })
}

/// Runs the program's flush, which is all that a single-buffered window gets.
pub fn flush(flush: impl Fn(), is_glx: impl FnOnce() -> bool) {
    let flushed = with_guest(|guest| {
        guest.follow_settings();
        match (guest.may_act(), &mut guest.role) {
            (true, Role::Quad(quad)) => quad.flush(&mut guest.stereo, &flush),
            (true, Role::Force(force)) => {
                force.before_flush(&guest.stereo);
                flush();
            }
            _ => flush(),
        }
    });
    if flushed.is_none() {
        flush();
        let draws_front = || is_glx() && driver_integer(glow::DRAW_BUFFER0) == glow::FRONT;
        if !settings::has_explained() && runs_unchanged() && draws_front() {
            settings::explain_once(NEVER_ASKED);
        }
    }
}

fn runs_unchanged() -> bool {
    !settings::is_forced()
        && !IS_HOST.load(Relaxed)
        && lock(&CONTEXTS).values().all(|record| record.wish.is_none())
}

/// Asks a current context that has no guest.
fn driver_integer(name: u32) -> u32 {
    let mut value = 0;
    // SAFETY: the function has this type, and each name has one value.
    unsafe {
        typed_driver_function::<unsafe extern "C" fn(u32, &mut u32)>(c"glGetIntegerv")
            .inspect(|get| get(name, &mut value));
    }
    value
}

/// Whether a context has a guest, and no thread has it current.
pub fn is_free(context: Address) -> bool {
    let contexts = lock(&CONTEXTS);
    contexts
        .get(&context.addr())
        .and_then(|record| record.guest.as_ref())
        .is_some_and(|guest| Arc::strong_count(guest) == 1)
}
