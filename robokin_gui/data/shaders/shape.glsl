VARYING vec3 normal;
flat VARYING vec4 colour;

#ifdef VERTEX
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 unit_normal;
layout(location = 2) in mat3x4 rows;
layout(location = 5) in vec4 paint;

void main() {
    mat3 axes = transpose(mat3(rows));
    vec3 squares = vec3(dot(axes[0], axes[0]), dot(axes[1], axes[1]), dot(axes[2], axes[2]));
    normal = mat3(view) * normalize(axes * (unit_normal / max(squares, 1e-30)));
    colour = paint;
    gl_Position = to_clip(vec4(vec4(position, 1.0) * rows, 1.0));
}
#else
uniform float unlit;

void main() { fragment = unlit > 0.5 ? premultiplied(colour) : surface(colour, normalize(normal)); }
#endif
