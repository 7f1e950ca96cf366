#version 450

layout(push_constant) uniform Constants {
    mat4 projection;
    vec4 place;
    vec4 color;
};

layout(location = 0) flat out vec4 card_color;

void main() {
    vec2 corner = vec2(gl_VertexIndex % 2, gl_VertexIndex / 2) * 2.0 - 1.0;
    gl_Position = projection * vec4(place.xy + corner * place.w, place.z, 1.0);
    card_color = color;
}
