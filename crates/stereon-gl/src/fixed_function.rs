//! The matrix stacks of a fixed-function host: each view's projection in, and the host's back.

use arrayvec::ArrayVec;
use stereon_core::Matrix;

use crate::driver::Driver;

const MATRIX_MODE: u32 = 0x0ba0;

#[derive(Clone, Copy)]
struct Stack {
    mode: u32,
    top: u32,
}

const MODEL_VIEW: Stack = Stack { mode: 0x1700, top: 0x0ba6 };
const PROJECTION: Stack = Stack { mode: 0x1701, top: 0x0ba7 };

impl Stack {
    fn read(self, driver: &Driver) -> Matrix {
        let mut elements = [0.0; 16];
        // SAFETY: a matrix has sixteen values.
        unsafe { (driver.extra.get_doubles)(self.top, elements.as_mut_ptr()) };
        elements.into()
    }

    fn load(self, driver: &Driver, matrix: Matrix) {
        if same(self.read(driver), matrix) {
            return;
        }
        let mode = driver.integer(MATRIX_MODE) as u32;
        // SAFETY: a matrix has sixteen values.
        unsafe {
            (driver.extra.matrix_mode)(self.mode);
            (driver.extra.load_matrix)(matrix.to_f64().as_ptr());
            (driver.extra.matrix_mode)(mode);
        }
    }
}

/// Drivers keep matrices in single precision.
fn same(a: Matrix, b: Matrix) -> bool {
    let (a, b) = (a.to_f32(), b.to_f32());
    a.iter().zip(b).all(|(a, b)| *a == b || (a.is_nan() && b.is_nan()))
}

/// The stacks during one frame.
pub struct Matrices {
    pub projection: Matrix,
    model_view: Matrix,
    mode: u32,
    /// What stereon has loaded during this view, each with the host's matrix that it stands for.
    /// The host may push and pop, so any of them can be on top when the view ends.
    loaded: ArrayVec<(Matrix, Matrix), 8>,
}

impl Matrices {
    pub fn read(driver: &Driver) -> Self {
        Self {
            projection: PROJECTION.read(driver),
            model_view: MODEL_VIEW.read(driver),
            mode: driver.integer(MATRIX_MODE) as u32,
            loaded: ArrayVec::new(),
        }
    }

    /// Every view starts from the model-view matrix that the frame did, since a host that drew
    /// once had no need to undo its own transforms.
    pub fn begin_view(&mut self, driver: &Driver, projection: Matrix) {
        MODEL_VIEW.load(driver, self.model_view);
        // SAFETY: it takes no pointer.
        unsafe { (driver.extra.matrix_mode)(self.mode) };
        self.loaded.clear();
        self.replace(driver, self.projection, projection);
    }

    /// The host's own projection: the one on top, or the one that that stands for.
    pub fn host_projection(&self, driver: &Driver) -> Matrix {
        let top = PROJECTION.read(driver);
        self.loaded.iter().rfind(|(loaded, _)| same(*loaded, top)).map_or(top, |(_, host)| *host)
    }

    /// Loads `ours` in place of `host`.
    pub fn replace(&mut self, driver: &Driver, host: Matrix, ours: Matrix) {
        if self.loaded.is_full() {
            self.loaded.remove(1);
        }
        self.loaded.push((ours, host));
        PROJECTION.load(driver, ours);
    }

    /// Whether the host has loaded its own projection again over the view's, and not applied the
    /// view to it. It then draws the same picture for both eyes.
    pub fn was_overwritten(&self, driver: &Driver) -> bool {
        matches!(self.loaded[..], [(ours, host)] if !same(ours, host) && same(PROJECTION.read(driver), host))
    }

    pub fn end_view(&self, driver: &Driver) {
        PROJECTION.load(driver, self.host_projection(driver));
    }
}
