//! The GPU that `auto` takes, and the one that `gpu` takes.

use wgpu::DeviceType;

use crate::check::quick_fault;
use crate::linelist::{Note, Result};
use crate::spectrum::{Device, Precision};
use crate::{Error, Gpu};

pub(super) async fn any() -> Result<Device> {
    Ok(Device::Gpu(Gpu::new_async().await?))
}

/// The best GPU that should beat the CPU and that works, with a warning for each that does not work.
pub(super) async fn sound_hardware(precision: Precision) -> (Option<Device>, Vec<Note>) {
    let adapters = Gpu::adapters_async().await.into_iter().filter(|adapter| {
        adapter.is_wanted()
            && beats_cpu(adapter.info().device_type, adapter.supports_f64(), precision)
    });
    first_sound(adapters.map(|adapter| async move { adapter.open_async().await }), precision).await
}

/// An integrated GPU does f64 at a small part of its f32 rate, if it does not emulate it.
fn beats_cpu(kind: DeviceType, has_f64: bool, precision: Precision) -> bool {
    match kind {
        DeviceType::Cpu => false,
        DeviceType::IntegratedGpu => precision == Precision::F32,
        _ => precision == Precision::F32 || has_f64,
    }
}

async fn first_sound(
    candidates: impl Iterator<Item = impl Future<Output = Result<Gpu, Error>>>,
    precision: Precision,
) -> (Option<Device>, Vec<Note>) {
    let (mut sound, mut faults) = (None, Vec::new());
    for opening in candidates {
        match opening.await {
            Err(error) => faults.push(error.to_string()),
            Ok(gpu) => match quick_fault(&gpu, precision).await {
                Some(fault) => faults.push(format!("{} failed: {fault}", gpu.name())),
                None => {
                    sound = Some(gpu);
                    break;
                }
            },
        }
    }
    let substitute = sound.as_ref().map_or("the CPU", Gpu::name);
    let note = |fault: &String| {
        // A note is one line, and a compiler's complaint may be pages.
        let words: Vec<_> = fault.split_whitespace().take(60).collect();
        Note::warning(format!("using {substitute}, since {}", words.join(" ")))
    };
    let notes = faults.iter().map(note).collect();
    (sound.map(Device::Gpu), notes)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn first_sound_of(opened: Vec<Result<Gpu, Error>>) -> (Option<Device>, Vec<Note>) {
        pollster::block_on(first_sound(opened.into_iter().map(std::future::ready), Precision::F32))
    }

    #[test]
    fn only_a_gpu_that_should_be_faster_is_tried() {
        use Precision::{F32, F64};
        let cases = [
            (DeviceType::DiscreteGpu, true, F64, true),
            (DeviceType::DiscreteGpu, false, F64, false),
            (DeviceType::DiscreteGpu, false, F32, true),
            (DeviceType::IntegratedGpu, true, F64, false),
            (DeviceType::IntegratedGpu, true, F32, true),
            (DeviceType::Cpu, true, F32, false),
        ];
        for (kind, has_f64, precision, expected) in cases {
            assert_eq!(beats_cpu(kind, has_f64, precision), expected, "{kind:?} in {precision}");
        }
    }

    #[test]
    fn a_gpu_that_fails_is_given_up_with_a_warning() {
        let Ok(sound) = Gpu::new() else {
            return assert!(std::env::var("VOIGT_REQUIRE_GPU").as_deref() != Ok("1"), "no adapter");
        };
        let refusing = sound.rewriting_shaders(|source| format!("{source} nonsense"));
        let inexact = sound.rewriting_shaders(|source| {
            source.replace("const VOIGT_FRAC_1_SQRT_PI =", "const VOIGT_FRAC_1_SQRT_PI = 1.0001 *")
        });
        let unopened = Error::NoAdapter { reason: "it is busy".into() };
        let cases = [
            (Ok(refusing.clone()), "refused"),
            (Ok(inexact), "differs from the CPU's"),
            (Err(unopened), "it is busy"),
        ];
        for (candidate, cause) in cases {
            let (device, notes) = first_sound_of(vec![candidate]);
            let [Note { is_warning: true, message }] = &notes[..] else { panic!("{notes:?}") };
            assert!(device.is_none() && message.starts_with("using the CPU"), "{message}");
            assert!(message.contains(cause) && !message.contains('\n'), "{message}");
        }

        let (device, notes) = first_sound_of(vec![Ok(refusing), Ok(sound.clone())]);
        assert!(device.is_some() && notes.len() == 1, "{notes:?}");
        assert!(notes[0].message.starts_with(&format!("using {}", sound.name())));
    }
}
