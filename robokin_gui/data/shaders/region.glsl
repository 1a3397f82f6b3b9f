// The area of a picture whose interpolated alpha is above a half, with a line along its edge.
#include "quad"

#ifndef VERTEX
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
