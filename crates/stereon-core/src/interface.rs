//! The pointer: from a position in the window to an eye and a ray, and a cursor with depth.

use glam::DVec4;

use crate::display::Layout;
use crate::view::{fit_matrix, overlay_scale};
use crate::{Eye, Rect, Rig};

/// A cross that stereon draws in both eyes, since the system's pointer has no depth and appears
/// in only one half of a split picture.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cursor {
    /// The pointer's position, in pixels from the picture's top left corner.
    pub position: [f64; 2],
    /// Its distance in the scene, or `None` for the screen's plane.
    pub distance: Option<f64>,
}

impl Cursor {
    /// A cursor at the pointer's position.
    pub fn new(position: [f64; 2], distance: Option<f64>) -> Self {
        Self { position, distance }
    }
}

/// What lies under a position in the window.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pick {
    /// The eye whose picture is there; the middle one where the eyes share their pixels.
    pub eye: Eye,
    /// The same spot in the host's own window coordinates, for picking code that knows no stereo.
    /// It is exact for things at the convergence distance.
    pub position: [f64; 2],
    /// The same spot in an overlay on the screen's plane, for menus and buttons.
    pub overlay_position: [f64; 2],
    /// Where the ray starts, on the near plane, in the space that the projection takes points from.
    pub origin: [f64; 3],
    /// The ray's unit direction.
    pub direction: [f64; 3],
}

/// Which slot's picture a position is in, if the eyes have separate ones, and where in it: from
/// -1 to 1, x rightward and y downward. `None` outside both.
pub(crate) fn locate(
    layout: Layout,
    [width, height]: [i32; 2],
    [x, y]: [f64; 2],
) -> Option<(Option<usize>, [f64; 2])> {
    let within = |part: Rect| {
        let across = (x - f64::from(part.x)) / f64::from(part.width);
        let down = (y - f64::from(part.y)) / f64::from(part.height);
        let inside = (0.0..1.0).contains(&across) && (0.0..1.0).contains(&down);
        inside.then_some([across * 2.0 - 1.0, down * 2.0 - 1.0])
    };
    let Layout::Split(split) = layout else {
        return Some((None, within(Rect::new(0, 0, width, height))?));
    };
    let [first, second, _] = split.parts(width, height);
    within(first).map(|spot| (Some(0), spot)).or_else(|| {
        let [across, down] = within(second)?;
        Some((Some(1), [if split.mirrored { -across } else { across }, down]))
    })
}

/// `eyes` holds the eye in each slot.
pub(crate) fn pick(
    rig: &Rig,
    layout: Layout,
    eyes: [Eye; 2],
    size: [i32; 2],
    position: [f64; 2],
) -> Option<Pick> {
    let (slot, [x, y]) = locate(layout, size, position)?;
    let eye = match (slot, layout) {
        (Some(slot), _) => eyes[slot],
        (None, Layout::Single(_)) => eyes[0],
        (None, _) => Eye::Middle,
    };
    let x_fit = layout.x_fit(size[0], size[1]);
    let inverse = (fit_matrix(rig.x_fit(x_fit)) * rig.projection(eye).0).inverse();
    // The second point is midway in depth, since the far plane may be at infinity.
    let [near, far] = rig.middle.depth_ends();
    let [origin, beyond] = [near, (near + far) / 2.0].map(|depth| {
        let point = inverse * DVec4::new(x, -y * rig.middle.clip_space.up(), depth, 1.0);
        point.truncate() / point.w
    });
    let pixels = |[x_scale, y_scale]: [f64; 2]| {
        [
            (x / x_scale + 1.0) * f64::from(size[0]) / 2.0,
            (y / y_scale + 1.0) * f64::from(size[1]) / 2.0,
        ]
    };
    Some(Pick {
        eye,
        position: pixels([rig.x_fit(x_fit), 1.0]),
        overlay_position: pixels(overlay_scale(x_fit)),
        origin: origin.into(),
        direction: (beyond - origin).normalize_or_zero().into(),
    })
}
