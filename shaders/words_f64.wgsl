// The part of the prelude that knows how an f64 is stored: in two words. WGSL can bitcast an f64
// only to a 64-bit integer, which is why f64 needs SHADER_INT64 too.

fn voigt_high_word(v: voigt_lanes) -> vec4<u32> {
    return vec4<u32>(bitcast<vec4<u64>>(v) >> vec4(32u));
}

fn voigt_low_word(v: voigt_lanes) -> vec4<u32> {
    return vec4<u32>(bitcast<vec4<u64>>(v));
}

fn voigt_from_words(high: vec4<u32>, low: vec4<u32>) -> voigt_lanes {
    return bitcast<voigt_lanes>((vec4<u64>(high) << vec4(32u)) | vec4<u64>(low));
}

// The rounded product of two positive normal numbers.
fn voigt_wide_product(a: voigt_real, b: voigt_real) -> VoigtWide {
    let bits = bitcast<u64>(a * b);
    let high = u32(bits >> 32u);
    let exponent = i32(high >> 20u) - (VOIGT_BIAS + 52);
    return VoigtWide((high & 0xfffffu) | 0x100000u, u32(bits), exponent);
}
