//! The colour matrices of the anaglyphs.

/// Rows are the output's R, G and B; columns the eye's.
pub(crate) type ColorMatrix = [[f32; 3]; 3];

const LUMA: [f32; 3] = [0.299, 0.587, 0.114];

/// How two eyes become one colour.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Anaglyph {
    /// Each lens passes its own channels, which carry that eye's colour or its luma.
    Lenses {
        /// The channels that the left and the right lens pass.
        channels: [[bool; 3]; 2],
        /// Whether the left and the right eye are shown as luma.
        gray: [bool; 2],
    },
    /// A least-squares fit to real lenses, applied in the light that `mix` names.
    Fitted([ColorMatrix; 2]),
    /// The matrices in the settings.
    Custom,
}

pub(super) const RED_CYAN: [[bool; 3]; 2] = [[true, false, false], [false, true, true]];
pub(super) const GREEN_MAGENTA: [[bool; 3]; 2] = [[false, true, false], [true, false, true]];
pub(super) const AMBER_BLUE: [[bool; 3]; 2] = [[true, true, false], [false, false, true]];
pub(super) const BLUE_AMBER: [[bool; 3]; 2] = [AMBER_BLUE[1], AMBER_BLUE[0]];
pub(super) const RED_BLUE: [[bool; 3]; 2] = [[true, false, false], [false, false, true]];
pub(super) const RED_GREEN: [[bool; 3]; 2] = [[true, false, false], [false, true, false]];

/// Eric Dubois's fit of 2009.
pub(crate) const DUBOIS_RED_CYAN: [ColorMatrix; 2] = [
    [[0.437, 0.449, 0.164], [-0.062, -0.062, -0.024], [-0.048, -0.050, -0.017]],
    [[-0.011, -0.032, -0.007], [0.377, 0.761, 0.009], [-0.026, -0.093, 1.234]],
];
/// The Dubois fit that ffmpeg calls `arcd`.
pub(super) const DUBOIS_ARCD: [ColorMatrix; 2] = [
    [[0.456, 0.500, 0.176], [-0.040, -0.038, -0.016], [-0.015, -0.021, -0.005]],
    [[-0.043, -0.088, -0.002], [0.378, 0.734, -0.018], [-0.072, -0.113, 1.226]],
];
pub(super) const DUBOIS_GREEN_MAGENTA: [ColorMatrix; 2] = [
    [[-0.062, -0.158, -0.039], [0.284, 0.668, 0.143], [-0.015, -0.027, 0.021]],
    [[0.529, 0.705, 0.024], [-0.016, -0.015, -0.065], [0.009, 0.075, 0.937]],
];
pub(super) const DUBOIS_AMBER_BLUE: [ColorMatrix; 2] = [
    [[1.062, -0.205, 0.299], [-0.026, 0.908, 0.068], [-0.038, -0.173, 0.022]],
    [[-0.016, -0.123, -0.017], [0.006, 0.062, -0.017], [0.094, 0.185, 0.911]],
];

/// The matrix of one lens. It applies to encoded values, on which luma is defined.
pub(crate) fn lens_matrix(channels: [bool; 3], gray: bool) -> ColorMatrix {
    std::array::from_fn(|row| match (channels[row], gray) {
        (false, _) => [0.0; 3],
        (true, true) => LUMA,
        (true, false) => std::array::from_fn(|column| f32::from(column == row)),
    })
}
