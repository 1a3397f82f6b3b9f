// The points behind a plane, which shrink and fade with their distance from it.
flat VARYING vec4 colour;
flat VARYING float width;

#ifdef VERTEX
layout(location = 0) in vec3 position;
layout(location = 1) in vec4 paint;
uniform float size;
uniform vec4 cut;
uniform float depth;
uniform float opacity;

void main() {
    vec4 point = vec4(position, 1.0);
    float behind = -dot(cut, point);
    float nearness = exp(-behind / depth);
    colour = premultiplied(vec4(paint.rgb, opacity * mix(0.07, 1.0, nearness)));
    width = size * screen.z * mix(0.45, 1.0, nearness);
    gl_PointSize = width + 1.0;
    gl_Position = behind < 0.0 ? vec4(2.0, 2.0, 2.0, 1.0) : to_clip(point);
}
#else
void main() { fragment = colour * clamp((0.5 - length(gl_PointCoord - 0.5)) * (width + 1.0), 0.0, 1.0); }
#endif
