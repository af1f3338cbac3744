use fastnbt::{IntArray, Value, nbt};

use super::{exported, files::*, names_in, read, tags_of};
use crate::{
    model::Model,
    voxel::{BlockData, NamedItem, SignText, VoxelPos},
};

fn text_at(model: &Model, x: i64) -> &str {
    let Some(BlockData::Text(text)) = model.data.get(&VoxelPos::new(x, 0, 0)).map(|data| &**data) else { return "" };
    text.as_str()
}

fn furnished() -> Value {
    let palette = [
        "oak_sign[rotation=12]",
        "spruce_wall_sign[facing=west]",
        "oak_sign",
        "chest[facing=south]",
        "red_bed[part=head]",
    ];
    let at = |x: i32| IntArray::new(vec![x, 0, 0]);
    let entities = nbt!([
        {"Pos": at(0), "front_text": {"messages": [r#"{"text":"Mill ","extra":[{"text":"🌲"}]}"#, r#""\"2\"""#, r#""""#, "null"]}},
        {"Pos": at(1), "Text1": r#"{"text":"Old"}"#, "Text2": "plain"},
        {"Pos": at(2), "Data": {"front_text": {"messages": [{"text": "New", "extra": ["er"]}, {"": "[1"}]}}},
        {"Pos": at(3), "Items": [{"Slot": 4i8, "id": "minecraft:cobblestone"}]},
        {"Pos": at(4), "Id": "minecraft:bed"},
    ]);
    with(Sample::new([5, 1, 1], &palette, &[0, 1, 2, 3, 4]).sponge(2), "BlockEntities", entities)
}

#[test]
fn signs_of_every_age_keep_their_text_and_chests_their_blocks() {
    let (model, report) = read(&bytes(&furnished())).unwrap();
    let names = ["planks_sign[facing=east]", "spruce_planks_sign[facing=west,wall=true]", "planks_sign"];
    assert_eq!(names_in(&model), [&names[..], &["planks_chest[facing=south]", "red_cloth_bed[part=head]"]].concat());
    assert_eq!([0, 1, 2].map(|x| text_at(&model, x)), ["Mill 🌲\n\"2\"", "Old\nplain", "Newer\n[1"]);
    assert_eq!(
        *model.data[&VoxelPos::new(3, 0, 0)],
        BlockData::Things([(4, NamedItem::Block("cobble".into()))].into())
    );
    assert_eq!(report.lines(9), ["Matched every block, and guessed none"]);
}

#[test]
fn an_export_has_the_text_for_us_and_for_other_tools_and_theirs_counts_once_they_change_it() {
    let mut model = read(&bytes(&furnished())).unwrap().0;
    let long = r#"{"text":"not JSON"} and so long that it is broken"#;
    model.data.insert(VoxelPos::new(1, 0, 0), BlockData::Text(SignText::new(long).unwrap()).into());
    let file = exported(&model);
    let (again, report) = read(&file).unwrap();
    assert!(again == model && report.lines(9).len() == 1, "{:?}", report.lines(9));

    let theirs = read(&bytes(&with(tags_of(&file), "Metadata", nbt!({})))).unwrap().0;
    assert_eq!(names_in(&theirs), names_in(&model));
    assert_eq!((text_at(&theirs, 0), text_at(&theirs, 1).replace('\n', " ").as_str()), (text_at(&model, 0), long));
    let rewritten = nbt!([{"Pos": IntArray::new(vec![0; 3]), "Text1": "Inn"}]);
    let changed = read(&bytes(&with(tags_of(&file), "BlockEntities", rewritten))).unwrap().0;
    assert_eq!([0, 1].map(|x| text_at(&changed, x)), ["Inn", long]);
}
