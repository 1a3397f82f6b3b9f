// The core profile ignores line widths, so each segment is a quad that is widened on screen.
noperspective VARYING vec2 pixels;  // along and across the segment
flat VARYING vec4 colour;
flat VARYING vec2 style;  // half the width, and whether it is dashed

#ifdef VERTEX
layout(location = 0) in vec4 start_and_width;
layout(location = 1) in vec4 end_and_dashed;
layout(location = 2) in vec4 paint;

vec4 in_front(vec4 point, vec4 other) {
    float inside = point.z + point.w, other_inside = other.z + other.w;
    return inside < 0.0 && other_inside > 0.0 ? mix(point, other, inside / (inside - other_inside)) : point;
}

void main() {
    vec4 first = to_clip(vec4(start_and_width.xyz, 1.0));
    vec4 second = to_clip(vec4(end_and_dashed.xyz, 1.0));
    vec4 start = in_front(first, second), end = in_front(second, first);
    vec2 along = (end.xy / end.w - start.xy / start.w) * screen.xy / 2.0;
    vec2 across = vec2(-along.y, along.x) / max(length(along), 1e-6);
    style = vec2(start_and_width.w * screen.z / 2.0, end_and_dashed.w);
    pixels = vec2(gl_VertexID < 2 ? 0.0 : length(along), (gl_VertexID % 2 == 0 ? 1.0 : -1.0) * (style.x + 0.5));
    colour = paint;
    gl_Position = gl_VertexID < 2 ? start : end;
    gl_Position.xy += across * pixels.y * 2.0 / screen.xy * gl_Position.w;
}
#else
void main() {
    float gap = style.y * step(0.6, fract(pixels.x / (10.0 * screen.z)));
    fragment = premultiplied(colour) * clamp(style.x + 0.5 - abs(pixels.y), 0.0, 1.0) * (1.0 - gap);
}
#endif
