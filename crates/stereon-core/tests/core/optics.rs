//! Cameras as the OpenGL reference pages define them, built without the code under test.

use glam::{DMat4, DVec3, DVec4};
use stereon_core::{ClipSpace, DepthOrder, Eye, Head, Matrix, Projection};

pub const EYES: [(Eye, f64); 2] = [(Eye::Left, -1.0), (Eye::Right, 1.0)];
pub const SPACES: [ClipSpace; 3] = [ClipSpace::Gl, ClipSpace::ZeroToOne, ClipSpace::Vulkan];

#[track_caller]
pub fn near(actual: f64, expected: f64, tolerance: f64, what: impl std::fmt::Debug) {
    assert!((actual - expected).abs() <= tolerance, "{what:?}: {actual} is not {expected}");
}

pub fn mat(matrix: Matrix) -> DMat4 {
    DMat4::from_cols_array(&matrix.to_f64())
}

pub fn ndc(matrix: Matrix, point: DVec3) -> DVec3 {
    let clip = mat(matrix) * point.extend(1.0);
    clip.truncate() / clip.w
}

pub fn checked(matrix: DMat4) -> Projection {
    Projection::new(matrix.to_cols_array(), ClipSpace::Gl).unwrap()
}

fn rows(rows: [[f64; 4]; 4]) -> DMat4 {
    DMat4::from_cols_array_2d(&rows).transpose()
}

pub fn frustum([l, r, b, t]: [f64; 4], n: f64, f: f64) -> DMat4 {
    let ratio = n / f;
    rows([
        [2.0 * n / (r - l), 0.0, (r + l) / (r - l), 0.0],
        [0.0, 2.0 * n / (t - b), (t + b) / (t - b), 0.0],
        [0.0, 0.0, -(1.0 + ratio) / (1.0 - ratio), -2.0 * n / (1.0 - ratio)],
        [0.0, 0.0, -1.0, 0.0],
    ])
}

pub fn ortho([l, r, b, t]: [f64; 4], n: f64, f: f64) -> DMat4 {
    rows([
        [2.0 / (r - l), 0.0, 0.0, -(r + l) / (r - l)],
        [0.0, 2.0 / (t - b), 0.0, -(t + b) / (t - b)],
        [0.0, 0.0, -2.0 / (f - n), -(f + n) / (f - n)],
        [0.0, 0.0, 0.0, 1.0],
    ])
}

/// The width, at distance 1, of a 4:3 picture with 60 degrees from top to bottom.
pub fn unit_width() -> f64 {
    2.0 * 30f64.to_radians().tan() * 4.0 / 3.0
}

/// That picture's projection.
pub fn perspective(n: f64, f: f64) -> DMat4 {
    let right = n * unit_width() / 2.0;
    frustum([-right, right, -right * 0.75, right * 0.75], n, f)
}

pub fn look_at(eye: DVec3, target: DVec3) -> DMat4 {
    let ahead = (target - eye).normalize();
    let side = ahead.cross(DVec3::Y).normalize();
    let [x, y, z] = [side, side.cross(ahead), -ahead].map(|axis| axis.extend(0.0).to_array());
    rows([x, y, z, [0.0, 0.0, 0.0, 1.0]]) * DMat4::from_translation(-eye)
}

pub fn in_space(gl: DMat4, space: ClipSpace) -> DMat4 {
    let up = if space == ClipSpace::Vulkan { -1.0 } else { 1.0 };
    let half = if space == ClipSpace::Gl { 0.0 } else { 0.5 };
    let depth = [0.0, 0.0, 1.0 - half, half];
    rows([[1.0, 0.0, 0.0, 0.0], [0.0, up, 0.0, 0.0], depth, [0.0, 0.0, 0.0, 1.0]]) * gl
}

pub fn flip_z() -> DMat4 {
    DMat4::from_scale(DVec3::new(1.0, 1.0, -1.0))
}

/// A host's camera. Its near plane is at 1 and its far plane at 100 or infinity, times `scale`.
pub struct Case {
    pub name: String,
    pub projection: Projection,
    /// From the camera's right-handed frame to clip space.
    pub lens: DMat4,
    /// From that frame to the space that the host's projection takes points from.
    pub to_host: DMat4,
    pub scale: f64,
    pub orthographic: bool,
    pub infinite: bool,
    pub reversed: bool,
    /// In normalized device coordinates, for the precision in which the host keeps its matrix.
    pub tolerance: f64,
}

