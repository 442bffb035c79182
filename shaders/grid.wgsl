// The entry point for grids: every x with each of many rows. src/gpu/rows.rs fills the uniforms.
//
// An invocation walks down a band of rows, so what depends on x alone is computed once for the
// band. It takes QUADS quads of x, one or four, and reads a row's coefficients once for them all.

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
    // The quad at which it starts in `results`.
    start: voigt_real,
    terms: array<Term, TERMS>,
}

// The work of one dispatch.
struct Tile {
    row_count: u32,
    rows_per_band: u32,
    quads_per_row: u32,
    invocations_per_band: u32,
    // So many neighbouring invocations take neighbouring quads, and then each its next one.
    run: u32,
    // Starts the rows at byte 32 in either precision. GLSL would ignore an @align.
    gap: u32,
    padding: vec2<u32>,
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

// An invocation whose quads reach past the row's end does its first one again.
fn load_column(first: u32, index: u32) -> Column {
    let wanted = first + index * tile.run;
    let quad = select(first, wanted, wanted < tile.quads_per_row);
    let x = xs[quad];
    return Column(quad, x, voigt_axis(abs(x)));
}

fn visit(next: Column) {
    column = next;
    evaluate(u32(row.start) + column.quad);
}

@compute @workgroup_size(WORKGROUP)
fn grid(@builtin(global_invocation_id) id: vec3<u32>) {
    let band = id.x / tile.invocations_per_band;
    let place = id.x - band * tile.invocations_per_band;
    let first = place + place / tile.run * tile.run * (QUADS - 1u);
    var j = band * tile.rows_per_band;
    let end = min(j + tile.rows_per_band, tile.row_count);
    if j >= end || first >= tile.quads_per_row {
        return;
    }
    let a = load_column(first, 0u);
    let b = load_column(first, 1u);
    let c = load_column(first, 2u);
    let d = load_column(first, 3u);
    loop {
        row = tile.rows[j];
        visit(a);
        if QUADS == 4u {
            visit(b);
            visit(c);
            visit(d);
        }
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
