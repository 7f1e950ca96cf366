//! One frustum that holds both eyes' frusta.
//!
//! The middle eye's frustum is widened until it holds all sixteen corners. With N and F the
//! distances inside the near and far planes, its w row grows by `a N + b F`: the far corners fix
//! `a` and the near corners `b`. That is the tightest fit of the side planes for an off-axis rig.

use glam::{DMat4, DVec4};

use super::Projection;

pub(super) fn enclose(middle: &Projection, eyes: [DMat4; 2]) -> DMat4 {
    let edges = eyes.map(|eye| {
        let inverse = eye.inverse();
        [[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]].map(|xy| edge(middle, &inverse, xy))
    });
    let edges = edges.as_flattened();
    let reach = |corner: DVec4| middle.distance.dot(corner) / corner.w;
    let (near, far) = edges.iter().flatten().fold((f64::INFINITY, f64::MIN), |(near, far), &at| {
        (near.min(reach(at)), far.max(reach(at)))
    });
    let past_near = middle.distance - DVec4::W * near;
    let before_far = if far.is_finite() { DVec4::W * far - middle.distance } else { DVec4::W };

    let [x, y, _, w] = [0, 1, 2, 3].map(|row| middle.matrix.row(row));
    let growth = |end: usize, inside: DVec4| {
        let excess = |at: DVec4| x.dot(at).abs().max(y.dot(at).abs()) - w.dot(at);
        let ratios = edges.iter().map(|edge| excess(edge[end]) / inside.dot(edge[end]));
        ratios.filter(|ratio| ratio.is_finite()).fold(0.0, f64::max)
    };
    // The w row itself is a sum of the two distances.
    let (slope, offset) =
        if middle.orthographic { (0.0, w.w) } else { (w.truncate().length(), 0.0) };
    let span = if far.is_finite() { far - near } else { 1.0 };
    let far_weight = if far.is_finite() { (offset + slope * far) / span } else { slope };
    let toward_far = past_near * (far_weight + growth(1, past_near));
    let toward_near = before_far * ((offset + slope * near) / span + growth(0, before_far));

    let [at_near, at_far] = middle.depth_ends();
    let z = toward_near * at_near + toward_far * at_far;
    DMat4::from_cols(x, y, z, toward_near + toward_far).transpose()
}

/// The near and far end of one edge of an eye's frustum. An end at infinity has w = 0.
fn edge(middle: &Projection, inverse: &DMat4, [x, y]: [f64; 2]) -> [DVec4; 2] {
    let [near, far] = middle.depth_ends().map(|depth| *inverse * DVec4::new(x, y, depth, 1.0));
    if middle.far.is_finite() && far.w > 0.0 {
        return [near, far];
    }
    [near, (far - near * (far.w / near.w)).truncate().extend(0.0)]
}
