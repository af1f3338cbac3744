//! Edits as data.

use strum::VariantArray;

use super::*;
use crate::voxel::{BlockData, Detail, DetailBox, Side, SignText};
use crate::world::{building::edit_session::EditOutcome, edits::tests::contents};

fn perform(site: &mut Site, edit: &WorldEdit) -> Result<EditOutcome, EditError> {
    site.session.commit(Site::BUILDER, &site.land, edit.prepare(&site.land, &|_| Ok(()))?)
}

fn random_edit(random: &mut Rng, clipboard: Option<&Arc<Model>>) -> WorldEdit {
    let level = Level::BLOCK.offset([0, 0, 0, -2, 1][random.usize(..5)]);
    let [at, other] = [0; 2].map(|_| VoxelPos([0; 3].map(|_| random.i64(-9..9)).into()));
    let region = VoxelBox::new(level, at, other);
    let names = ["air", "water", "sand", "bricks", "grass", "#c08040", "planks_door", "torch", "stone_slab"];
    let [block, old] = [0; 2].map(|_| Block::named(names[random.usize(..names.len())]).unwrap());
    let stroke = random.bool().then(Stroke::default);
    let side = Side::ALL[random.usize(..6)];
    let look = Side::LEVEL[random.usize(..4)];
    let placing = Placing { level, at, side, look, is_high: random.bool(), is_right: random.bool() };
    let mix = Mix::new(&[(block, 70.0), (old, 12.5)], MixPattern::VARIANTS[random.usize(..3)]).unwrap();
    let mask = Mask { only: Vec::from_iter((random.u8(..4) == 0).then_some(old)), surface: random.u8(..4) == 0 };
    match (random.u8(..24), clipboard) {
        (18, _) => WorldEdit::InStroke(WorldEdit::Move { region, side, distance: 2 }.into(), Stroke::default()),
        (19, _) => WorldEdit::Stack { region, side, count: 2 },
        (20, _) => {
            let kind = CourseKind::VARIANTS[random.usize(..3)];
            WorldEdit::Path { course: Course { kind, level, points: vec![at, other], width: 3, height: 2 }, mix, mask }
        }
        (0, _) => WorldEdit::Set { level, at, block, stroke },
        (1, _) => {
            let brush = Brush { shape: BrushShape::Ball, size: random.u16(1..7) };
            let path = brush.path(brush.bounds(level, at), brush.bounds(level, other));
            let dab = [Dab::Add(block.into()), Dab::Remove, Dab::Paint(block.into())][random.usize(..3)];
            WorldEdit::Brush { brush, path, dab, mask, stroke }
        }
        (2, _) if random.bool() => WorldEdit::fill(region, Block::named("planks_sign").unwrap()),
        (2, _) => WorldEdit::SetData { region, data: BlockData::Text(SignText::new("\"Mill\" \\ 1").unwrap()) },
        (3, _) => WorldEdit::Cover { region, part: BoxPart::Whole, mix, mask },
        (4, _) => WorldEdit::Hollow(region),
        (5, _) => WorldEdit::Copy(region),
        (6, _) => WorldEdit::Cut(region),
        (7, Some(model)) => {
            let turn = Turn::new(random.u8(..4), random.bool());
            let air = [Air::Skipped, Air::Pasted][random.usize(..2)];
            WorldEdit::Paste { model: model.clone(), level, corner: at, turn, air, mask }
        }
        (8, _) => WorldEdit::Undo,
        (9, _) => WorldEdit::Redo,
        (10, _) => WorldEdit::Freeze(random.u8(..4) == 0),
        (11, _) => {
            let brush = Brush { shape: BrushShape::VARIANTS[random.usize(..3)], size: random.u16(1..5) };
            WorldEdit::Line { line: BrushLine { brush, level, from: at, to: other }, dab: Dab::Add(mix), mask }
        }
        (12, _) => {
            let sculpt = [Sculpt::Raise, Sculpt::Lower, Sculpt::Smooth, Sculpt::Flatten(other.0.y)][random.usize(..4)];
            let brush =
                SculptBrush { sculpt, level, centre: at, size: random.u16(1..12), strength: 2, counter: random.u8(..) };
            WorldEdit::Sculpt { brush, mask, stroke }
        }
        (13, _) => WorldEdit::Place { placing, block, stroke },
        (14, _) => {
            let model = Detail::from_fn(|[x, y, _]| if x < y { block } else { old });
            WorldEdit::PlaceCarving { placing: Placing { level: Level::BLOCK, ..placing }, model, stroke }
        }
        (15, _) => WorldEdit::Break { level, at, stroke },
        (16, _) => WorldEdit::Toggle { level, at },
        (17, _) => {
            let part = DetailBox { min: [4; 3], max: [8; 3] };
            WorldEdit::Chisel { piece: Piece { level: Level::BLOCK, at, part }, block, mask, stroke }
        }
        _ => WorldEdit::Flow,
    }
}

