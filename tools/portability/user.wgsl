// A user's shader, which goes after the library. It calls every stable name.

@group(0) @binding(0) var<storage, read> points: array<vec2<voigt_real>>;
@group(0) @binding(1) var<storage, read_write> out: array<vec4<voigt_real>>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    let z = points[id.x];
    // naga defines a zero in HLSL once for each name of its type, so the library must not use one.
    var sum = max(z.xyxy, vec4<voigt_real>()) + max(z, vec2<voigt_real>()).xyxy;
    sum += vec4(voigt_w(z.x, z.y), voigt_w_derivative(z.x, z.y));
    sum += voigt_gradient(z.x, sum.x, z.y) * voigt_profile(z.y, sum.y, z.x);
    sum += voigt_hartmann_tran(z.x, z.y, sum.x, sum.y, sum.z, sum.w, z, sum.xy).xyxy;
    out[id.x] = sum;
}
