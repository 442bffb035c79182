//! Checks, without a device, that shaders are valid and translate to every backend's language.

use libtest_mimic::Trial;
use naga::back::{glsl, hlsl, msl, spv};
use naga::valid::{Capabilities, ValidationFlags, Validator};
use naga::{Expression, ScalarKind, TypeInner};
use voigt_gpu::gpu::wgsl;
use voigt_gpu::shaders;

use crate::support::test;

pub fn tests() -> Vec<Trial> {
    vec![
        test("every_module_translates", every_module_translates),
        test("no_vector_of_floats_is_indexed_by_a_variable", no_variable_lanes),
        test("the_library_keeps_to_its_prefix", the_library_keeps_to_its_prefix),
    ]
}

fn every_module_translates() {
    for file in shaders::files().iter().filter(|file| !file.name.starts_with("voigt.")) {
        let entry = file.source.lines().next().unwrap().strip_prefix("// Entry point: ").unwrap();
        translate(&file.source, entry, file.name.ends_with(".f64.wgsl"));
    }
}

fn translate(source: &str, entry: &str, is_f64: bool) {
    let module = naga::front::wgsl::parse_str(source)
        .unwrap_or_else(|error| panic!("{}", error.emit_to_string(source)));
    let capabilities = if is_f64 {
        Capabilities::FLOAT64 | Capabilities::SHADER_INT64
    } else {
        Capabilities::empty()
    };
    let info = Validator::new(ValidationFlags::all(), capabilities)
        .validate(&module)
        .unwrap_or_else(|error| panic!("{}", error.emit_to_string(source)));
    let (shader_stage, entry_point) = (naga::ShaderStage::Compute, entry.to_owned());

    let pipeline = spv::PipelineOptions { shader_stage, entry_point: entry_point.clone() };
    let words = spv::write_vec(&module, &info, &Default::default(), Some(&pipeline)).unwrap();
    assert_eq!(words[0], 0x0723_0203, "SPIR-V starts with its magic number");

    // wgpu offers f64 on Vulkan alone.
    if is_f64 {
        return;
    }

    let mut text = String::new();
    let options = glsl::Options { version: glsl::Version::new_gles(310), ..Default::default() };
    let pipeline = glsl::PipelineOptions { shader_stage, entry_point, multiview: None };
    let writer =
        glsl::Writer::new(&mut text, &module, &info, &options, &pipeline, Default::default());
    writer.unwrap().write().unwrap();
    assert!(text.contains("void main()"));

    let mut text = String::new();
    let (options, pipeline) = Default::default();
    let written = hlsl::Writer::new(&mut text, &options, &pipeline).write(&module, &info, None);
    assert!(written.unwrap().entry_point_names.iter().all(Result::is_ok) && text.contains(entry));

    let options = msl::Options { lang_version: (2, 0), ..Default::default() };
    let (text, written) = msl::write_string(&module, &info, &options, &Default::default()).unwrap();
    assert!(written.entry_point_names.iter().all(Result::is_ok) && text.contains(entry));
}

/// FXC takes `v[i]` as a dot product with a unit vector, so an infinity in another lane makes it NaN.
fn no_variable_lanes() {
    assert_eq!(variable_lanes("fn f(v: vec4f, i: u32) -> f32 { return v[i] + v[1]; }"), ["v[i]"]);
    assert_eq!(variable_lanes("fn f(i: u32) -> f32 { var v = vec4f(); return v[i]; }"), ["v[i]"]);
    for file in shaders::files().iter().filter(|file| file.name.ends_with(".f32.wgsl")) {
        let found = variable_lanes(&file.source);
        assert!(found.is_empty(), "{} must pick {found:?} with `select`", file.name);
    }
}

/// Leaves out the vectors of storage buffers, whose lanes are loaded by address.
fn variable_lanes(source: &str) -> Vec<&str> {
    let module = naga::front::wgsl::parse_str(source).unwrap();
    let info =
        Validator::new(ValidationFlags::all(), Capabilities::all()).validate(&module).unwrap();
    let functions = module.functions.iter().map(|(handle, function)| (function, &info[handle]));
    let entries = module.entry_points.iter().enumerate();
    let entries = entries.map(|(index, entry)| (&entry.function, info.get_entry_point(index)));
    let mut found = Vec::new();
    for (function, types) in functions.chain(entries) {
        for (handle, expression) in function.expressions.iter() {
            let Expression::Access { base, .. } = *expression else { continue };
            let indexed = match *types[base].ty.inner_with(&module.types) {
                TypeInner::Pointer { space: naga::AddressSpace::Storage { .. }, .. } => continue,
                TypeInner::Pointer { base, .. } => &module.types[base].inner,
                ref value => value,
            };
            if matches!(indexed, TypeInner::Vector { scalar, .. } if scalar.kind == ScalarKind::Float)
            {
                found.push(&source[function.expressions.get_span(handle)]);
            }
        }
    }
    found
}

fn the_library_keeps_to_its_prefix() {
    for source in [wgsl::<f32>(), wgsl::<f64>()] {
        let module = naga::front::wgsl::parse_str(&source).unwrap();
        assert!(module.global_variables.is_empty() && module.entry_points.is_empty());
        let functions = module.functions.iter().map(|(_, function)| &function.name);
        let constants = module.constants.iter().map(|(_, constant)| &constant.name);
        let types = module.types.iter().map(|(_, declared)| &declared.name);
        let names: Vec<_> = functions.chain(constants).chain(types).flatten().collect();
        assert!(names.iter().any(|name| *name == "voigt_w"));
        for name in names {
            assert!(name.to_lowercase().starts_with("voigt"), "{name}");
        }
    }
}
