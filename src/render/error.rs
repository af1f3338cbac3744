//! Why nothing could be drawn.

use std::io;

const DRIVER_ADVICE: &str = if cfg!(target_os = "linux") {
    "install your graphics card's Vulkan driver, or Mesa's software one (on Debian and Ubuntu: `sudo apt install \
     mesa-vulkan-drivers libvulkan1`)"
} else {
    "Orogen needs DirectX 12, Vulkan or Metal, so install the latest driver or system update"
};

#[derive(Debug, thiserror::Error)]
pub enum RenderError {
    #[error("no graphics adapter was found; {DRIVER_ADVICE}")]
    NoAdapter,
    #[error("the graphics adapter `{adapter}` cannot be used ({cause}); update its driver")]
    NoDevice { adapter: String, cause: wgpu::RequestDeviceError },
    #[error("the graphics adapter is out of memory; try a smaller size or a shorter view")]
    OutOfMemory,
    #[error("the graphics adapter cannot draw this; update its driver. {0}")]
    Refused(wgpu::Error),
    #[error("the graphics adapter gave no picture; try a smaller size or a shorter view")]
    NoPicture,
    #[error("a picture cannot be {width}x{height}; each side must be from 1 to {longest} pixels")]
    SideOutOfRange { width: u32, height: u32, longest: u32 },
    #[error("a picture of {width}x{height} is too large for the graphics adapter; try a smaller size")]
    TooLarge { width: u32, height: u32 },
    #[error("part of the land could not be built, which is a bug; please report it with the recipe")]
    LandNotBuilt,
    #[error("cannot encode the picture: {0}")]
    Encoding(io::Error),
}
