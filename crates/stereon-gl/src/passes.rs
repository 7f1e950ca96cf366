//! Stereon's shaders in this context's dialect, and drawing with them.

use std::fmt::Write;
use std::num::NonZeroU32;

use glow::HasContext;
use stereon_core::backend::{Kernel, shaders};
use stereon_core::{Error, ErrorKind, Rect, Result};

use crate::driver::{Driver, failed};
use crate::state::{Guard, State};

const STAGES: [u32; 5] = [
    glow::VERTEX_SHADER,
    glow::TESS_CONTROL_SHADER,
    glow::TESS_EVALUATION_SHADER,
    glow::GEOMETRY_SHADER,
    glow::FRAGMENT_SHADER,
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shader {
    Resolve(Kernel),
    Reduce,
    Reproject,
}

struct Program {
    shader: Shader,
    name: glow::Program,
    parameters: Option<glow::UniformLocation>,
}

#[derive(Default)]
pub struct Passes {
    programs: Vec<Program>,
    vertex_array: Option<glow::VertexArray>,
    /// The host's subroutine choices, which changing the program would reset.
    subroutines: [Vec<u32>; 5],
}

/// The context while stereon draws. The host's state comes back when it is dropped.
pub struct Painter<'a> {
    passes: &'a mut Passes,
    guard: Guard<'a>,
    host_program: u32,
    /// Holds a program that the host has deleted and still uses, which would otherwise go.
    keeper: u32,
    paused_feedback: bool,
}

impl Passes {
    /// Fails if drawing would do the host harm that cannot be undone.
    pub fn check(driver: &Driver) -> Result<()> {
        if !driver.has.pipelines && is_deleted(driver, current_program(driver)) {
            let message = "The current program is flagged for deletion, and on this driver \
                           stereon's pass would destroy it. Delete it after its last use.";
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        Ok(())
    }

    pub fn begin<'a>(&'a mut self, driver: &'a Driver) -> Result<Painter<'a>> {
        Self::check(driver)?;
        let (gl, extra, has) = (&driver.gl, &driver.extra, &driver.has);
        let mut guard = Guard::new(driver);
        guard.plain_rasterization();
        let (host_program, mut keeper) = (current_program(driver), 0);
        let paused_feedback = has.pausable_feedback
            && driver.integer(glow::TRANSFORM_FEEDBACK_ACTIVE) != 0
            && driver.integer(glow::TRANSFORM_FEEDBACK_PAUSED) == 0;
        // SAFETY: each function is one that the features allow, and each pointer is to one value.
        unsafe {
            if !has.fixed_function {
                let array = self.vertex_array.map_or_else(|| gl.create_vertex_array(), Ok);
                guard.set(State::VertexArray(
                    self.vertex_array.insert(array.map_err(failed)?).0.get(),
                ));
            }
            if paused_feedback {
                gl.pause_transform_feedback();
            }
            if is_deleted(driver, host_program) {
                (extra.gen_pipelines)(1, &mut keeper);
                (extra.active_shader_program)(keeper, host_program);
            }
            for (stage, choices) in STAGES.into_iter().zip(&mut self.subroutines) {
                let mut count = 0;
                if has.subroutines && host_program != 0 {
                    let name = glow::ACTIVE_SUBROUTINE_UNIFORMS;
                    (extra.get_program_stage)(host_program, stage, name, &mut count);
                }
                // Asking for the locations of a stage that the program lacks is an error on Mesa.
                if count > 0 {
                    let name = glow::ACTIVE_SUBROUTINE_UNIFORM_LOCATIONS;
                    (extra.get_program_stage)(host_program, stage, name, &mut count);
                }
                choices.resize(count.max(0) as usize, 0);
                for (location, choice) in (0..).zip(choices) {
                    (extra.get_subroutine)(stage, location, choice);
                }
            }
        }
        Ok(Painter { passes: self, guard, host_program, keeper, paused_feedback })
    }

    pub fn delete(&mut self, driver: &Driver) {
        // SAFETY: the objects are ours, and their names are forgotten.
        unsafe {
            self.programs.drain(..).for_each(|program| driver.gl.delete_program(program.name));
            self.vertex_array
                .take()
                .into_iter()
                .for_each(|array| driver.gl.delete_vertex_array(array));
        }
    }
}

impl Painter<'_> {
    /// Covers `rect` of the bound framebuffer, reading the first texture units.
    pub fn draw(
        &mut self,
        shader: Shader,
        parameters: &[[f32; 4]; 7],
        rect: Rect,
        mask: [bool; 4],
    ) -> Result<()> {
        let (driver, programs) = (self.guard.driver, &mut self.passes.programs);
        let index = match programs.iter().position(|program| program.shader == shader) {
            Some(index) => index,
            None => {
                programs.push(link(driver, shader)?);
                programs.len() - 1
            }
        };
        let mut guard = Guard::new(driver);
        guard.set(State::viewport(rect)).set(State::ColorMask(mask));
        // SAFETY: the shader reads no vertex array. Immediate mode leaves a compatibility
        // context's arrays alone, where a draw without attribute 0 may draw nothing.
        unsafe {
            driver.gl.use_program(Some(programs[index].name));
            driver.gl.uniform_4_f32_slice(
                programs[index].parameters.as_ref(),
                parameters.as_flattened(),
            );
            if driver.has.fixed_function {
                (driver.extra.rectangle)(0.0, 0.0, 1.0, 1.0);
            } else {
                driver.gl.draw_arrays(glow::TRIANGLES, 0, 3);
            }
        }
        Ok(())
    }
}

