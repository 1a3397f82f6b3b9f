VARYING vec3 normal;
flat VARYING vec3 colour;

#ifdef VERTEX
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 own_normal;
layout(location = 2) in vec4 paint;
uniform mat4 pose;
uniform vec4 tint;

void main() {
    normal = mat3(view) * (mat3(pose) * own_normal);
    colour = mix(paint.rgb, tint.rgb, tint.a);
    gl_Position = to_clip(pose * vec4(position, 1.0));
}
#else
uniform float opacity;

void main() {
    // Files wind their triangles either way, so light the side that is seen.
    fragment = surface(vec4(colour, opacity), normalize(normal.z < 0.0 ? -normal : normal));
}
#endif
