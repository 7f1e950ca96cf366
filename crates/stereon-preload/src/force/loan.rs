//! Depth for a program that draws in perspective and leaves its depth buffer unused.
//!
//! With a test that always passes, its picture stays the same and its draws leave their depth.

use glow::HasContext;
use stereon_gl::launcher::{Driver, Guard, State};

const WRITING: [State; 3] = [
    State::Enabled(glow::DEPTH_TEST, true),
    State::DepthFunction(glow::ALWAYS),
    State::DepthMask(true),
];

#[derive(Default)]
pub struct Loan {
    /// Whether all of the last frame went without the depth test, and this one so far.
    is_free: bool,
    is_tested: bool,
    /// Whether the depth buffer holds our values.
    is_written: bool,
    /// The program's state, during a draw.
    saved: Option<[State; 3]>,
}

impl Loan {
    pub fn is_free(&self) -> bool {
        self.is_free
    }

    /// Makes the next draw into the window write its depth.
    pub fn begin(&mut self, driver: &Driver) {
        if !std::mem::replace(&mut self.is_written, true) {
            clear(driver);
        }
        self.saved = Some(WRITING.map(|state| state.current(driver)));
        WRITING.into_iter().for_each(|state| state.apply(driver));
    }

    pub fn end(&mut self, driver: &Driver) {
        self.saved.take().into_iter().flatten().for_each(|state| state.apply(driver));
    }

    /// Comes before a draw that tests depth, which must not meet ours.
    pub fn recall(&mut self, driver: &Driver) {
        (self.is_free, self.is_tested) = (false, true);
        if std::mem::take(&mut self.is_written) {
            clear(driver);
        }
    }

    pub fn end_frame(&mut self, driver: &Driver) {
        if self.is_written {
            clear(driver);
        }
        *self = Self { is_free: !self.is_tested, ..Self::default() };
    }
}

fn clear(driver: &Driver) {
    let mut guard = Guard::new(driver);
    guard.set(State::DrawFramebuffer(0)).set(State::DepthMask(true));
    guard.disable(true, glow::SCISSOR_TEST);
    // SAFETY: it takes no pointer.
    unsafe { driver.gl.clear(glow::DEPTH_BUFFER_BIT) };
}
