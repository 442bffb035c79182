// The part of the prelude that knows how an f32 is stored: in one word, the high one.

fn voigt_high_word(v: voigt_lanes) -> vec4<u32> {
    return bitcast<vec4<u32>>(v);
}

fn voigt_low_word(v: voigt_lanes) -> vec4<u32> {
    return vec4(0u);
}

fn voigt_from_words(high: vec4<u32>, low: vec4<u32>) -> voigt_lanes {
    return bitcast<voigt_lanes>(high);
}

// The product of two positive normal numbers as it comes out in f64, which is exactly.
fn voigt_wide_product(a: voigt_real, b: voigt_real) -> VoigtWide {
    let words = bitcast<vec2<u32>>(vec2(a, b));
    let tops = ((words >> vec2(16u)) & vec2(0x7fu)) | vec2(0x80u);
    let bottoms = words & vec2(0xffffu);
    let lowest = bottoms.x * bottoms.y;
    let middle = tops.x * bottoms.y + tops.y * bottoms.x + (lowest >> 16u);
    return VoigtWide(
        tops.x * tops.y + (middle >> 16u),
        (middle << 16u) | (lowest & 0xffffu),
        i32((words.x >> 23u) + (words.y >> 23u)) - 2 * (VOIGT_BIAS + 23),
    );
}
