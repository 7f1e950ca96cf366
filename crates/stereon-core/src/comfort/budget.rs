//! The rig that keeps a range of distances within the parallax budget.
//!
//! Parallax, as a share of the picture's width, is `gain * (q(w) - q(C))`. There `q(w)` is `-1/w`
//! in perspective and `w` in an orthographic projection, and the gain grows with the separation.

use crate::settings::Values;
use crate::{Projection, Rig};

/// The rule of thumb for separation over convergence.
const USUAL_SLOPE: f64 = 1.0 / 30.0;
/// A shallow scene is not deepened past this to fill the budget: it would look like a model.
const STEEPEST_SLOPE: f64 = 1.0 / 15.0;
/// Things within this many near-plane distances may be axes or a weapon, drawn after a clear of the
/// depth that hid the scene. The far plane then keeps to this multiple of the budget.
const FOREGROUND: f64 = 10.0;
const HIDDEN_SCENE_BUDGET: f64 = 1.25;
/// A parallax this small is rounding. Goals lie exactly on the budget's edge, or on the screen's
/// plane, and chance must not decide which side they count as.
const ROUNDING: f64 = 1e-12;

/// What the settings ask of the rig. Budgets are shares of the width that the projection spans.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Wishes {
    pub separation: Option<f64>,
    pub convergence: Option<f64>,
    pub near_budget: f64,
    pub far_budget: f64,
    /// The parallax at which the viewer's eyes are parallel.
    divergence: f64,
    /// Whether the depth that is given may be only the last of several layers.
    pub may_be_layered: bool,
}

impl Wishes {
    /// An eye's picture spans `1 / x_fit` of the projection's width.
    pub fn new(values: &Values, x_fit: f64) -> Self {
        let screen = values.screen_width.map_or(0.0, |width| width.0);
        let divergence = values.eye_distance.0 / screen / x_fit;
        Self {
            separation: values.separation.map(|separation| separation.0),
            convergence: values.convergence.map(|convergence| convergence.0),
            near_budget: values.near_parallax.0 / 100.0 / x_fit,
            far_budget: (values.far_parallax.0 / 100.0 / x_fit).min(divergence),
            divergence,
            may_be_layered: false,
        }
    }

    pub fn follows_depth(&self) -> bool {
        self.separation.is_none() || self.convergence.is_none()
    }

    /// Whether the eyes stand a picture's width from the screen's plane. A camera in the midst of
    /// an orthographic scene is at no distance from it, so the convergence cannot serve.
    fn stands_back(&self, projection: &Projection) -> bool {
        self.convergence.is_none() && projection.surrounds_camera()
    }

    /// Whether the parallax of this range passes the budget.
    pub fn exceeded_by(&self, rig: &Rig, [near, far]: [f64; 2]) -> bool {
        rig.parallax_pixels(near, 1.0) < -self.near_budget - ROUNDING
            || rig.parallax_pixels(far, 1.0) > self.far_budget + ROUNDING
    }

    /// Whether the two ask the same, but for the rounding of a split picture's parts.
    pub fn same_as(&self, other: &Self) -> bool {
        let close = |a: f64, b: f64| a == b || (a - b).abs() <= 0.01 * a.min(b);
        (self.separation, self.convergence) == (other.separation, other.convergence)
            && close(self.near_budget, other.near_budget)
            && close(self.far_budget, other.far_budget)
            && close(self.divergence, other.divergence)
    }
}

impl Default for Wishes {
    fn default() -> Self {
        Self::new(&Values::default(), 1.0)
    }
}

/// The rig for a scene that spans `range`, or by the rules of thumb when that is unknown.
pub(crate) fn fit(projection: &Projection, wishes: &Wishes, range: Option<[f64; 2]>) -> Rig {
    let range = range.map(|range| range.map(|end| projection.visible(end)));
    let convergence = wishes.convergence.unwrap_or_else(|| match range {
        Some(range) if range[0].is_finite() => divide_range(projection, wishes, range),
        _ if projection.orthographic => (projection.near + projection.far) / 2.0,
        // Hosts put the far plane well beyond anything, so it is trusted only so far.
        _ => (projection.near * projection.far).sqrt().min(projection.near * 100.0),
    });
    let slope = match wishes.separation {
        Some(separation) if wishes.stands_back(projection) => {
            separation / projection.width_at(convergence)
        }
        Some(separation) => separation / convergence.max(f64::MIN_POSITIVE),
        None => {
            let unit = Rig::from_slope(projection, 1.0, convergence);
            let allows = |budget: f64, parallax: f64| {
                if parallax > ROUNDING { budget / parallax } else { f64::INFINITY }
            };
            let parallax = |distance: f64| unit.parallax_pixels(distance, 1.0);
            match range {
                Some([near, far]) => {
                    let hides = wishes.may_be_layered
                        && !projection.orthographic
                        && far < FOREGROUND * projection.near;
                    let hidden = if hides { parallax(projection.far) } else { 0.0 };
                    STEEPEST_SLOPE.min(allows(wishes.near_budget, -parallax(near))).min(allows(
                        wishes.far_budget,
                        parallax(far).max(hidden / HIDDEN_SCENE_BUDGET),
                    ))
                }
                None => USUAL_SLOPE.min(allows(wishes.far_budget, parallax(projection.far))),
            }
        }
    };
    finish(Rig::from_slope(projection, slope, convergence), wishes, range)
}

/// The convergence that shares the range's parallax as the two budgets do.
fn divide_range(projection: &Projection, wishes: &Wishes, [near, far]: [f64; 2]) -> f64 {
    let total = wishes.near_budget + wishes.far_budget;
    let share = if total > 0.0 { wishes.near_budget / total } else { 0.5 };
    if projection.orthographic {
        return near + (far - near) * share;
    }
    ((1.0 - share) / near + share / far).recip().min(near * 1000.0)
}

/// Makes a slope and a convergence into a rig that is safe to show.
pub(super) fn finish(rig: Rig, wishes: &Wishes, range: Option<[f64; 2]>) -> Rig {
    if !wishes.follows_depth() {
        return rig;
    }
    let mut rig = keep_from_diverging(rig, wishes, range);
    if wishes.stands_back(&rig.middle) {
        rig.standoff = rig.middle.width_at(rig.convergence);
    }
    // The sky lies beyond all else. It alone gives way, so a scene with no sky loses no depth.
    let sky = rig.sky_parallax();
    if sky > wishes.divergence {
        rig.sky_share = wishes.divergence / sky;
    }
    rig
}

/// Holds the far plane's parallax to the viewer's eye distance, so that nothing which appears
/// later can pass it. An orthographic far plane is no such bound, and there the range stands in.
fn keep_from_diverging(rig: Rig, wishes: &Wishes, range: Option<[f64; 2]>) -> Rig {
    let projection = &rig.middle;
    let far = match range {
        Some([_, far]) if projection.orthographic => projection.visible(far),
        _ => projection.far,
    };
    let excess = rig.parallax_pixels(far, 1.0) / wishes.divergence;
    if excess <= 1.0 {
        return rig;
    }
    let Some(separation) = wishes.separation else {
        return Rig::from_slope(projection, rig.slope / excess, rig.convergence);
    };
    if wishes.stands_back(projection) {
        return Rig::from_slope(projection, rig.slope, far - (far - rig.convergence) / excess);
    }
    // At one separation the parallax is proportional to 1/C - 1/far, in either kind of projection.
    let convergence = (far.recip() + (rig.convergence.recip() - far.recip()) / excess).recip();
    Rig::from_slope(projection, separation / convergence, convergence)
}
