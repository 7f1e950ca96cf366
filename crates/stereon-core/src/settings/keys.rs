//! The table of settings. A new setting is a new row.

use super::Route;
use super::value::{
    Distance, Leak, Method, Millimetres, Percent, QuarterTurns, Separation, SyncLine, Value,
};
use crate::color::Light;
use crate::display::{ColorMatrix, DUBOIS_RED_CYAN};
use crate::{LogLevel, Mode};

pub(super) struct Key {
    pub name: &'static str,
    pub help: &'static str,
    pub set: fn(&mut Values, &str) -> Result<(), String>,
    pub show: fn(&Values) -> String,
}

macro_rules! settings {
    ($($name:literal $field:ident: $kind:ty = $default:expr, $help:literal;)+) => {
        #[derive(Clone, Debug, PartialEq)]
        pub(crate) struct Values {
            $(pub $field: $kind,)+
        }

        impl Default for Values {
            fn default() -> Self {
                Self { $($field: $default,)+ }
            }
        }

        pub(super) const KEYS: &[Key] = &[$(Key {
            name: $name,
            help: $help,
            set: |values, text| Value::parse(text).map(|value| values.$field = value),
            show: |values| values.$field.show(),
        },)+];
    };
}

settings! {
    "mode" mode: Mode = Mode::AUTO,
        "How the two eyes are shown";
    "separation" separation: Option<Separation> = None,
        "The distance between the eyes in scene units, or auto";
    "convergence" convergence: Option<Distance> = None,
        "The distance that appears on the screen's plane in scene units, or auto";
    "swap-eyes" swap_eyes: bool = false,
        "Exchange the eyes";
    "toe-in" toe_in: bool = false,
        "Turn the eyes inward, which gives vertical parallax";
    "route" route: Option<Route> = None,
        "Where views are drawn: auto, copy, offscreen or direct";
    "method" method: Option<Method> = None,
        "How the eyes are drawn: auto, two-pass, single-pass or reproject";
    "mix" mix: Light = Light::Linear,
        "The light in which Dubois and custom matrices apply: linear or encoded";
    "left-matrix" left_matrix: ColorMatrix = DUBOIS_RED_CYAN[0],
        "The left eye's 3x3 colour matrix in mode custom, row by row";
    "right-matrix" right_matrix: ColorMatrix = DUBOIS_RED_CYAN[1],
        "The right eye's 3x3 colour matrix in mode custom, row by row";
    "ghost" ghost: Leak = Leak([0.0; 3]),
        "The percentage of the other eye that the display leaks, to cancel it; or one for each of R, G, B";
    "sync-line" sync_line: Option<SyncLine> = None,
        "The bottom row that drives an emitter: auto (blue in frame-sequential), off, blue or white";
    "window-origin" window_origin: Option<[i32; 2]> = None,
        "The screen position of the window's top left pixel, for interleaved modes, or auto";
    "screen-rotation" screen_rotation: QuarterTurns = QuarterTurns(0),
        "The degrees by which an interleaved screen is turned clockwise: 0, 90, 180 or 270";
    "near-parallax" near_parallax: Percent = Percent(1.0),
        "The parallax budget in front of the screen, in percent of the picture's width";
    "far-parallax" far_parallax: Percent = Percent(2.0),
        "The parallax budget behind the screen, in percent of the picture's width";
    "screen-width" screen_width: Option<Millimetres> = None,
        "The picture's physical width in millimetres, so that the eyes never diverge; auto is unknown";
    "eye-distance" eye_distance: Millimetres = Millimetres(63.0),
        "The distance between the viewer's eyes in millimetres";
    "measure-depth" measure_depth: Option<bool> = None,
        "Read the scene's depth from the depth buffer: auto (when something follows it), true or false";
    "floating-window" floating_window: Option<bool> = None,
        "Mask the side edges where they cut near things: auto (when depth is measured), true or false";
    "log" log: LogLevel = LogLevel::Warn,
        "What is logged: off, error, warn, info or debug";
}
