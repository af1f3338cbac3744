use std::fs;

use super::LabRig;
use crate::{field::grey_png, recipe::Recipe};

fn painted(grey: u8) -> Vec<u8> {
    grey_png([2, 2], &[0, 0, grey, 255])
}

impl LabRig {
    fn write(&mut self, name: &str, bytes: &[u8]) -> &mut Self {
        let path = self.table().folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
        self
    }

    /// Answers the dialog that is open, and waits to hear what came of it.
    fn pick_image(&mut self, name: &str) -> &mut Self {
        self.table().toasts.0.clear();
        self.pick(name);
        self.until(|rig| !rig.0.state().toasts.0.is_empty()).run()
    }

    fn add_image(&mut self, name: &str) -> &mut Self {
        self.click("Height").click("height").click("From a height map…").pick_image(name)
    }

    fn images(&self) -> Vec<(&str, Vec<u8>)> {
        self.built().attachments().map(|image| (image.name(), image.bytes().into())).collect()
    }
}

#[test]
fn a_chosen_image_makes_a_layer_or_replaces_a_fields_and_a_bad_one_changes_nothing() {
    let mut rig = LabRig::built_in("flat");
    let flat = rig.draft().clone();
    rig.write("a/land.png", &painted(1)).write("b/land.png", &painted(2)).write("cut.png", &painted(1)[..40]);
    assert!(rig.add_image("cut.png").last_toast().contains("cut short") && rig.built() == &flat);
    assert_eq!(rig.add_image("a/land.png").images(), [("land.png", painted(1))]);
    assert_eq!(rig.built().height[0].field, "land");
    rig.reveal("fields[0]").click("fields[0].image").pick_image("b/land.png");
    assert_eq!(rig.images(), [("land 2.png", painted(2))]);
    assert!(rig.find("fields[0].octaves").is_none());
    assert_eq!(rig.undo().undo().built(), &flat);
}

#[test]
fn a_saved_recipe_gets_its_image_beside_it_and_follows_that_file() {
    let mut rig = LabRig::built_in("flat");
    rig.write("a/land.png", &painted(1)).write("taken/land.png", &painted(2)).add_image("a/land.png");
    let refused = rig.click("Save ⏷").click("Save as…").pick("taken/mine.ron");
    assert!(rig.last_toast().starts_with("Not saved") && !refused.exists());
    let path = rig.click("Save ⏷").click("Save as…").pick("mine.ron");
    assert_eq!(&Recipe::from_file(path).unwrap(), rig.built());
    rig.look_at_files(3).write("land.png", &grey_png([9, 9], &[7; 81])).look_at_files(3);
    assert_eq!(rig.images(), [("land.png", grey_png([9, 9], &[7; 81]))]);
}

#[test]
fn what_only_an_image_has_can_be_set() {
    let mut rig = LabRig::built_in("flat");
    rig.write("land.png", &painted(1)).add_image("land.png");
    rig.reveal("fields[0]").click("fields[0].outside switch").enter("fields[0].outside", "-1");
    rig.click("fields[0].encoding").click("Usual");
    assert_eq!(rig.built().fields[0].encoding, crate::field::Encoding::Usual);
    rig.table().lab.session.draft.recipe.streams.field = "land".into();
    let built = rig.reveal("streams").enter("streams.catchment", "90").enter("streams.width", "2").built();
    assert_eq!((built.fields[0].outside, built.streams.catchment, built.streams.width), (Some(-1.0), 90.0, 2.0));
}
