//! Tells the crate how it is being built; `src/cpu/lanes/` says why.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(optimised, debug_build, avx2_only)");
    if std::env::var("OPT_LEVEL").is_ok_and(|level| level != "0") {
        println!("cargo::rustc-cfg=optimised");
    }
    if std::env::var("PROFILE").is_ok_and(|profile| profile == "debug") {
        println!("cargo::rustc-cfg=debug_build");
        if is_only_for_this_machine() && has_avx2() {
            println!("cargo::rustc-cfg=avx2_only");
        }
    }
}

/// The checkout's `.cargo/config.toml` says so. A crate that depends on this one does not.
fn is_only_for_this_machine() -> bool {
    println!("cargo::rerun-if-env-changed=VOIGT_DEBUG_FOR_THIS_MACHINE");
    std::env::var("VOIGT_DEBUG_FOR_THIS_MACHINE").is_ok_and(|value| value == "1")
        && std::env::var("HOST") == std::env::var("TARGET")
}

/// AVX2, and the rest of x86-64-v3.
fn has_avx2() -> bool {
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::is_x86_feature_detected as has;
        let has_bit_counts = has!("bmi1") && has!("bmi2") && has!("lzcnt");
        has!("avx2") && has!("fma") && has!("f16c") && has!("movbe") && has_bit_counts
    }
    #[cfg(not(target_arch = "x86_64"))]
    false
}
