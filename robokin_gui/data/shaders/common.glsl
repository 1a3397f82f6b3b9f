// Put in front of every shader. Colours leave the fragment shaders multiplied by their alpha.
uniform mat4 view;
uniform mat4 projection;
uniform vec3 screen;  // width and height in device pixels, and device pixels per logical pixel

// Without the brackets a software renderer multiplies the two matrices for every vertex.
vec4 to_clip(vec4 point) { return projection * (view * point); }

vec4 premultiplied(vec4 colour) { return vec4(colour.rgb * colour.a, colour.a); }

// A key light over the viewer's left shoulder and a dim fill, both fixed to the camera.
vec3 lit(vec3 colour, vec3 normal) {
    float key = max(dot(normal, vec3(-0.36, 0.60, 0.71)), 0.0);
    float fill = max(dot(normal, vec3(0.70, -0.30, 0.65)), 0.0);
    float gleam = max(dot(normal, vec3(-0.20, 0.33, 0.92)), 0.0);
    gleam *= gleam; gleam *= gleam; gleam *= gleam; gleam *= gleam; gleam *= gleam;
    return colour * (0.42 + 0.52 * key + 0.16 * fill) + 0.16 * gleam;
}

// The fragment of a lit surface, which may be translucent.
vec4 surface(vec4 colour, vec3 normal) {
    // Denser towards the outline, like glass, so that a faint ghost keeps its shape.
    float alpha = min(1.0, colour.a * (1.0 + 1.2 * (1.0 - abs(normal.z))));
    // A translucent surface is shaded less, or its colour would turn muddy over a dark background.
    vec3 shaded = mix(lit(colour.rgb, normal), colour.rgb, colour.a < 1.0 ? 0.3 : 0.0);
    return premultiplied(vec4(shaded, alpha));
}
