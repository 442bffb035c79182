// The entry point for grids: every x with each of many rows. src/gpu/rows.rs fills the uniforms.
//
// An invocation walks down a band of rows, with two quads of x. So a row's coefficients are read
// once for eight points, and what depends on x alone is computed once for the whole band.

// The coefficients of one power of x²: α, β and γ, then α′, β′ and γ′.
struct Term {
    plain: vec3<voigt_real>,
    primed: vec3<voigt_real>,
}

struct Row {
    // y, or σ and γ.
    parameters: vec2<voigt_real>,
    // The series serves x below this.
    boundary: voigt_real,
    // The highest power of x² that it takes.
    order: voigt_real,
    terms: array<Term, TERMS>,
}

// The work of one dispatch.
struct Tile {
    row_count: u32,
    rows_per_band: u32,
    quads_per_row: u32,
    // Where it starts in `results`, whose binding can only start at an aligned offset.
    first_quad: u32,
    // Starts the rows at byte 32 in either precision. GLSL would ignore an @align.
    padding: vec4<u32>,
    rows: array<Row, ROWS>,
}

@group(0) @binding(2) var<uniform> tile: Tile;

struct Column {
    quad: u32,
    x: voigt_lanes,
    // Used only if ROWS_SHARE_X: a profile divides x by its row's σ.
    axis: VoigtAxis,
}

// The point that this invocation has reached.
var<private> row: Row;
var<private> column: Column;

fn load_column(quad: u32) -> Column {
    let x = xs[quad];
    return Column(quad, x, voigt_axis(abs(x)));
}

@compute @workgroup_size(WORKGROUP)
fn grid(@builtin(global_invocation_id) id: vec3<u32>) {
    let half_row = (tile.quads_per_row + 1u) / 2u;
    let band = id.x / half_row;
    let quad = id.x - band * half_row;
    var j = band * tile.rows_per_band;
    let end = min(j + tile.rows_per_band, tile.row_count);
    if j >= end {
        return;
    }
    // In a row of odd length one quad has no partner, and is done twice.
    let left = load_column(quad);
    let right = load_column(select(quad, quad + half_row, quad + half_row < tile.quads_per_row));
    loop {
        row = tile.rows[j];
        let start = tile.first_quad + j * tile.quads_per_row;
        column = left;
        evaluate(start + column.quad);
        column = right;
        evaluate(start + column.quad);
        // Tested at the bottom, since a software driver would run the body once more.
        continuing {
            j++;
            break if j == end;
        }
    }
}

// The host defines `evaluate` as one of these.

fn w_grid(quad: u32) {
    store_complex(quad, voigt_w4(column.x, row.parameters.xxxx));
}

fn profile_grid(quad: u32) {
    results[quad] = voigt_profile4(column.x, row.parameters.xxxx, row.parameters.yyyy);
}

fn gradient_grid(quad: u32) {
    store_gradient(quad, voigt_gradient4(column.x, row.parameters.xxxx, row.parameters.yyyy));
}
