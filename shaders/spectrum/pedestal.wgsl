// A far wing less its pedestal, with no cancellation: the twin of src/spectrum/cpu/pedestal.rs.

// π·(V(distance) − V(reach))/γ/(reach − distance), for widths that are given squared.
fn steepness(distance: Lanes, reach: Lanes, sigma_squared: Real, gamma_squared: Real) -> Lanes {
    let norm = distance * distance + gamma_squared;
    let here = 1.0 / norm;
    let there = 1.0 / (reach * reach + gamma_squared);
    let ratio = there * norm;
    let s = sigma_squared * here;
    let g = gamma_squared * here;
    let second = ratio + 1.0;
    let third = second * ratio + 1.0;
    let fourth = third * ratio + 1.0;
    let fifth = fourth * ratio + 1.0;
    let last = (48.0 * fifth * g - 60.0 * fourth) * g + 15.0 * third;
    let slope = (last * s + (3.0 * second - 4.0 * third * g)) * s + 1.0;
    return opaque((distance + reach) * there) * here * slope;
}

// π·V(distance)/γ.
fn far_wing(distance: Lanes, sigma_squared: Real, gamma_squared: Real) -> Lanes {
    let l = 1.0 / (distance * distance + gamma_squared);
    let s = sigma_squared * l;
    let g = gamma_squared * l;
    return l * (1.0 + s * (3.0 - 4.0 * g + s * (15.0 + g * (48.0 * g - 60.0))));
}

// What a line leaves at its cluster's brinks, below and above, in units of the least reach.
// It lies `offset` above the middle, and its cuts `spare` beyond that reach.
fn remainders_of(offset: Real, half_width: Real, spare: Real, doppler: Real, gamma: Real) -> vec2<Real> {
    let unit = 1.0 / family.least_reach;
    let gap = (half_width + family.shift + Lanes(-offset, offset, 0.0, 0.0)) * unit;
    let sigma_squared = 0.5 * (doppler * unit) * (doppler * unit);
    let slope = steepness(1.0 - gap, Lanes(1.0 + spare * unit), sigma_squared, (gamma * unit) * (gamma * unit));
    return ((gap + spare * unit) * slope).xy;
}
