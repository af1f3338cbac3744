//! Finding a graphics adapter without a window.

use futures_lite::future::block_on;

use super::{Quality, RenderError, Renderer, indirect::RunDrawer, pass_clock::PassClock};

/// What the game needs to know of the graphics adapter before it starts.
#[derive(Clone, Debug)]
pub struct AdapterFacts {
    pub name: String,
    /// Its name, interface and driver, for the log.
    pub description: String,
    /// Whether the CPU does the drawing.
    pub software: bool,
    /// The preset to use until frames have been timed, and for what a settings file leaves out.
    pub quality: Quality,
}

/// Describes the adapter that the game would use, or says what to install.
pub fn probe() -> Result<AdapterFacts, RenderError> {
    let info = find()?.get_info();
    let quality = match info.device_type {
        wgpu::DeviceType::Cpu => Quality::Low,
        wgpu::DeviceType::DiscreteGpu => Quality::High,
        _ => Quality::Medium,
    };
    let description =
        format!("{} ({:?}, {:?}), {} {}", info.name, info.device_type, info.backend, info.driver, info.driver_info);
    Ok(AdapterFacts { name: info.name, description, software: info.device_type == wgpu::DeviceType::Cpu, quality })
}

/// Chooses by the same environment variables as the game's window, so that the preset suits the adapter that draws.
fn find() -> Result<wgpu::Adapter, RenderError> {
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    let named = std::env::var("WGPU_ADAPTER_NAME").ok().and_then(|name| {
        let mut adapters = block_on(instance.enumerate_adapters(wgpu::Backends::all())).into_iter();
        adapters.find(|adapter| adapter.get_info().name.to_lowercase().contains(&name.to_lowercase()))
    });
    let options = wgpu::RequestAdapterOptions {
        power_preference: wgpu::PowerPreference::from_env().unwrap_or(wgpu::PowerPreference::HighPerformance),
        force_fallback_adapter: std::env::var("WGPU_FORCE_FALLBACK_ADAPTER")
            .is_ok_and(|value| !["", "0", "false"].contains(&value.as_str())),
        compatible_surface: None,
    };
    named.or_else(|| block_on(instance.request_adapter(&options)).ok()).ok_or(RenderError::NoAdapter)
}

/// A device with those of `features` that the adapter has, and the limits that are chosen from its own.
pub(super) fn device(
    features: wgpu::Features,
    limits: impl FnOnce(wgpu::Limits) -> wgpu::Limits,
) -> Result<(wgpu::Device, wgpu::Queue), RenderError> {
    let adapter = find()?;
    let required_features = features & adapter.features();
    let wanted =
        wgpu::DeviceDescriptor { required_features, required_limits: limits(adapter.limits()), ..Default::default() };
    block_on(adapter.request_device(&wanted))
        .map_err(|cause| RenderError::NoDevice { adapter: adapter.get_info().name, cause })
}

impl Renderer {
    /// A renderer on a device of its own, which needs no display.
    pub fn headless() -> Result<Self, RenderError> {
        // An adapter refuses wgpu's default limits if it falls short of any one, even one that nothing here uses.
        device(RunDrawer::FEATURE | PassClock::FEATURE, |offered| offered)
            .map(|(device, queue)| Self::new(device, queue))
    }
}
