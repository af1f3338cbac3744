//! Working the interface by the labels in its AccessKit tree, with the real mouse and keyboard.
//!
//! A name is a control's label or, in the lab, the path of its key. A failure lists the labels that are on show.

use super::{
    driver::Game,
    state::{Control, State},
};

/// More than any menu has controls.
const MOST_TABS: usize = 100;

impl Game {
    /// Waits until just one usable control has this name, and it has stopped moving.
    pub fn find(&mut self, name: &str) -> Control {
        let mut last_region = None;
        self.poll(&format!("just one usable control named `{name}`"), |game| {
            let control = game.state().control(name).cloned();
            let before = std::mem::replace(&mut last_region, control.as_ref().map(|control| control.region));
            control.filter(|control| before == Some(control.region))
        })
    }

    /// Waits until some label has this in its text.
    pub fn until_text(&mut self, text: &str) -> State {
        self.until(&format!("the text `{text}`"), |state| state.shows(text))
    }

    /// Waits until the control of this name has the keyboard.
    pub fn until_focus(&mut self, name: &str) -> Control {
        let is_named = |control: &&Control| control.label == name;
        self.poll(&format!("the focus on `{name}`"), |game| game.state().focused().filter(is_named).cloned())
    }

    pub fn move_mouse(&mut self, [x, y]: [i32; 2]) -> &mut Self {
        self.input(&format!("mousemove {x} {y}"))
    }

    /// Puts the pointer on a control, after scrolling to it if need be.
    pub fn hover(&mut self, name: &str) -> Control {
        self.poll(&format!("the pointer on `{name}`"), |game| {
            let control = game.find(name);
            if let Some(list) = control.scroll_at {
                let wheel = if control.region.centre()[1] < list[1] { "click 4" } else { "click 5" };
                game.move_mouse(list).input(wheel);
                return None;
            }
            let state = game.move_mouse(control.region.centre()).state();
            state.control(name).filter(|now| now.hovered && now.region == control.region).cloned()
        })
    }

    pub fn click(&mut self, name: &str) -> &mut Self {
        self.hover(name);
        self.input("click 1")
    }

    /// Types over the text of a box, and stays in it.
    pub fn fill(&mut self, name: &str, text: &str) -> &mut Self {
        self.click(name).until_focus(name);
        self.press("ctrl+a").type_text(text)
    }

    /// Presses Tab until the control of this name has the keyboard.
    pub fn tab_to(&mut self, name: &str) -> &mut Self {
        self.find(name);
        for _ in 0..MOST_TABS {
            if self.state().focused().is_some_and(|control| control.is_named(name)) {
                return self;
            }
            self.press("Tab");
        }
        self.fail(&format!("Tab never comes to `{name}`"))
    }
}
