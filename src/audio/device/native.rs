//! Playing through `cpal`, on Windows and macOS.

use std::{
    error::Error,
    sync::{Arc, mpsc},
    time::Duration,
};

use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};
use kira::backend::Renderer;
use parking_lot::Mutex;

/// How often to look whether another device has become the default, as when headphones are plugged in.
const LOOK_EVERY: Duration = Duration::from_millis(300);

pub fn play(renderer: &Arc<Mutex<Renderer>>, goes_on: &dyn Fn() -> bool) -> Result<(), Box<dyn Error>> {
    let host = cpal::default_host();
    let device = host.default_output_device().ok_or("no sound device")?;
    let config = device.default_output_config()?.config();
    renderer.lock().on_change_sample_rate(config.sample_rate);
    let renderer = renderer.clone();
    let channels = config.channels;
    let fill = move |samples: &mut [f32], _: &cpal::OutputCallbackInfo| {
        let mut renderer = renderer.lock();
        renderer.on_start_processing();
        renderer.process(samples, channels);
    };
    let (report, errors) = mpsc::channel();
    let stream = device.build_output_stream(&config, fill, move |error| _ = report.send(error), None)?;
    stream.play()?;
    let id = device.id().ok();
    while goes_on() && host.default_output_device().is_some_and(|now| now.id().ok() == id) {
        match errors.recv_timeout(LOOK_EVERY) {
            Ok(cpal::StreamError::BufferUnderrun) | Err(_) => {}
            Ok(error) => return Err(error.into()),
        }
    }
    Ok(())
}
