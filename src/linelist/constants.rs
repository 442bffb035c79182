//! CODATA 2022, and the databases' conventions.

/// In m/s.
pub const LIGHT_SPEED: f64 = 299_792_458.0;
/// In J/K.
pub const BOLTZMANN: f64 = 1.380_649e-23;
/// In J·s.
const PLANCK: f64 = 6.626_070_15e-34;
/// In kg.
pub const DALTON: f64 = 1.660_539_068_92e-27;
/// The first radiation constant for a radiance, 2hc², in W/(m² sr cm⁻⁴).
pub const C1: f64 = 2e8 * PLANCK * LIGHT_SPEED * LIGHT_SPEED;
/// The second radiation constant, hc/k, in cm·K.
pub const C2: f64 = 100.0 * PLANCK * LIGHT_SPEED / BOLTZMANN;
/// In Pa.
pub const ATMOSPHERE: f64 = 101_325.0;
/// In Pa.
pub const BAR: f64 = 100_000.0;
/// The temperature of tabulated intensities and widths, in K.
pub const REFERENCE_KELVIN: f64 = 296.0;
