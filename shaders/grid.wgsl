// Grids: every x with each of many rows. src/gpu/batch/rows.rs fills the uniforms.
//
// An invocation takes a quad of x down a band of rows, so what depends on x alone is computed once
// for the band. A profile divides x by its row's σ, and shares nothing: its bands have one row.
// The host supplies the entry point, which calls `walk_band`.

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
    terms: array<Term, TERMS>,
}

// The work of one dispatch.
struct Tile {
    row_count: u32,
    quads_per_row: u32,
    // The quad at which row 0 starts in `results`.
    first_quad: u32,
    // Starts the rows at byte 32 in either precision. GLSL would ignore an @align.
    gap: u32,
    padding: vec4<u32>,
    rows: array<Row, ROWS>,
}

@group(0) @binding(2) var<uniform> tile: Tile;

struct Column {
    x: voigt_lanes,
    // Used only if ROWS_SHARE_X.
    axis: VoigtAxis,
}

// The point that this invocation has reached.
var<private> row: Row;
var<private> column: Column;

fn walk_band(invocation: u32) {
    let band = invocation / tile.quads_per_row;
    let quad = invocation - band * tile.quads_per_row;
    var j = band * ROWS_PER_BAND;
    let end = min(j + ROWS_PER_BAND, tile.row_count);
    if j >= end {
        return;
    }
    let x = xs[quad];
    column = Column(x, voigt_axis(abs(x)));
    loop {
        row = tile.rows[j];
        evaluate(tile.first_quad + j * tile.quads_per_row + quad);
        continuing {
            j++;
            break if ROWS_PER_BAND == 1u || j == end;
        }
    }
}

// The host defines `evaluate` as one of these.

fn w_grid_quad(quad: u32) {
    store_complex(quad, voigt_w4(column.x, row.parameters.xxxx));
}

fn profile_grid_quad(quad: u32) {
    results[quad] = voigt_profile4(column.x, row.parameters.xxxx, row.parameters.yyyy);
}

fn gradient_grid_quad(quad: u32) {
    store_gradient(quad, voigt_gradient4(column.x, row.parameters.xxxx, row.parameters.yyyy));
}
