flat VARYING vec4 colour;

#ifdef VERTEX
layout(location = 0) in vec3 position;
layout(location = 1) in vec4 paint;

void main() {
    colour = premultiplied(paint);
    gl_Position = to_clip(vec4(position, 1.0));
}
#else
void main() { fragment = colour; }
#endif
