// The buffers that points.wgsl and grid.wgsl have in common.
//
// They are read and written in quads of four consecutive points. Neighbouring invocations take
// neighbouring quads, so loads and stores are coalesced.

@group(0) @binding(0) var<storage, read_write> results: array<voigt_lanes>;
@group(0) @binding(1) var<storage, read> xs: array<voigt_lanes>;

fn store_complex(quad: u32, z: VoigtComplex) {
    results[2u * quad] = vec4(z.re.x, z.im.x, z.re.y, z.im.y);
    results[2u * quad + 1u] = vec4(z.re.z, z.im.z, z.re.w, z.im.w);
}

fn store_gradient(quad: u32, v: VoigtGradient) {
    results[4u * quad] = vec4(v.value.x, v.dx.x, v.dsigma.x, v.dgamma.x);
    results[4u * quad + 1u] = vec4(v.value.y, v.dx.y, v.dsigma.y, v.dgamma.y);
    results[4u * quad + 2u] = vec4(v.value.z, v.dx.z, v.dsigma.z, v.dgamma.z);
    results[4u * quad + 3u] = vec4(v.value.w, v.dx.w, v.dsigma.w, v.dgamma.w);
}
