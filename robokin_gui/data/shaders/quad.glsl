// The vertex shader of a flat picture. `place` runs from 0 to 1 across it and up it.
VARYING vec2 place;

#ifdef VERTEX
uniform mat3 corner_across_up;

void main() {
    place = vec2(gl_VertexID % 2, gl_VertexID / 2);
    gl_Position = to_clip(vec4(corner_across_up * vec3(1.0, place), 1.0));
}
#endif
