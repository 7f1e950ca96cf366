#version 450
#extension GL_GOOGLE_include_directive : require

#define CORNER vec2((gl_VertexIndex & 1) * 2, gl_VertexIndex & 2)
#include "../../stereon-core/shaders/cover.vert"
