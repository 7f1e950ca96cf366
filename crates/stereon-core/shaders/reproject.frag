// One eye from a mono picture and its depth. src/reproject.rs gives the parameters.
//
// `first` is the depth, `second` the scene as it stood before any overlay, and `third` the finished
// picture. Parameter 0 maps depth to a shift in pixels, and holds the least and the most shift.
// Parameter 1 is one over the size, the eye's side, and the steps. Parameter 2 maps the picture to
// the depth image.

vec2 source(float shift) {
    return (gl_FragCoord.xy - vec2(parameters[1].z * shift, 0.0)) * parameters[1].xy;
}

float shift_at(vec2 at) {
    float depth = SAMPLE(first, clamp(at, 0.0, 0.9999) * parameters[2].xy + parameters[2].zw).r;
    return clamp((depth - 1.0) * parameters[0].x + parameters[0].y, parameters[0].z, parameters[0].w);
}

// Follows this pixel's ray from near to far, so the nearest surface wins.
float visible_shift() {
    float stride = (parameters[0].w - parameters[0].z) / parameters[1].w;
    float hole = parameters[0].w;
    float last = parameters[0].z;
    bool passed_behind = false;
    for (float taken = 0.0; taken <= parameters[1].w; taken += 1.0) {
        float ray = parameters[0].z + taken * stride;
        float behind = ray - shift_at(source(ray));
        if (abs(behind) <= 0.5 * stride + 0.25) return ray - behind;
        // The ray has gone behind an edge, into what the mono picture does not show. Unless it
        // comes out again, the background just beside that edge fills the hole.
        if (behind > 0.0 && !passed_behind) {
            passed_behind = true;
            hole = last - 1.0;
        }
        last = ray;
    }
    return hole;
}

void main() {
    vec2 here = source(0.0);
    vec4 finished = SAMPLE(third, here);
    vec3 overlay = finished.rgb - SAMPLE(second, here).rgb;
    vec4 scene = SAMPLE(second, source(visible_shift()));
    // What was drawn over the scene stays on the screen's plane. A faint tint lets depth through.
    vec3 change = abs(overlay);
    float covered = smoothstep(0.02, 0.1, max(change.r, max(change.g, change.b)));
    RESULT = vec4(mix(scene.rgb + overlay, finished.rgb, covered), finished.a);
}
