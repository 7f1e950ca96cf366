//! From what is asked to what can be done: the mode, the route, and the reasons for any fallback.

use std::fmt;

use arrayvec::ArrayVec;

use super::{Pair, Surface};
use crate::display::{Anaglyph, Layout};
use crate::settings::Values;
use crate::settings::value::Method;
use crate::{Eye, Mode, Promises, Route};

/// Why something other than what was asked is done. It is plain data until somebody reads it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Reason {
    NoPair { cause: &'static str, asked: bool },
    TooSmall { mode: Mode, width: i32, height: i32 },
    NoDirectRoute { mode: Mode, cause: &'static str, taken: Route },
    NotPromised { asked: Route, taken: Route },
    HostImages { asked: Route },
    NoMethod(Method),
    NoWindowOrigin,
}

impl Reason {
    /// `auto` choosing an anaglyph on an ordinary screen is what most people expect.
    pub fn is_surprising(&self) -> bool {
        !matches!(self, Self::NoPair { asked: false, .. })
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::NoPair { cause, .. } => write!(
                out,
                "quad-buffer is not available: {cause}. Showing red-cyan. Set STEREON_MODE to \
                 choose another mode."
            ),
            Self::TooSmall { mode, width, height } => write!(
                out,
                "A picture of {width}x{height} pixels is too small for {mode}. Showing mono until \
                 it is larger."
            ),
            Self::NoDirectRoute { mode, cause, taken } => write!(
                out,
                "{mode} cannot take the direct route: {cause}. Taking {taken}. Set route to auto."
            ),
            Self::NotPromised { asked, taken } => write!(
                out,
                "The {asked} route needs a promise that this program has not made in its \
                 descriptor. Taking {taken}. Set route to auto."
            ),
            Self::HostImages { asked } => write!(
                out,
                "This program hands over its own eye images, so the {asked} route does not apply. \
                 Set route to auto."
            ),
            Self::NoMethod(method) => write!(
                out,
                "This version has no {} method. Drawing in two passes. Set method to auto.",
                if *method == Method::Reproject { "reproject" } else { "single-pass" }
            ),
            Self::NoWindowOrigin => write!(
                out,
                "The window's place on the screen is unknown, so the eyes may be swapped. Go full \
                 screen, or set window-origin or swap-eyes."
            ),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Choice {
    pub mode: Mode,
    pub route: Route,
    /// The eye in each slot.
    pub eyes: [Eye; 2],
    pub cancels_ghost: bool,
    pub reasons: ArrayVec<Reason, 4>,
}

impl Choice {
    /// What a frame that has failed does.
    pub fn mono() -> Self {
        Self {
            mode: Mode::MONO,
            route: Route::Direct,
            eyes: [Eye::Middle; 2],
            cancels_ghost: false,
            reasons: ArrayVec::new(),
        }
    }
}

pub(crate) fn choose(values: &Values, promises: Promises, surface: &Surface) -> Choice {
    let mut choice = Choice::mono();
    choice.mode = choose_mode(values.mode, surface, &mut choice.reasons);
    let layout = choice.mode.layout();
    let first = if let Layout::Single(eye) = layout { eye } else { Eye::Left };
    let first = if values.swap_eyes == choice.mode.is_reversed() { first } else { first.other() };
    choice.eyes = [first, first.other()];
    choice.cancels_ghost = values.ghost.0 != [0.0; 3] && !matches!(layout, Layout::Single(_));
    choice.route = choose_route(values.route, promises, surface, &mut choice);

    if let Some(method @ (Method::SinglePass | Method::Reproject)) = values.method {
        choice.reasons.push(Reason::NoMethod(method));
    }
    let placed = values.window_origin.or(surface.window_origin).is_some();
    if matches!(layout, Layout::Interleaved(_)) && !placed {
        choice.reasons.push(Reason::NoWindowOrigin);
    }
    choice
}

fn choose_mode(asked: Mode, surface: &Surface, reasons: &mut ArrayVec<Reason, 4>) -> Mode {
    let (width, height) = (surface.area.width, surface.area.height);
    match (asked.layout(), surface.pair) {
        (Layout::Auto | Layout::Pair, Pair::Missing(cause)) => {
            reasons.push(Reason::NoPair { cause, asked: asked != Mode::AUTO });
            Mode::RED_CYAN
        }
        (Layout::Auto, _) => Mode::QUAD_BUFFER,
        (Layout::Split(split), _) if split.parts(width, height)[0].is_empty() => {
            reasons.push(Reason::TooSmall { mode: asked, width, height });
            Mode::MONO
        }
        _ => asked,
    }
}

/// Whether the host has promised what drawing straight into the picture needs, or why no promise
/// would do.
fn direct_is_promised(
    choice: &Choice,
    promises: Promises,
    surface: &Surface,
) -> Result<bool, &'static str> {
    match choice.mode.layout() {
        _ if choice.cancels_ghost => Err("ghost cancellation needs both eyes' pictures"),
        Layout::Auto | Layout::Single(_) | Layout::Sequential => Ok(true),
        Layout::Pair if surface.pair == Pair::Direct => Ok(true),
        Layout::Pair => Err("this program's own drawing reaches only one of the two outputs"),
        Layout::Split(split) if split.mirrored => Err("a flipped eye would reverse its winding"),
        Layout::Split(_) => Ok(promises.target && promises.masks),
        Layout::Anaglyph(Anaglyph::Lenses { gray: [false, false], .. }) => {
            Ok(promises.masks && (promises.target || surface.can_impose))
        }
        Layout::Anaglyph(_) => Err("it mixes colour channels, which a colour mask cannot"),
        Layout::Interleaved(_) => Err("it picks pixels from both eyes' pictures"),
    }
}

fn choose_route(
    asked: Option<Route>,
    promises: Promises,
    surface: &Surface,
    choice: &mut Choice,
) -> Route {
    if surface.host_eyes.is_some() {
        let other = asked.filter(|&asked| asked != Route::Offscreen);
        choice.reasons.extend(other.map(|asked| Reason::HostImages { asked }));
        return Route::Offscreen;
    }
    let direct = direct_is_promised(choice, promises, surface);
    let taken = match (direct, promises.target) {
        (Ok(true), _) => Route::Direct,
        (_, true) => Route::Offscreen,
        (_, false) => Route::Copy,
    };
    let reason = match (asked, direct) {
        (None, _) => return taken,
        (Some(Route::Direct), Err(cause)) => {
            Reason::NoDirectRoute { mode: choice.mode, cause, taken }
        }
        (Some(asked @ Route::Direct), Ok(false)) if !surface.can_impose => {
            Reason::NotPromised { asked, taken }
        }
        (Some(asked @ Route::Offscreen), _) if !promises.target && !surface.can_impose => {
            Reason::NotPromised { asked, taken }
        }
        (Some(asked), _) => return asked,
    };
    choice.reasons.push(reason);
    taken
}
