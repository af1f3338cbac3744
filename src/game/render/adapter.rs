//! Finding a graphics adapter without a window.

use bevy::tasks::block_on;

use super::{Quality, Renderer};

/// What the game needs to know of the graphics adapter before it starts.
#[derive(Clone, Debug)]
pub struct AdapterFacts {
    pub name: String,
    /// Whether the CPU does the drawing.
    pub software: bool,
    /// The preset that suits it.
    pub quality: Quality,
}

/// Describes the adapter that the game would use, or says what to install.
pub fn probe() -> Result<AdapterFacts, String> {
    let info = find()?.get_info();
    let quality = match info.device_type {
        wgpu::DeviceType::Cpu => Quality::Low,
        wgpu::DeviceType::DiscreteGpu => Quality::High,
        _ => Quality::Medium,
    };
    Ok(AdapterFacts { name: info.name, software: info.device_type == wgpu::DeviceType::Cpu, quality })
}

fn find() -> Result<wgpu::Adapter, String> {
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    let power_preference = wgpu::PowerPreference::from_env().unwrap_or(wgpu::PowerPreference::HighPerformance);
    let options = wgpu::RequestAdapterOptions { power_preference, ..Default::default() };
    block_on(instance.request_adapter(&options)).map_err(|_| {
        "no graphics adapter was found; install your graphics card's Vulkan driver, or Mesa's software one (on Debian \
         and Ubuntu: `sudo apt install mesa-vulkan-drivers libvulkan1`)"
            .into()
    })
}

impl Renderer {
    /// A renderer on a device of its own, which needs no display.
    pub fn headless() -> Result<Self, String> {
        let adapter = find()?;
        let (device, queue) =
            block_on(adapter.request_device(&wgpu::DeviceDescriptor::default())).map_err(|error| {
                format!(
                    "the graphics adapter `{}` cannot be used ({error}); update its driver",
                    adapter.get_info().name
                )
            })?;
        Ok(Self::new(device, queue))
    }
}
