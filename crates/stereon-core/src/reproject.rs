//! The parameters with which `shaders/reproject.frag` makes an eye from a picture and its depth.
//!
//! An off-axis eye moves each point along its row, by an amount that is linear in the point's
//! depth-buffer value, in perspective and orthographic projections alike.

use crate::{Projection, Rect, View};

/// Depth is measured a few frames late, so a thing may have come this much nearer since.
const NEAR_MARGIN: f64 = 1.25;
/// The most steps that the shader takes along a row.
const MOST_STEPS: f64 = 48.0;

/// For `view` of a picture whose visible things span the distances `range`, and whose depth is in
/// `depth_area` of an image of `depth_size`. Without a range the eye is the picture itself.
pub fn reprojection(
    view: &View,
    scene: Option<(Projection, [f64; 2])>,
    depth_area: Rect,
    depth_size: [i32; 2],
) -> [[f32; 4]; 7] {
    let size = [view.viewport.width, view.viewport.height].map(f64::from);
    // Pixels away from the other eye, which is half the parallax.
    let side = view.eye.side();
    let outward = |shift: f64| shift * side * size[0] / 2.0;
    let mut parameters = [[0.0; 4]; 7];
    let [mut slope, mut offset, mut least, mut most] = [0.0; 4];
    if let Some((projection, range)) = scene {
        let [at_zero, at_one] = [projection.clip_space.least_depth(), 1.0].map(|depth| {
            let [x, .., w] = view.clip_matrix().transform([0.0, 0.0, depth, 1.0]);
            outward(x / w)
        });
        let [near, far] = range.map(|distance| outward(view.shift(Some(distance))));
        (slope, offset, least, most) =
            (at_one - at_zero, at_zero, near.min(near * NEAR_MARGIN), far);
    }
    let steps = (most - least).ceil().clamp(1.0, MOST_STEPS);
    let [x, y, width, height] =
        [depth_area.x, depth_area.y, depth_area.width, depth_area.height].map(f64::from);
    let [across, down] = depth_size.map(|extent| f64::from(extent.max(1)));
    // Depth is taken from 1, where single precision has its digits for a usual scene.
    parameters[0] = [slope, offset + slope, least, most];
    parameters[1] = [size[0].recip(), size[1].recip(), side, steps];
    parameters[2] = [width / across, height / down, x / across, y / down];
    parameters.map(|row| row.map(|value| value as f32))
}
