#version 450
#extension GL_GOOGLE_include_directive : require

// A fill may draw into an eye's image, so unlike a specialization it must not bind one.
#include "dialect.glsl"
#undef SAMPLE
#define SAMPLE(source, at) vec4(0.0)
const int COMBINE = 0, GHOST = 0, SAMPLED_LINEAR = 0, MIXED_LINEAR = 0, WRITTEN_LINEAR = 0;
#include "../../stereon-core/shaders/resolve.frag"
