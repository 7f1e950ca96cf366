//! The rig alone, for a host that wants only matrices. It needs no context.

use stereon_core::{Camera, Error, ErrorKind, Eye, FrustumEdges, Matrix, Projection, Result, Rig};

use crate::boundary::{call, matrix, null, read, versioned, write};
use crate::constants::{self, stereon_result};
use crate::interface::{head, stereon_head};

/// A perspective camera, as gluLookAt and gluPerspective describe one.
#[repr(C)]
pub struct stereon_camera {
    /// sizeof(stereon_camera).
    pub size: u32,
    /// Where it stands, midway between the eyes.
    pub position: [f64; 3],
    /// What it looks at.
    pub target: [f64; 3],
    /// Which way is up, or zeros for +y.
    pub up: [f64; 3],
    /// The vertical field of view, in degrees.
    pub fov_y_degrees: f64,
    /// The picture's width over its height.
    pub aspect: f64,
    /// The distance of the near plane, or 0 for 1/20 of the target's.
    pub z_near: f64,
    /// The distance of the far plane, which may be infinite, or 0 for 100 times the target's.
    pub z_far: f64,
}

/// The arguments of glFrustum.
#[repr(C)]
pub struct stereon_frustum {
    /// sizeof(stereon_frustum), set by the host.
    pub size: u32,
    /// The left edge, on the near plane.
    pub left: f64,
    /// The right edge.
    pub right: f64,
    /// The bottom edge.
    pub bottom: f64,
    /// The top edge.
    pub top: f64,
    /// The distance of the near plane.
    pub z_near: f64,
    /// The distance of the far plane, which may be infinite.
    pub z_far: f64,
}

/// A rig. Exactly one of `projection`, `projection_d`, `camera` and `frustum` is not NULL.
#[repr(C)]
pub struct stereon_rig {
    /// sizeof(stereon_rig).
    pub size: u32,
    /// The STEREON_CLIP_ space of the matrices that go in and come out.
    pub clip_space: i32,
    /// The host's projection: perspective or orthographic, symmetric or not, with a finite or infinite
    /// far plane, and depth either way.
    pub projection: *const f32,
    /// The same in double precision.
    pub projection_d: *const f64,
    /// The host's camera.
    pub camera: *const stereon_camera,
    /// The host's frustum.
    pub frustum: *const stereon_frustum,
    /// A tracked head, which then decides separation and convergence; or NULL.
    pub head: *const stereon_head,
    /// The distance between the eyes, or 0 for about 1/30 of the convergence.
    pub separation: f64,
    /// The distance that appears on the screen's plane, or 0 for the camera's target or a guess from
    /// the near and far planes.
    pub convergence: f64,
    /// A STEREON_DEPTH_ value, which only an orthographic projection needs.
    pub depth_order: i32,
    /// Nonzero turns the eyes inward. That gives vertical parallax, which tires the eyes.
    pub toe_in: i32,
}

/// One eye of a rig. Its offset is in its projections, so both eyes use the same model-view matrix.
#[repr(C)]
pub struct stereon_rig_eye {
    /// sizeof(stereon_rig_eye), set by the host.
    pub size: u32,
    /// The projection to draw with, in place of the host's.
    pub projection: [f32; 16],
    /// The projection for the sky and whatever else stands for infinity.
    pub infinity_projection: [f32; 16],
    /// A projection whose frustum holds both eyes'.
    pub culling_projection: [f32; 16],
    /// The camera's matrix from the world, or the identity for a rig without a camera.
    pub view_matrix: [f32; 16],
    /// `projection` in double precision.
    pub projection_d: [f64; 16],
    /// `infinity_projection` in double precision.
    pub infinity_projection_d: [f64; 16],
    /// `culling_projection` in double precision.
    pub culling_projection_d: [f64; 16],
    /// `view_matrix` in double precision.
    pub view_matrix_d: [f64; 16],
    /// The culling frustum's left, right, bottom, top, near and far planes. A point is inside where
    /// a x + b y + c z + d >= 0.
    pub culling_planes: [[f64; 4]; 6],
    /// The rig's separation.
    pub separation: f64,
    /// The rig's convergence.
    pub convergence: f64,
}

versioned!(stereon_camera, stereon_frustum, stereon_rig, stereon_rig_eye);

impl stereon_camera {
    fn camera(&self) -> Camera {
        let up = if self.up == [0.0; 3] { [0.0, 1.0, 0.0] } else { self.up };
        let mut camera = Camera::new(self.position, self.target, up, self.fov_y_degrees);
        camera.near = given(self.z_near).unwrap_or(camera.near);
        camera.far = given(self.z_far).unwrap_or(camera.far);
        camera
    }
}

fn given(value: f64) -> Option<f64> {
    Some(value).filter(|&value| value != 0.0)
}