impl Drop for Painter<'_> {
    fn drop(&mut self) {
        let Driver { gl, extra, .. } = self.guard.driver;
        // SAFETY: each call undoes one that `begin` made, with a slice of the length that it reads.
        unsafe {
            gl.use_program(NonZeroU32::new(self.host_program).map(glow::NativeProgram));
            for (stage, choices) in STAGES.into_iter().zip(&self.passes.subroutines) {
                if !choices.is_empty() {
                    (extra.set_subroutines)(stage, choices.len() as i32, choices.as_ptr());
                }
            }
            if self.keeper != 0 {
                (extra.delete_pipelines)(1, &self.keeper);
            }
            if self.paused_feedback {
                gl.resume_transform_feedback();
            }
        }
    }
}

fn current_program(driver: &Driver) -> u32 {
    driver.integer(glow::CURRENT_PROGRAM) as u32
}

fn is_deleted(driver: &Driver, program: u32) -> bool {
    NonZeroU32::new(program).map(glow::NativeProgram).is_some_and(|program| {
        // SAFETY: the name has one value, and the current program exists.
        unsafe { driver.gl.get_program_parameter_i32(program, glow::DELETE_STATUS) != 0 }
    })
}

/// The vertex and the fragment shader, each with this context's dialect in front.
fn sources(driver: &Driver, shader: Shader) -> [String; 2] {
    let has = &driver.has;
    let version = match has.version {
        _ if has.embedded => {
            "300 es\nprecision highp float;\nprecision highp int;\nprecision highp sampler2D;"
        }
        _ if has.fixed_function => "120",
        (3, 0) => "130",
        (3, 1) => "140",
        _ => "150",
    };
    let (corner, output) = if has.fixed_function {
        ("gl_Vertex.xy", "#define RESULT gl_FragData[0]\n#define SAMPLE texture2D")
    } else {
        ("vec2((gl_VertexID & 1) * 2, gl_VertexID & 2)", "out vec4 RESULT;\n#define SAMPLE texture")
    };
    let mut fragment = format!(
        "#version {version}\n{output}\n#define DEPTH(texel, at) SAMPLE(first, at).r\n\
         uniform sampler2D first, second, third;\nuniform vec4 parameters[7];\n"
    );
    match shader {
        Shader::Reduce => fragment.push_str(shaders::REDUCE),
        Shader::Reproject => fragment.push_str(shaders::REPROJECT),
        Shader::Resolve(kernel) => {
            for (name, value) in kernel.constants() {
                let _ = writeln!(fragment, "const int {name} = {value};");
            }
            fragment.push_str(shaders::RESOLVE);
        }
    }
    [format!("#version {version}\n#define CORNER {corner}\n{}", shaders::COVER), fragment]
}

/// Leaves the new program current.
fn link(driver: &Driver, shader: Shader) -> Result<Program> {
    let gl = &driver.gl;
    // SAFETY: these take names and strings alone.
    unsafe {
        let name = gl.create_program().map_err(failed)?;
        let mut log = String::new();
        for (stage, source) in
            [glow::VERTEX_SHADER, glow::FRAGMENT_SHADER].into_iter().zip(sources(driver, shader))
        {
            let Ok(object) = gl.create_shader(stage) else { continue };
            gl.shader_source(object, &source);
            gl.compile_shader(object);
            log += &gl.get_shader_info_log(object);
            gl.attach_shader(name, object);
            gl.delete_shader(object);
        }
        gl.link_program(name);
        if !gl.get_program_link_status(name) {
            log += &gl.get_program_info_log(name);
            gl.delete_program(name);
            let message = format!(
                "The driver does not build stereon's shader: {}. Report this with the output of \
                 `stereon info`.",
                log.trim()
            );
            return Err(Error::new(ErrorKind::Driver, message));
        }
        gl.use_program(Some(name));
        for (sampler, unit) in [("second", 1), ("third", 2)] {
            gl.uniform_1_i32(gl.get_uniform_location(name, sampler).as_ref(), unit);
        }
        Ok(Program { shader, name, parameters: gl.get_uniform_location(name, "parameters") })
    }
}
