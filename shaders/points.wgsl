// Entry points for batches in which every point has all its own arguments.

// y, or σ and γ.
@group(0) @binding(2) var<storage, read> seconds: array<voigt_lanes>;
@group(0) @binding(3) var<storage, read> thirds: array<voigt_lanes>;

@compute @workgroup_size(WORKGROUP)
fn w_points(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x < arrayLength(&xs) {
        store_complex(id.x, voigt_w4(xs[id.x], seconds[id.x]));
    }
}

@compute @workgroup_size(WORKGROUP)
fn w_derivative_points(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x < arrayLength(&xs) {
        store_complex(id.x, voigt_w_derivative4(xs[id.x], seconds[id.x]));
    }
}

@compute @workgroup_size(WORKGROUP)
fn profile_points(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x < arrayLength(&xs) {
        results[id.x] = voigt_profile4(xs[id.x], seconds[id.x], thirds[id.x]);
    }
}

@compute @workgroup_size(WORKGROUP)
fn gradient_points(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x < arrayLength(&xs) {
        store_gradient(id.x, voigt_gradient4(xs[id.x], seconds[id.x], thirds[id.x]));
    }
}