#[test]
fn a_log_of_edits_that_is_written_out_and_read_back_replays_to_the_same_world() {
    for seed in 0..4 {
        let mut random = Rng::with_seed(seed);
        let mut played = Site::new();
        let mut clipboard = None;
        let mut log = Vec::new();
        for _ in 0..250 {
            let edit = random_edit(&mut random, clipboard.as_ref());
            match perform(&mut played, &edit) {
                Ok(outcome) => clipboard = outcome.copied.map(Arc::new).or(clipboard),
                Err(error) => assert!(matches!(error, EditError::NothingToCopy), "{error}"),
            }
            log.push(edit);
        }
        let kinds: rustc_hash::FxHashSet<_> = log.iter().map(std::mem::discriminant).collect();
        assert_eq!(kinds.len(), 22);

        let read: Vec<WorldEdit> = ron::from_str(&ron::to_string(&log).unwrap()).unwrap();
        assert_eq!(read, log);
        let mut replayed = Site::new();
        for edit in &read {
            drop(perform(&mut replayed, edit));
        }
        assert!(!played.land.edits().is_empty());
        assert!(contents(replayed.land.edits()) == contents(played.land.edits()), "seed {seed}");
    }
}

#[test]
fn a_cut_gives_the_box_and_empties_it_and_an_edit_that_changes_nothing_says_so() {
    let mut site = Site::new();
    let region = site.region([0, -1, 0], [2, 0, 2]);
    let copy = perform(&mut site, &WorldEdit::Copy(region)).unwrap();
    assert!(copy.dirty.is_empty() && perform(&mut site, &WorldEdit::Undo).unwrap().dirty.is_empty());
    let cut = perform(&mut site, &WorldEdit::Cut(region)).unwrap();
    assert!(!cut.dirty.is_empty() && cut.copied.is_some() && cut.copied == copy.copied);
    assert!(matches!(perform(&mut site, &WorldEdit::Cut(region)), Err(EditError::NothingToCopy)));
    assert!(!perform(&mut site, &WorldEdit::Undo).unwrap().dirty.is_empty());
    assert_eq!(site.name([1, -1, 1]), "grass");
}

#[test]
fn an_edit_that_no_program_would_write_is_refused_when_it_is_read() {
    let paste = |part: &str, runs: &str| {
        let model = format!("(((0, (0, 0, 0), (40, 0, 0)), [({part}, [{runs}])], [], []), None, [])");
        format!(
            "Paste(model: {model}, level: 0, corner: (0, 0, 0), turn: 1, air: Skipped, mask: (only: [], surface: false))"
        )
    };
    let pair = "(0, (0, 0, 0), (1, 0, 0))";
    assert!(ron::from_str::<WorldEdit>(&paste(pair, r#"(2, "log")"#)).is_ok());
    for text in [
        paste(pair, r#"(1, "log")"#),
        paste(pair, r#"(3, "log"), (2, "air")"#),
        paste(pair, r#"(2, "")"#),
        paste("(0, (31, 0, 0), (32, 0, 0))", r#"(2, "log")"#),
        paste("(0, (41, 0, 0), (42, 0, 0))", r#"(2, "log")"#),
        paste("(1, (0, 0, 0), (1, 0, 0))", r#"(2, "log")"#),
        "Hollow((13, (0, 0, 0), (1, 1, 1)))".into(),
    ] {
        assert!(ron::from_str::<WorldEdit>(&text).is_err(), "{text}");
    }
}
