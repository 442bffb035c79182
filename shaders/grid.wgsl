// Entry points for grids: every x with each of many rows. src/gpu/rows.rs fills the uniforms.

// The coefficients of one power of x²: α, β and γ, then α′, β′ and γ′.
struct Term {
    plain: vec3<voigt_real>,
    primed: vec3<voigt_real>,
}

struct Head {
    // y and nothing, or σ and γ.
    parameters: vec2<voigt_real>,
    // The series serves x below this.
    boundary: voigt_real,
    // The highest power of x² in `terms`.
    order: voigt_real,
}

struct Row {
    head: Head,
    terms: array<Term, TERMS>,
}

// The rows of one dispatch.
struct Tile {
    quads_per_row: u32,
    quads: u32,
    // Where they start in `results`, whose binding can only start at a multiple of 256 bytes.
    first_quad: u32,
    // Starts the rows at byte 32 in either precision. GLSL would ignore an @align.
    padding: vec4<u32>,
    rows: array<Row, ROWS>,
}

@group(0) @binding(2) var<uniform> tile: Tile;

// This invocation's row.
var<private> row: u32;
var<private> head: Head;

// Finds the row of a quad, and returns its x.
fn locate(quad: u32) -> voigt_lanes {
    row = quad / tile.quads_per_row;
    head = tile.rows[row].head;
    return xs[quad - row * tile.quads_per_row];
}

@compute @workgroup_size(WORKGROUP)
fn w_grid(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x < tile.quads {
        let x = locate(id.x);
        store_complex(tile.first_quad + id.x, voigt_w4(x, head.parameters.xxxx));
    }
}

@compute @workgroup_size(WORKGROUP)
fn profile_grid(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x < tile.quads {
        let x = locate(id.x);
        results[tile.first_quad + id.x] = voigt_profile4(x, head.parameters.xxxx, head.parameters.yyyy);
    }
}

@compute @workgroup_size(WORKGROUP)
fn gradient_grid(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x < tile.quads {
        let x = locate(id.x);
        let gradient = voigt_gradient4(x, head.parameters.xxxx, head.parameters.yyyy);
        store_gradient(tile.first_quad + id.x, gradient);
    }
}
