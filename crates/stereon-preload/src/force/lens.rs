//! Whether a draw is in perspective, which tells a scene from an interface.

use std::collections::BTreeMap;
use std::num::NonZeroU32;
use std::sync::atomic::{AtomicU64, Ordering};

use glow::HasContext;
use stereon_core::Matrix;
use stereon_gl::launcher::{Driver, MODEL_VIEW, PROJECTION, is_perspective};

/// How often any context has linked a program, which moves its uniforms.
static LINKS: AtomicU64 = AtomicU64::new(0);

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Parallel,
    #[default]
    Unknown,
    Perspective,
}

#[derive(Clone, Copy, Default)]
pub struct Lens {
    pub kind: Kind,
    /// The fixed-function projection, if that is all of it.
    pub matrix: Option<[f64; 16]>,
}

/// Where a shader program gets its matrices from.
#[derive(Default)]
struct Inputs {
    matrices: Vec<glow::UniformLocation>,
    built_in: bool,
    /// A block or an array may hold more.
    hidden: bool,
}

/// The shader programs that have drawn so far.
#[derive(Default)]
pub struct Lenses {
    programs: BTreeMap<NonZeroU32, Inputs>,
    links: u64,
}

pub fn note_link() {
    LINKS.fetch_add(1, Ordering::Relaxed);
}

impl Lenses {
    /// The lens of the next draw.
    pub fn current(&mut self, driver: &Driver) -> Lens {
        let Some(name) = NonZeroU32::new(driver.integer(glow::CURRENT_PROGRAM) as u32) else {
            return fixed_function(driver);
        };
        let links = LINKS.load(Ordering::Relaxed);
        if std::mem::replace(&mut self.links, links) != links {
            self.programs.clear();
        }
        let program = glow::NativeProgram(name);
        let inputs = self.programs.entry(name).or_insert_with(|| Inputs::of(driver, program));
        let has_perspective = inputs.matrices.iter().any(|location| {
            let mut elements = [0.0_f32; 16];
            // SAFETY: the uniform is a matrix of sixteen values.
            unsafe { driver.gl.get_uniform_f32(program, location, &mut elements) };
            is_perspective(elements.into())
        });
        let kind = match inputs {
            _ if has_perspective => Kind::Perspective,
            Inputs { built_in: true, .. } => return fixed_function(driver),
            Inputs { hidden: true, .. } => Kind::Unknown,
            // With no matrix at all, an opaque draw may well be a sky that fills the gaps.
            _ if inputs.matrices.is_empty() && !driver.is_enabled(glow::BLEND) => Kind::Unknown,
            _ => Kind::Parallel,
        };
        Lens { kind, matrix: None }
    }
}

impl Inputs {
    fn of(driver: &Driver, program: glow::Program) -> Self {
        let (gl, mut inputs) = (&driver.gl, Self::default());
        // SAFETY: the program exists, and is only asked for uniforms that it has.
        unsafe {
            if !gl.get_program_link_status(program) {
                return Self { hidden: true, ..inputs };
            }
            for index in 0..gl.get_active_uniforms(program) {
                let Some(uniform) = gl.get_active_uniform(program, index) else { continue };
                if uniform.name.starts_with("gl_") {
                    inputs.built_in |= uniform.name.contains("Projection");
                } else if matches!(uniform.utype, glow::FLOAT_MAT4 | glow::FLOAT_VEC4) {
                    let location = gl.get_uniform_location(program, &uniform.name);
                    inputs.hidden |= location.is_none() || uniform.size > 1;
                    inputs.matrices.extend(location.filter(|_| uniform.utype == glow::FLOAT_MAT4));
                }
            }
        }
        inputs
    }
}

fn fixed_function(driver: &Driver) -> Lens {
    if !driver.has.fixed_function {
        return Lens::default();
    }
    let projection = PROJECTION.read(driver);
    if is_perspective(projection) {
        return Lens { kind: Kind::Perspective, matrix: Some(projection.to_f64()) };
    }
    if is_perspective(MODEL_VIEW.read(driver)) {
        return Lens { kind: Kind::Perspective, matrix: None };
    }
    // The identity leaves even a parallel projection to the model-view matrix.
    let matrix = (projection != Matrix::IDENTITY).then(|| projection.to_f64());
    Lens { kind: Kind::Parallel, matrix }
}
