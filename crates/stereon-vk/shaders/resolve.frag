#version 450
#extension GL_GOOGLE_include_directive : require

layout(constant_id = 0) const int COMBINE = 0;
layout(constant_id = 1) const int GHOST = 0;
layout(constant_id = 2) const int SAMPLED_LINEAR = 0;
layout(constant_id = 3) const int MIXED_LINEAR = 0;
layout(constant_id = 4) const int WRITTEN_LINEAR = 0;
layout(binding = 0) uniform sampler2D first;
layout(binding = 1) uniform sampler2D second;
#include "dialect.glsl"
#include "../../stereon-core/shaders/resolve.frag"
