#version 450
#extension GL_GOOGLE_include_directive : require

layout(binding = 0) uniform sampler2D first;
#include "dialect.glsl"
#include "../../stereon-core/shaders/reduce.frag"
