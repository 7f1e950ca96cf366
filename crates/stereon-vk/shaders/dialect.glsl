// What core's fragment shaders expect. `cargo xtask shaders` compiles this folder to SPIR-V.

layout(push_constant) uniform Parameters { vec4 parameters[7]; };
layout(location = 0) out vec4 RESULT;

#define SAMPLE(source, at) textureLod(source, at, 0.0)
#define DEPTH(texel, at) texelFetch(first, ivec2(texel), 0).r
