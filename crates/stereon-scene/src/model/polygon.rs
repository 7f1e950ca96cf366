//! Splits a polygon into triangles that cover it and keep its winding.

use earcut::Earcut;
use glam::{DVec2, DVec3};

use super::error::{Problem, Result};

/// Clipping ears from an outline that crosses itself takes worse than quadratic time.
const MOST_CONCAVE_CORNERS: usize = 10_000;

/// Keeps its buffers from one polygon to the next.
#[derive(Default)]
pub(super) struct Triangulator {
    earcut: Earcut<f64>,
    points: Vec<DVec3>,
    flat: Vec<DVec2>,
    triangles: Vec<usize>,
}

impl Triangulator {
    /// Takes three or more corners, and returns three corner numbers for each triangle.
    pub fn split(&mut self, outline: impl Iterator<Item = DVec3>) -> Result<&[usize]> {
        self.flatten(outline);
        let (flat, count) = (&self.flat, self.flat.len());
        let turn = |a: usize, b: usize, c: usize| (flat[b] - flat[a]).perp_dot(flat[c] - flat[a]);

        // A fan is right if none of its triangles faces backward, as in every convex polygon.
        let fan_fits = (2..count).all(|i| turn(0, i - 1, i) >= 0.0);
        self.triangles.clear();
        if fan_fits {
            self.triangles.extend((2..count).flat_map(|i| [0, i - 1, i]));
        } else if count > MOST_CONCAVE_CORNERS {
            return Err(Problem::new(format!(
                "a concave face has {count} corners, and the limit is {MOST_CONCAVE_CORNERS}"
            ))
            .remedy("Export the model again with its faces triangulated."));
        } else {
            self.earcut.earcut(flat.iter().map(DVec2::to_array), &[], &mut self.triangles);
            for triangle in self.triangles.chunks_exact_mut(3) {
                if turn(triangle[0], triangle[1], triangle[2]) < 0.0 {
                    triangle.swap(1, 2);
                }
            }
        }
        Ok(&self.triangles)
    }

    /// Projects the outline onto its own plane, so that it runs counter-clockwise.
    fn flatten(&mut self, outline: impl Iterator<Item = DVec3>) {
        self.points.clear();
        self.points.extend(outline);
        // Products of raw coordinates would lose a small face that is far from the origin.
        let origin = self.points[0] / 2.0;
        let offsets = self.points.iter().map(|point| (*point / 2.0 - origin).abs().max_element());
        let size = offsets.fold(f64::MIN_POSITIVE, f64::max);
        for point in &mut self.points {
            *point = (*point / 2.0 - origin) / size;
        }
        let area: DVec3 = self.points.windows(2).map(|edge| edge[0].cross(edge[1])).sum();
        let normal = area.normalize_or(DVec3::Z);
        let across = normal.any_orthonormal_vector();
        let up = normal.cross(across);
        self.flat.clear();
        self.flat.extend(self.points.iter().map(|p| DVec2::new(p.dot(across), p.dot(up))));
    }
}
