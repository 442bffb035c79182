//! Translates a WGSL module for other compilers, as wgpu does.
//!
//! `translate MODULE ENTRY STEM` writes `STEM.spv`, and prints each binding as `uniform:GROUP:N`
//! or `storage:GROUP:N`. For a module in f32 it also writes `STEM.hlsl`, whose entry point is `main`.

use std::error::Error;
use std::{env, fs};

use naga::back::pipeline_constants::process_overrides;
use naga::back::{hlsl, spv};
use naga::proc::{BoundsCheckPolicies, BoundsCheckPolicy};
use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};
use naga::{AddressSpace, Module, ShaderStage};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> Result<()> {
    let [_, path, entry, stem] = &env::args().collect::<Vec<_>>()[..] else {
        return Err("usage: translate MODULE ENTRY STEM".into());
    };
    let source = fs::read_to_string(path)?;
    let module = naga::front::wgsl::parse_str(&source)?;
    let capabilities = Capabilities::FLOAT64 | Capabilities::SHADER_INT64;
    let info = Validator::new(ValidationFlags::all(), capabilities).validate(&module)?;
    // This also drops whatever the entry point does not reach.
    let (module, info) = process_overrides(
        &module,
        &info,
        Some((ShaderStage::Compute, entry)),
        &Default::default(),
    )?;

    fs::write(format!("{stem}.spv"), bytemuck::cast_slice(&to_spirv(&module, &info, entry)?))?;
    if !source.contains("enable wgpu_f64;") {
        let mut module = module.clone().into_owned();
        module.entry_points[0].name = "main".to_owned();
        fs::write(format!("{stem}.hlsl"), to_hlsl(&module, &info)?)?;
    }
    for (_, variable) in module.global_variables.iter() {
        let Some(place) = &variable.binding else { continue };
        let kind = if variable.space == AddressSpace::Uniform { "uniform" } else { "storage" };
        println!("{kind}:{}:{}", place.group, place.binding);
    }
    Ok(())
}

fn to_spirv(module: &Module, info: &ModuleInfo, entry: &str) -> Result<Vec<u32>> {
    let options = spv::Options {
        lang_version: (1, 3),
        // AMD's hardware checks the bounds of buffers.
        bounds_check_policies: BoundsCheckPolicies {
            index: BoundsCheckPolicy::Restrict,
            ..Default::default()
        },
        force_loop_bounding: true,
        ..Default::default()
    };
    let pipeline =
        spv::PipelineOptions { shader_stage: ShaderStage::Compute, entry_point: entry.to_owned() };
    Ok(spv::write_vec(module, info, &options, Some(&pipeline))?)
}

fn to_hlsl(module: &Module, info: &ModuleInfo) -> Result<String> {
    let options =
        hlsl::Options { restrict_indexing: true, force_loop_bounding: true, ..Default::default() };
    let mut text = String::new();
    hlsl::Writer::new(&mut text, &options, &Default::default()).write(module, info, None)?;
    Ok(text)
}
