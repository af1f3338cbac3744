//! Turning the controls into looking, walking and flying.

use bevy::{math::DVec2, prelude::*};

use super::{
    components::{Facing, FlyingSpeed, HeadLamp, OfPlayer},
    placement::{Teleport, follow_new_land, keep_out_of_ground},
};
use crate::{
    game::{
        app::GameSystems,
        input::{Action, Controls},
        settings::Settings,
        world::{PhysicsBody, Steering},
    },
    physics::{Intent, Tuning},
};

pub fn plugin(app: &mut App) {
    app.add_message::<Teleport>().add_systems(
        Update,
        (follow_new_land, keep_out_of_ground, look, switch_modes, steer).chain().in_set(GameSystems::Move),
    );
}

/// Metres a second.
const FLYING_SPEEDS: [f64; 2] = [1.0, 4096.0];

fn look(mut facing: OfPlayer<&mut Facing>, controls: Res<Controls>, settings: Res<Settings>) {
    **facing = facing.turned(&controls, 1.0, &settings);
}

fn switch_modes(player: OfPlayer<(&mut PhysicsBody, &mut FlyingSpeed, &mut HeadLamp)>, mut controls: ResMut<Controls>) {
    let (mut body, mut flying_speed, mut head_lamp) = player.into_inner();
    head_lamp.0 ^= controls.times(Action::HeadLamp) % 2 == 1;
    for &press in controls.presses() {
        if press == Action::Fly {
            body.flying ^= true;
            body.no_clip = false;
            body.velocity = body.velocity.clamp_length_max(Tuning::default().flying_speed);
        } else if press == Action::NoClip {
            body.no_clip = !body.is_ghost();
            body.flying = true;
        }
    }
    if body.flying {
        let wheel = if controls.held(Action::SpeedWheel) { std::mem::take(&mut controls.wheel) } else { 0 };
        let keys = f64::from(controls.times(Action::Faster) - controls.times(Action::Slower));
        let speed = flying_speed.0 * (keys + f64::from(wheel) / 2.0).exp2();
        flying_speed.0 = speed.clamp(FLYING_SPEEDS[0], FLYING_SPEEDS[1]);
    }
}

fn steer(player: OfPlayer<(&mut Steering, &Facing, &FlyingSpeed)>, controls: Res<Controls>, settings: Res<Settings>) {
    let (mut steering, facing, flying_speed) = player.into_inner();
    steering.intent = Intent {
        heading: DVec2::from_angle(facing.yaw.to_radians()).rotate(controls.heading()),
        up: controls.held(Action::Jump),
        down: controls.held(Action::Crouch),
        run: controls.held(Action::Run),
    };
    let Settings { walking_speed, gravity, auto_step, .. } = *settings;
    steering.tuning = Tuning { walking_speed, gravity, auto_step, flying_speed: flying_speed.0, ..default() };
}
