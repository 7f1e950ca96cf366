//! The parameters with which `shaders/reproject.frag` makes an eye from a picture and its depth.
//!
//! An off-axis eye moves each point along its row, by an amount that is linear in the point's
//! depth-buffer value, in perspective and orthographic projections alike.

use crate::backend::Director;
use crate::comfort::Wishes;
use crate::{Projection, Rect, View};

/// Depth is measured a few frames late, so a thing may have come this much nearer since.
const NEAR_MARGIN: f64 = 1.25;
/// The most steps that the shader takes along a row. Past them it skips pixels.
const MOST_STEPS: f64 = 128.0;
/// No eye moves a point by more than this share of the width.
const MOST_SHIFT: f64 = 0.125;
/// Less than one step of a 16-bit depth buffer, and more than rounding.
const AT_THE_PLANE: f64 = 1e-6;

/// A depth image, and how to read it.
#[derive(Clone, Copy, Debug)]
pub struct SceneDepth {
    /// What the scene was drawn with.
    pub projection: Projection,
    /// The values that the viewport gave to depths 0 and 1.
    pub range: [f32; 2],
    /// The part of the image that lies under the picture.
    pub area: Rect,
    /// The image's size.
    pub size: [i32; 2],
}

/// The parameters that copy a picture of this size.
pub fn unshifted([width, height]: [i32; 2]) -> [[f32; 4]; 7] {
    let mut parameters = [[0.0; 4]; 7];
    parameters[1] = [(width as f32).recip(), (height as f32).recip(), 0.0, 1.0];
    parameters
}

impl Director {
    /// Changes the defaults to suit eyes that are derived from depth. The search along a row needs
    /// the scene's bounds even for a fixed rig, and an edge mask would cut into the interface.
    pub fn expect_reprojection(&mut self) {
        let values = &mut self.controller_mut().settings.values;
        values.measure_depth.get_or_insert(true);
        values.floating_window.get_or_insert(false);
    }

    /// The shader's parameters for `view`. Without depth the eye is the picture itself.
    pub fn reprojection(&self, view: &View, depth: Option<SceneDepth>) -> [[f32; 4]; 7] {
        let half_width = f64::from(view.viewport.width) / 2.0;
        let mut parameters =
            unshifted([view.viewport.width, view.viewport.height]).map(|row| row.map(f64::from));
        parameters[1][2] = view.eye.side();
        let values = &self.controller().settings.values;
        let unmeasured = |depth: SceneDepth| [depth.projection.near, depth.projection.far];
        let bounds = self
            .depth_range()
            .or(depth.filter(|_| values.measure_depth == Some(false)).map(unmeasured));
        if let Some((depth, bounds)) = depth.zip(bounds) {
            // Shifts are away from the other eye. In device coordinates they equal the parallax's
            // share of the width.
            let outward = |shift: f64| shift * view.eye.side();
            let [at_zero, at_one] = [depth.projection.clip_space.least_depth(), 1.0].map(|depth| {
                let [x, .., w] = view.clip_matrix().transform([0.0, 0.0, depth, 1.0]);
                outward(x / w)
            });
            let [near, far] = bounds.map(|distance| outward(view.shift(Some(distance))));
            let limits = limits(&Wishes::new(values, 1.0), [near, far], at_zero.max(at_one));
            let [least, most] = limits.map(|limit| limit * half_width);

            let [zero, one] = depth.range.map(f64::from);
            let slope = (at_one - at_zero) / (one - zero) * half_width;
            // Depth is taken from 1, where single precision has its digits for a usual scene.
            parameters[0] = [slope, at_one * half_width + slope * (1.0 - one), least, most];
            parameters[1][3] = ((most.max(0.0) - least.min(0.0)) / MOST_STEPS).ceil().max(1.0);
            let Rect { x, y, width, height } = depth.area;
            let [across, down] = depth.size.map(|extent| f64::from(extent.max(1)));
            let [x, y, width, height] = [x, y, width, height].map(f64::from);
            parameters[2] = [width / across, height / down, x / across, y / down];
            let [front, back] = if depth.projection.reversed { [one, zero] } else { [zero, one] };
            let beyond = (back - front).signum();
            parameters[3] = [front + beyond * AT_THE_PLANE, beyond, 0.0, 0.0];
        }
        parameters.map(|row| row.map(|value| value as f32))
    }
}

/// The least and the most parallax, for a scene that spans `near` to `far` before a far plane at
/// `backdrop`. All are shares of the width.
fn limits(wishes: &Wishes, [near, far]: [f64; 2], backdrop: f64) -> [f64; 2] {
    // The backdrop stands clear of a shallow scene, as far as the budget has room.
    let limits = [near.min(near * NEAR_MARGIN), far.max(backdrop.min(wishes.far_budget))];
    // An automatic rig takes some frames to follow a cut, and the eyes must not suffer meanwhile.
    let [least, most] = match wishes.separation {
        None => [-wishes.near_budget * NEAR_MARGIN, wishes.far_budget],
        Some(_) => [-2.0 * MOST_SHIFT, 2.0 * MOST_SHIFT],
    };
    limits.map(|limit| limit.max(least).min(most))
}
