#include "quad"

#ifndef VERTEX
uniform sampler2D pixels;

void main() { fragment = texture(pixels, place); }
#endif
