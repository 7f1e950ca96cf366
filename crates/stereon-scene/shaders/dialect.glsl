// What the fragment bodies expect of Vulkan. `cargo xtask shaders` compiles this folder to SPIR-V.

layout(push_constant) uniform Parameters { vec4 parameters[8]; };
layout(binding = 0) uniform sampler2D picture;
layout(location = 0) out vec4 RESULT;

#define VARYING(at) layout(location = at) in
#define SAMPLE texture
