// One triangle that covers the viewport. The dialect defines CORNER as (0, 0), (2, 0) or (0, 2).

void main() {
    gl_Position = vec4(CORNER * 2.0 - 1.0, 0.0, 1.0);
}