impl Case {
    /// The point that the camera sees at a position in its picture and at a distance.
    pub fn seen_at(&self, [x, y]: [f64; 2], distance: f64) -> DVec3 {
        let origin = self.lens * DVec4::new(0.0, 0.0, -distance, 1.0);
        let across = (x * origin.w - origin.x) / self.lens.x_axis.x;
        DVec3::new(across, (y * origin.w - origin.y) / self.lens.y_axis.y, -distance)
    }

    pub fn host_point(&self, point: DVec3) -> DVec3 {
        self.to_host.transform_point3(point)
    }
}

pub fn cases() -> Vec<Case> {
    let mut cases = Vec::new();
    for scale in [0.001, 1.0, 1000.0] {
        let (n, f) = (scale, 100.0 * scale);
        let lopsided = [-0.3, 0.9, -0.5, 0.2].map(|edge| edge * scale);
        let mut padded = perspective(n, f64::INFINITY);
        (padded.z_axis.z, padded.w_axis.z) = (2.4e-7 - 1.0, (2.4e-7 - 2.0) * n);
        let lenses = [
            ("symmetric", perspective(n, f)),
            ("asymmetric", frustum(lopsided, n, f)),
            ("infinite", perspective(n, f64::INFINITY)),
            ("infinite, padded", padded),
            ("orthographic", ortho(lopsided.map(|edge| edge * 10.0), n, f)),
        ];
        let pose = look_at(DVec3::new(3.0, 2.0, -4.0) * scale, DVec3::Y * scale);
        let frames = [("plain", DMat4::IDENTITY), ("left-handed", flip_z()), ("posed", pose)];
        for (lens_name, gl) in lenses {
            let (orthographic, infinite) = (gl.w_axis.w == 1.0, lens_name.starts_with("infinite"));
            // A parallel projection does not tell where along its axis a posed camera stands.
            for (frame_name, frame) in &frames[..if orthographic { 2 } else { 3 }] {
                for (space, bits) in SPACES.into_iter().flat_map(|s| (0..4).map(move |b| (s, b))) {
                    let (reversed, single) = (bits & 1 == 1, bits & 2 == 2);
                    let lens = in_space(if reversed { flip_z() * gl } else { gl }, space);
                    let elements = (lens * *frame).to_cols_array();
                    let matrix: Matrix =
                        if single { elements.map(|at| at as f32).into() } else { elements.into() };
                    let order = match (*frame_name, reversed) {
                        ("left-handed", false) => DepthOrder::Forward,
                        ("left-handed", true) => DepthOrder::Reversed,
                        _ => DepthOrder::Auto,
                    };
                    let name = format!(
                        "{lens_name}, {frame_name}, {space:?}, scale {scale}, \
                         reversed {reversed}, f32 {single}"
                    );
                    let projection = Projection::with_depth_order(matrix, space, order)
                        .unwrap_or_else(|error| panic!("{name}: {error}"));
                    cases.push(Case {
                        name,
                        projection,
                        lens,
                        to_host: frame.inverse(),
                        scale,
                        orthographic,
                        infinite,
                        reversed,
                        tolerance: if single { 1e-4 } else { 1e-9 },
                    });
                }
            }
        }
    }
    cases
}

/// Lower left, lower right and upper left corners, in metres, of a CAVE 3 m on a side.
pub const WALLS: [[[f64; 3]; 3]; 4] = [
    [[-1.5, 0.0, -1.5], [1.5, 0.0, -1.5], [-1.5, 3.0, -1.5]],
    [[-1.5, 0.0, 1.5], [-1.5, 0.0, -1.5], [-1.5, 3.0, 1.5]],
    [[1.5, 0.0, -1.5], [1.5, 0.0, 1.5], [1.5, 3.0, -1.5]],
    [[-1.5, 0.0, 1.5], [1.5, 0.0, 1.5], [-1.5, 0.0, -1.5]],
];
/// A head that is off centre, turned and tilted.
pub const TRACKED_EYES: [[f64; 3]; 2] = [[0.37, 1.69, 0.31], [0.43, 1.70, 0.29]];

pub fn head(wall: usize) -> Head {
    Head::new(WALLS[wall], TRACKED_EYES).unwrap()
}

/// A linear congruential generator, so that a failure can be repeated.
pub struct Random(pub u64);

impl Random {
    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        low + (high - low) * (self.0 >> 11) as f64 / (1u64 << 53) as f64
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.between(0.0, items.len() as f64) as usize]
    }
}
