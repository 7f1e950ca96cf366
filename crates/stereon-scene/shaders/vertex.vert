#version 450
#extension GL_GOOGLE_include_directive : require

layout(push_constant) uniform Parameters { vec4 parameters[8]; };
#define ATTRIBUTE(at) layout(location = at) in
#define VARYING(at) layout(location = at) out
#include "vertex.glsl"
