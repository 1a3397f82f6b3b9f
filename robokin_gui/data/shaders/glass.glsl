// A translucent surface with contour lines. Its layers all have one colour, so they need no sorting.
VARYING vec3 normal;
VARYING float level;

#ifdef VERTEX
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 own_normal;
uniform vec4 cut;
uniform vec4 contours;

void main() {
    vec4 point = vec4(position, 1.0);
    normal = mat3(view) * own_normal;
    level = dot(contours, point);
    gl_ClipDistance[0] = -dot(cut, point);
    gl_Position = to_clip(point);
}
#else
uniform vec4 colour;

void main() {
    float facing = normalize(normal).z;
    float grazing = 1.0 - abs(facing);
    float soft_rim = min(abs(facing) / (2.0 * fwidth(facing) + 1e-4), 1.0);  // in place of multisampling
    float slope = fwidth(level);
    float pixels_from_line = abs(fract(level + 0.5) - 0.5) / max(slope, 1e-6);
    // Lines fade where they would crowd, and on a level surface, which one of them would cover.
    float line = max(1.0 - pixels_from_line, 0.0) * (1.0 - smoothstep(0.15, 0.3, slope)) * step(2e-3, slope);
    fragment = premultiplied(vec4(colour.rgb, colour.a * soft_rim * (0.4 + 1.6 * grazing * grazing + 2.0 * line)));
}
#endif
