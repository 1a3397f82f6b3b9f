// The area of a picture whose interpolated alpha is above a half, with a line along its edge.
VARYING vec2 place;

#ifdef VERTEX
uniform mat3 corner_across_up;

void main() {
    place = vec2(gl_VertexID % 2, gl_VertexID / 2);
    gl_Position = to_clip(vec4(corner_across_up * vec3(1.0, place), 1.0));
}
#else
uniform sampler2D pixels;
uniform vec4 edge;
uniform float opacity;

void main() {
    vec4 texel = texture(pixels, place);
    float pixels_inside = (texel.a - 0.5) / max(length(vec2(dFdx(texel.a), dFdy(texel.a))), 1e-4);
    float half_line = 0.7 * screen.z;
    float covered = clamp(pixels_inside + half_line + 0.5, 0.0, 1.0);
    float filled = clamp(pixels_inside - half_line + 0.5, 0.0, 1.0);
    fragment = premultiplied(vec4(mix(edge.rgb, texel.rgb, filled), covered * opacity));
}
#endif
