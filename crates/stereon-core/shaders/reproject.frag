// One eye from a mono picture and its depth. src/reproject.rs gives the parameters.
//
// `first` is the depth, `second` the scene as it stood before any overlay, and `third` the finished
// picture. Parameter 0 maps depth to a shift in pixels, and holds the least and the most shift.
// Parameter 1 is one over the size, the eye's side, and the stride. Parameter 2 maps the picture to
// the depth image. Parameter 3 is the near plane's depth, and the sign of depths beyond it.

const float LEVEL = 1.0 / 255.0;

vec2 source(float shift) {
    return (gl_FragCoord.xy - vec2(parameters[1].z * shift, 0.0)) * parameters[1].xy;
}

float depth_at(vec2 at) {
    return SAMPLE(first, clamp(at, 0.0, 0.99999) * parameters[2].xy + parameters[2].zw).r;
}

// The near plane holds interface, and before it lies the part of the range that a weapon has.
bool is_pinned(float depth) {
    return (depth - parameters[3].x) * parameters[3].y < 0.0;
}

float shift_of(float depth) {
    float shift = (depth - 1.0) * parameters[0].x + parameters[0].y;
    return is_pinned(depth) ? 0.0 : clamp(shift, parameters[0].z, parameters[0].w);
}

// Follows this pixel's ray from near to far, over whole pixels of the mono picture. Gives the
// shifts of the first two that land on it, and the share that the first covers. Within a surface
// that is a linear filter, and across an edge it mixes nothing that does not land here.
vec3 visible() {
    float stride = parameters[1].w;
    float start = floor(min(parameters[0].z, 0.0));
    float end = max(parameters[0].w, 0.0) + stride;
    vec3 found = vec3(0.0);
    vec2 passed = vec2(start - 2.0);
    for (float ray = start; ray < end; ray += stride) {
        float shift = shift_of(depth_at(source(ray)));
        float share = 1.0 - abs(ray - shift) / stride;
        // The ray goes behind an edge, into what the mono picture does not show. Unless it comes
        // out again, the background beside that edge fills the hole. The pixel that touches the
        // edge may hold some of its colour, so the next one is better.
        if (ray > shift && ray - stride <= passed.x) {
            found.y = ray - stride - (passed.y > passed.x - 1.0 ? stride : 0.0);
        }
        if (share > 0.0) {
            if (found.z > 0.0) return vec3(found.x, ray, found.z);
            found.xz = vec2(ray, share);
        }
        passed = vec2(shift, passed.x);
    }
    return found;
}

float largest(vec3 values) {
    return max(abs(values.r), max(abs(values.g), abs(values.b)));
}

// This pixel with what was drawn over the scene, which has gone from `under` to `moved` here.
vec3 overlaid(vec3 finished, vec3 under, vec3 moved, float shift) {
    // A tint or a translucent panel gives `kept * scene + added`, here and where the scene came from.
    vec2 from = source(shift);
    vec3 before = SAMPLE(second, from).rgb - under;
    vec3 after = SAMPLE(third, from).rgb - finished;
    float change = largest(finished - under);
    if (max(change, largest(after - before)) < 0.5 * LEVEL) return moved;
    float kept = clamp(dot(before, after) / max(dot(before, before), 1e-9), 0.0, 1.0);
    vec3 added = finished - kept * under;
    float misfit = max(largest(after - kept * before), largest(added - clamp(added, 0.0, 1.0 - kept)));
    // Two colours can fit by chance, so those around them must agree.
    float around = change;
    for (float taken = 0.0; taken < 3.0; taken += 1.0) {
        vec2 offset = parameters[1].xy * (taken == 1.0 ? vec2(-1.0, -2.0) : vec2(1.0, 2.0));
        vec2 beside = (taken < 2.0 ? source(0.0) : from) + offset;
        vec3 scene = SAMPLE(second, beside).rgb;
        vec3 shown = SAMPLE(third, beside).rgb;
        misfit = max(misfit, largest(shown - kept * scene - added) - 0.05 * largest(scene - under));
        if (taken < 2.0) around = max(around, largest(shown - scene));
    }
    if (misfit < 3.0 * LEVEL && kept > 0.1) return finished + after + kept * (moved - under - before);
    if (change < 0.5 * LEVEL) return moved;
    // Anything else stays on the screen's plane, unless it is as faint as a glow.
    return mix(moved + finished - under, finished, smoothstep(0.03, 0.1, around));
}

void main() {
    vec2 here = source(0.0);
    vec4 finished = SAMPLE(third, here);
    vec3 found = visible();
    vec3 moved = mix(SAMPLE(second, source(found.y)).rgb, SAMPLE(second, source(found.x)).rgb, found.z);
    vec3 color = overlaid(finished.rgb, SAMPLE(second, here).rgb, moved, found.z > 0.5 ? found.x : found.y);
    RESULT = is_pinned(depth_at(here)) ? finished : vec4(color, finished.a);
}
