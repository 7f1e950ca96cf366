// Lights a surface from the middle eye, so that a spot has one colour in both eyes.

VARYING(0) vec3 seen_position;
VARYING(1) vec3 seen_normal;
VARYING(2) vec2 texel;
VARYING(3) vec4 tint;

const vec3 KEY = vec3(-0.6, 0.64, 0.48);
const vec3 FILL = vec3(0.8, 0.0, 0.6);

vec3 decode(vec3 color) {
    return mix(color / 12.92, pow((color + 0.055) / 1.055, vec3(2.4)), step(0.04045, color));
}

vec3 encode(vec3 color) {
    vec3 curve = 1.055 * pow(max(color, 0.0031308), vec3(1.0 / 2.4)) - 0.055;
    return mix(color * 12.92, curve, step(0.0031308, color));
}

// It stays between black and white, where glasses leak the most and shape is lost.
float light(vec3 normal, vec3 to_eye) {
    float sky = 0.06 + 0.04 * normal.y;
    float lamps = 0.62 * max(dot(normal, KEY), 0.0) + 0.12 * max(dot(normal, FILL), 0.0);
    float sheen = 0.14 * pow(max(dot(normal, normalize(KEY + to_eye)), 0.001), 32.0);
    return sky + lamps + sheen;
}

void main() {
    // The face's own normal tells which side is seen, however the file winds its triangles.
    vec3 face = cross(dFdx(seen_position), dFdy(seen_position)) * parameters[7].w;
    vec4 painted = SAMPLE(picture, texel);
    vec4 color = clamp(tint * vec4(decode(painted.rgb), painted.a), 0.0, 1.0);
    if (color.a < parameters[7].x || color.a >= parameters[7].y) discard;

    if (dot(seen_normal, seen_normal) > 1e-12) {
        vec3 to_eye = -normalize(seen_position);
        float side = dot(seen_normal, parameters[7].w == 0.0 ? to_eye : face);
        color.rgb *= light(normalize(side < 0.0 ? -seen_normal : seen_normal), to_eye);
    }
    RESULT = vec4(encode(color.rgb) * color.a, color.a);
}
