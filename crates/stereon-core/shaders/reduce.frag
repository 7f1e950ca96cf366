// The nearest or farthest depth in one cell of a 64x64 grid. src/comfort/probe.rs has the format.
//
// The dialect declares `parameters[7]`, RESULT, and DEPTH(texel, position), which reads the depth
// image by whichever of the two it prefers. Parameter 0 is the area in texels. Parameter 1 is one
// over the image's size, the far plane's depth, and one over the near plane's depth less that.
// Parameter 2 is the nearness at which an interface is drawn.

const float CELLS = 64.0;
const int SAMPLES = 16;

vec4 encode(float value) {
    float exponent = clamp(ceil(-log2(value)), 0.0, 100.0);
    // Scaled to about 1/2..1, with room for log2 to be a little off.
    vec3 digits = floor(value * exp2(exponent - 1.0) * vec3(256.0, 65536.0, 16777216.0));
    digits.yz -= digits.xy * 256.0;
    return vec4(exponent + 1.0, min(digits, 255.0)) / 255.0;
}

void main() {
    vec2 pixel = floor(gl_FragCoord.xy);
    vec2 cell = vec2(floor(pixel.x / 2.0), pixel.y);
    vec2 size = parameters[0].zw / CELLS;
    vec2 counts = min(ceil(size), float(SAMPLES));

    float most = 0.0;
    float least = 1.0;
    for (int row = 0; row < SAMPLES && float(row) < counts.y; row++) {
        for (int column = 0; column < SAMPLES && float(column) < counts.x; column++) {
            vec2 within = (vec2(float(column), float(row)) + 0.5) / counts;
            vec2 texel = parameters[0].xy + floor((cell + within) * size);
            float depth = DEPTH(texel, (texel + 0.5) * parameters[1].xy);
            float nearness = (depth - parameters[1].z) * parameters[1].w;
            // The far plane is background. The near plane is interface, or a mask.
            if (nearness > 0.0 && nearness < 1.0 && abs(nearness - parameters[2].x) > 2e-5) {
                most = max(most, nearness);
                least = min(least, nearness);
            }
        }
    }
    bool wants_least = pixel.x > cell.x * 2.0;
    RESULT = most > 0.0 ? encode(wants_least ? least : most) : vec4(0.0);
}
