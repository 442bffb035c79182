// Where a cluster's series holds, as in src/spectrum/cpu/cluster.rs.

fn reference_gamma(gammas: vec2<Real>) -> Real {
    return min(0.5 * (gammas.x + gammas.y), REFERENCE_PER_NARROWEST * gammas.x);
}

// How far the poles lie from the reference.
fn poles_of(bounds: Bounds) -> Real {
    let across = max(bounds.gammas.y - bounds.gamma, bounds.gamma - bounds.gammas.x);
    return sqrt(bounds.extent * bounds.extent + across * across);
}

// Sets the middle and the extent, from the least and the greatest peak above the anchor.
fn centred(bounds: Bounds, peaks: vec2<Real>) -> Bounds {
    var placed = bounds;
    placed.offset = opaque(Lanes(0.5 * (peaks.x + peaks.y))).x;
    placed.extent = 0.5 * (peaks.y - peaks.x) + 0x1p-21 * max(-peaks.x, peaks.y);
    return placed;
}

// Sets the size and the radius, from all else.
fn sized(bounds: Bounds, gas: Gas) -> Bounds {
    var done = bounds;
    done.size = max(poles_of(bounds) + SIZE_PER_DOPPLER * bounds.doppler, LEAST_SIZE * bounds.gamma);
    let nearest = CONVERGENCE * done.size;
    let clear = bounds.extent + gas.tail * bounds.doppler;
    done.radius = sqrt(max((nearest - bounds.gamma) * (nearest + bounds.gamma), 0.0));
    // Where y > 1 a Gaussian has no tail of its own.
    if bounds.gammas.x <= bounds.doppler {
        done.radius = max(done.radius, clear);
    }
    let is_near_cuts = 2.0 * max(nearest, clear) > bounds.inner
        || max(bounds.inner - bounds.extent, bounds.gammas.x) < LORENTZIAN_RADIUS * bounds.doppler;
    if batch.has_pedestal != 0u && is_near_cuts {
        done.radius = FAR;
    }
    return done;
}

fn joined_windows(a: vec4<u32>, b: vec4<u32>) -> vec4<u32> {
    return vec4(min(a.x, b.x), max(a.y, b.y), min(a.z, b.z), max(a.w, b.w));
}