/// The rig and its view matrix.
unsafe fn build(rig: *const stereon_rig) -> Result<(Rig, Matrix)> {
    // SAFETY: the host's pointers are valid or null.
    let (rig, matrices, camera, frustum, head) = unsafe {
        let rig = read(rig)?;
        let matrices = [matrix(rig.projection), matrix(rig.projection_d)];
        let camera = (!rig.camera.is_null()).then(|| read(rig.camera)).transpose()?;
        let frustum = (!rig.frustum.is_null()).then(|| read(rig.frustum)).transpose()?;
        let head = head(rig.head)?;
        (rig, matrices, camera, frustum, head)
    };
    let (clip_space, order) =
        (constants::clip_space(rig.clip_space)?, constants::depth_order(rig.depth_order)?);
    let (mut convergence, mut view) = (given(rig.convergence), Matrix::IDENTITY);
    let projection = match (matrices, camera, frustum) {
        ([Some(matrix), None] | [None, Some(matrix)], None, None) => {
            Projection::with_depth_order(matrix, clip_space, order)?
        }
        ([None, None], Some(desc), None) => {
            let camera = desc.camera();
            (view, convergence) = (camera.view_matrix()?, convergence.or(Some(camera.distance())));
            camera.projection(desc.aspect, clip_space)?
        }
        (
            [None, None],
            None,
            Some(stereon_frustum { left, right, bottom, top, z_near, z_far, .. }),
        ) => FrustumEdges { left, right, bottom, top, near: z_near, far: z_far }
            .perspective(clip_space)?,
        _ => {
            let message = "A rig needs exactly one of projection, projection_d, camera and frustum. Leave the others NULL.";
            return Err(Error::new(ErrorKind::Argument, message));
        }
    };
    let built = match (head, given(rig.separation), convergence) {
        (Some(head), ..) => Rig::tracked(&projection, &head)?,
        (None, None, None) => Rig::auto(&projection),
        (None, separation, convergence) => {
            let convergence = convergence.unwrap_or_else(|| Rig::auto(&projection).convergence());
            Rig::new(&projection, separation.unwrap_or(convergence.abs() / 30.0), convergence)?
        }
    };
    Ok((if rig.toe_in == 0 { built } else { built.toed_in() }, view))
}

/// Gives the matrices of one STEREON_EYE_.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stereon_rig_get_eye(
    rig: *const stereon_rig,
    eye: i32,
    result: *mut stereon_rig_eye,
) -> stereon_result {
    call(|| {
        // SAFETY: the host's pointers are valid or null.
        let ((rig, view), eye) = (unsafe { build(rig) }?, constants::eye(eye)?);
        let matrices =
            [rig.projection(eye), rig.infinity_projection(eye), rig.culling_projection(), view];
        let [projection, infinity_projection, culling_projection, view_matrix] =
            matrices.map(|matrix| matrix.to_f32());
        let [projection_d, infinity_projection_d, culling_projection_d, view_matrix_d] =
            matrices.map(|matrix| matrix.to_f64());
        let value = stereon_rig_eye {
            size: 0,
            projection,
            infinity_projection,
            culling_projection,
            view_matrix,
            projection_d,
            infinity_projection_d,
            culling_projection_d,
            view_matrix_d,
            culling_planes: rig.culling_planes(),
            separation: rig.separation(),
            convergence: rig.convergence(),
        };
        // SAFETY: as above.
        unsafe { write(result, &value) }
    })
}

/// Gives one eye's arguments for glFrustum, for a host that moves the camera itself: it then puts
/// the eye half the separation to its side. The rig must be off-axis and in perspective.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stereon_rig_get_frustum(
    rig: *const stereon_rig,
    eye: i32,
    result: *mut stereon_frustum,
) -> stereon_result {
    // SAFETY: the host's pointers are valid or null.
    call(|| unsafe {
        let FrustumEdges { left, right, bottom, top, near, far } =
            build(rig)?.0.frustum_edges(constants::eye(eye)?)?;
        write(
            result,
            &stereon_frustum { size: 0, left, right, bottom, top, z_near: near, z_far: far },
        )
    })
}

/// Gives the parallax of a point at `distance`: in pixels of a picture `width` wide or, for a width
/// of 0, in scene units on the convergence plane. Positive is behind the screen.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stereon_rig_get_parallax(
    rig: *const stereon_rig,
    distance: f64,
    width: f64,
    parallax: *mut f64,
) -> stereon_result {
    // SAFETY: the host's pointers are valid or null.
    call(|| unsafe {
        let (rig, _) = build(rig)?;
        let value = given(width)
            .map_or(rig.parallax(distance), |width| rig.parallax_pixels(distance, width));
        // An orthographic camera, whose w is constant, may see behind itself.
        let is_behind = distance < 0.0 && rig.projection(Eye::Middle).to_f64()[11] != 0.0;
        if !value.is_finite() || is_behind || width < 0.0 {
            let message = format!(
                "A distance of {distance} in a width of {width} has no parallax. Give a distance in \
                 front of the camera, and a width of zero or above."
            );
            return Err(Error::new(ErrorKind::Argument, message));
        }
        *parallax.as_mut().ok_or_else(|| null("The result"))? = value;
        Ok(())
    })
}
