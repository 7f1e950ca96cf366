// Places a vertex of a mesh or a sprite.
//
// These bodies keep to what GLSL 1.20, GLSL ES 3.00 and Vulkan share. The dialect declares
// `parameters[8]`, `picture`, ATTRIBUTE, VARYING, SAMPLE and RESULT.
// Parameters 0 to 3 are the columns of the matrix to clip space, and 4 to 6 the rows of the one to
// the middle eye's space. Parameter 7 holds the range of alpha to draw, a point's size, and which
// way the framebuffer's rows count: 1 upward, -1 downward, 0 for lines and points.

ATTRIBUTE(0) vec3 position;
ATTRIBUTE(1) vec3 normal;
ATTRIBUTE(2) vec2 uv;
ATTRIBUTE(3) vec4 color;
VARYING(0) vec3 seen_position;
VARYING(1) vec3 seen_normal;
VARYING(2) vec2 texel;
VARYING(3) vec4 tint;

vec3 seen(vec4 vector) {
    return vec3(dot(parameters[4], vector), dot(parameters[5], vector), dot(parameters[6], vector));
}

void main() {
    vec4 point = vec4(position, 1.0);
    gl_Position = mat4(parameters[0], parameters[1], parameters[2], parameters[3]) * point;
    gl_PointSize = parameters[7].z;
    seen_position = seen(point);
    seen_normal = seen(vec4(normal, 0.0));
    texel = uv;
    tint = color;
}
