//! Beds, and what signs and chests hold.

use super::*;
use crate::{
    voxel::{BlockData, NamedItem, Side, SignText},
    world::{Author, SavedWorld},
};

fn text(text: &str) -> BlockData {
    BlockData::Text(SignText::new(text).unwrap())
}

impl Site {
    fn write(&mut self, at: [i64; 3], data: BlockData) -> &mut Self {
        self.perform(&WorldEdit::SetData { region: self.region(at, at), data })
    }

    /// What the signs at some x say, with `-` for none.
    fn texts(&self, xs: std::ops::Range<i64>, z: i64) -> String {
        let text = |x| match self.land.data(self.level, VoxelPos::new(x, 0, z)).as_deref() {
            Some(BlockData::Text(text)) => text.as_str().to_owned(),
            _ => "-".into(),
        };
        xs.map(text).collect()
    }
}

#[test]
fn a_text_goes_and_comes_back_with_its_sign_and_outlasts_edits_beside_it() {
    let mut site = Site::new();
    site.fill([0; 3], [1, 0, 0], "planks_sign")
        .write([0; 3], text("a"))
        .write([0; 3], text("b"))
        .write([2, 0, 0], text("c"));
    assert_eq!(site.fill([0, 1, 0], [9, 1, 0], "stone").texts(0..3, 0), "b--");
    assert_eq!(site.fill([0; 3], [0; 3], "air").fill([0; 3], [0; 3], "planks_sign").texts(0..1, 0), "-");
    let undone = [0; 5].map(|_| site.perform(&WorldEdit::Undo).texts(0..1, 0));
    assert_eq!(undone.concat(), "-bba-");
    assert_eq!(site.perform(&WorldEdit::Redo).texts(0..1, 0), "a");
}

#[test]
fn undoing_a_text_leaves_what_another_has_written_in_that_chunk_since() {
    let mut site = Site::new();
    site.fill([0; 3], [1, 0, 0], "planks_sign").write([0; 3], text("a")).write([0; 3], text("b"));
    let other = WorldEdit::SetData { region: site.region([1, 0, 0], [1, 0, 0]), data: text("x") };
    site.session.commit(Author::Script, &site.land, other.prepare(&site.land, &|_| Ok(())).unwrap()).unwrap();
    assert_eq!(site.perform(&WorldEdit::Undo).texts(0..2, 0), "ax");
}

#[test]
fn texts_are_moved_stacked_and_pasted_with_their_signs_and_a_blank_sign_blanks_its_like() {
    let mut site = Site::new();
    site.fill([30, 0, 0], [32, 0, 0], "planks_sign").write([30, 0, 0], text("a")).write([32, 0, 0], text("c"));
    let region = site.region([30, 0, 0], [32, 0, 0]);
    assert_eq!(site.perform(&WorldEdit::Stack { region, side: Side::East, count: 1 }).texts(30..36, 0), "a-ca-c");
    assert_eq!(site.perform(&WorldEdit::Move { region, side: Side::East, distance: 1 }).texts(30..36, 0), "-a-c-c");
    let model = Arc::new(site.copy([31, 0, 0], [33, 0, 0]));
    let (level, corner, turn) = (site.level, VoxelPos::new(-2, 0, 9), Turn::new(2, false));
    site.perform(&WorldEdit::Paste { model, level, corner, turn, air: Air::Skipped, mask: Mask::default() });
    assert_eq!((site.texts(-2..1, 9).as_str(), site.name([0, 0, 9])), ("c-a", "planks_sign[facing=south]"));
}

#[test]
fn texts_and_things_are_saved() {
    let (mut site, folder) = (Site::new(), tempfile::tempdir().unwrap());
    let things = BlockData::Things([(26, NamedItem::Block("gems:ruby".into()))].into());
    site.fill([0; 3], [0; 3], "planks_sign").fill([1, 0, 0], [1, 0, 0], "gold_chest");
    site.write([0; 3], text("Größe \")] 山\n2")).write([1, 0, 0], things.clone()).write([0; 3], things.clone());
    let path = folder.path().join("w");
    SavedWorld::adopt(&path, crate::world::Lands::new(site.land.with_content(site.land.content().clone()).into()))
        .unwrap()
        .save()
        .unwrap();
    let world = SavedWorld::open(&path).unwrap();
    let land = world.land();
    let read = [0, 1].map(|x| BlockData::clone(&land.data(Level::BLOCK, VoxelPos::new(x, 0, 0)).unwrap()));
    assert_eq!(read, [text("Größe \")] 山\n2"), things]);
}

#[test]
fn a_bed_has_two_halves_that_come_and_go_together_and_a_sign_suits_the_face_that_is_clicked() {
    let mut site = Site::new();
    let (level, at) = (site.level, VoxelPos::default());
    let placing = Placing { level, at, side: Side::Up, look: Side::East, is_high: false, is_right: false };
    let place = |placing, name| WorldEdit::Place { placing, block: Block::named(name).unwrap(), stroke: None };
    site.perform(&place(placing, "red_cloth_bed"));
    assert_eq!(
        [0, 1].map(|x| site.name([x, 0, 0])),
        ["red_cloth_bed[facing=east]", "red_cloth_bed[facing=east,part=head]"]
    );
    assert_eq!(site.perform(&WorldEdit::Break { level, at: at.step(Side::East), stroke: None }).name([0; 3]), "air");
    assert_eq!(site.fill([1, 0, 0], [1, 0, 0], "stone").perform(&place(placing, "red_cloth_bed")).name([0; 3]), "air");
    assert_eq!(site.perform(&place(placing, "planks_sign")).name([0; 3]), "planks_sign[facing=west]");
    site.perform(&WorldEdit::Undo).perform(&place(Placing { side: Side::West, ..placing }, "planks_sign"));
    assert_eq!(site.name([0; 3]), "planks_sign[facing=west,wall=true]");
}
